import type { SimClock } from '../clock.js';

/** A start bit, eight data bits and a stop bit. */
export const FRAME_BITS = 10;
const BAUD_TOLERANCE = 0.04;

export function byteUs(baud: number): number {
  return (FRAME_BITS * 1e6) / baud;
}

/** The level of the line during each bit of a frame, and after it. */
export function frameBit(byte: number, bit: number): boolean {
  return bit > 0 && (bit > 8 || ((byte >> (bit - 1)) & 1) === 1);
}

/** What a receiver makes of one byte on an otherwise idle line, by sampling it at its own rate. */
export function asReceived(byte: number, sentBaud: number, receiverBaud: number): number[] {
  const bitLength = sentBaud / receiverBaud;
  if (Math.abs(bitLength - 1) < BAUD_TOLERANCE) return [byte];
  const received: number[] = [];
  let freeAt = 0;
  for (let edge = 0; edge < FRAME_BITS; edge++) {
    const falls = !frameBit(byte, edge) && (edge === 0 || frameBit(byte, edge - 1));
    if (!falls || edge < freeAt) continue;
    let value = 0;
    for (let bit = 0; bit < 8; bit++) value |= +frameBit(byte, Math.floor(edge + (bit + 1.5) * bitLength)) << bit;
    received.push(value);
    freeAt = edge + (FRAME_BITS - 0.5) * bitLength;
  }
  return received;
}

/** Sends queued bytes back to back, calling `start` as each start bit begins. */
export class Transmitter {
  private bytes: number[] = [];
  private sent = 0;
  private cancel?: () => void;

  constructor(
    private readonly clock: SimClock,
    public baud: number,
    private readonly start: (byte: number) => void,
  ) {}

  /** Bytes that have not begun. */
  get queued(): number {
    return this.bytes.length - this.sent;
  }

  send(bytes: Iterable<number>): void {
    for (const byte of bytes) this.bytes.push(byte);
    if (!this.cancel) this.next();
  }

  clear(): void {
    this.cancel?.();
    this.cancel = undefined;
    this.bytes = [];
    this.sent = 0;
  }

  private readonly next = (): void => {
    if (this.queued === 0) return this.clear();
    this.cancel = this.clock.schedule(byteUs(this.baud), this.next);
    this.start(this.bytes[this.sent++]);
  };
}
