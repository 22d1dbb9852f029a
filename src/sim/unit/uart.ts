import type { SimClock } from '../clock.js';

/** How far two bauds may differ before the last bit of a byte is misread. */
const BAUD_TOLERANCE = 0.045;

export function byteTimeUs(baud: number): number {
  return 10e6 / baud;
}

export function baudsAgree(sent: number, expected: number): boolean {
  return Math.abs(sent / expected - 1) <= BAUD_TOLERANCE;
}

/** What a receiver at `ownBaud` makes of a byte, sampling in the middle of its own bits. */
export function resample(byte: number, sentBaud: number, ownBaud: number): number {
  let seen = 0;
  for (let bit = 0; bit < 8; bit++) {
    const slot = Math.floor(((bit + 1.5) * sentBaud) / ownBaud);
    seen |= (slot === 0 ? 0 : slot > 8 ? 1 : (byte >> (slot - 1)) & 1) << bit;
  }
  return seen;
}

/** Sends replies one after another, each byte in its own wire time. */
export class Transmitter {
  private freeAtUs = 0;
  private byteEndsUs = 0;
  /** Bytes queued before the latest `abort` never leave. */
  private epoch = 0;

  constructor(private readonly clock: SimClock) {}

  get busy(): boolean {
    return this.clock.nowUs < this.byteEndsUs;
  }

  send(bytes: number[], baud: number, delayUs: number, emit: (byte: number) => void): void {
    const { clock, epoch } = this;
    this.freeAtUs = Math.max(this.freeAtUs, clock.nowUs + delayUs);
    for (const byte of bytes) {
      clock.schedule(this.freeAtUs - clock.nowUs, () => {
        if (epoch !== this.epoch) return;
        this.byteEndsUs = clock.nowUs + byteTimeUs(baud);
        emit(byte);
      });
      this.freeAtUs += byteTimeUs(baud);
    }
  }

  abort(): void {
    this.epoch++;
    this.freeAtUs = 0;
  }
}
