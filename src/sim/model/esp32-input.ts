import type { SimClock } from '../clock.js';

/** Espruino's 2v29 release, or a build from after it. Both report the version 2v29. */
export type Esp32InputVariant = '2v29' | 'later';

const CHUNK_BYTES = 256;
const SLOW_WAIT_US = 100_000;
const FAST_WAIT_US = 5000;
const EMPTY_LOOKS_BEFORE_SLOW = 5000;

/**
 * The ESP32 task that hands input to the interpreter. It waits until the USB port has been quiet for a while or has
 * gathered a full chunk, and only then looks at every port.
 */
export class Esp32Input {
  private gathered = '';
  private lookAtUs = 0;
  private emptyLooks = 0;
  private cancel?: () => void;

  constructor(
    private readonly clock: SimClock,
    private readonly variant: Esp32InputVariant,
    /** Takes the USB port's text and a chunk from each other port. Returns whether those had any. */
    private readonly handOver: (usbText: string, limitBytes: number) => boolean,
  ) {}

  start(): void {
    this.emptyLooks = 0;
    this.look();
  }

  stop(): void {
    this.cancel?.();
    this.cancel = undefined;
    this.gathered = '';
  }

  receive(byte: number): void {
    if (!this.cancel) return;
    this.gathered += String.fromCharCode(byte);
    if (this.gathered.length >= CHUNK_BYTES) this.look();
    else this.lookAtUs = this.clock.nowUs + this.waitUs;
  }

  private get waitUs(): number {
    return this.variant === 'later' && this.emptyLooks < EMPTY_LOOKS_BEFORE_SLOW ? FAST_WAIT_US : SLOW_WAIT_US;
  }

  private look(): void {
    const heard = this.handOver(this.gathered, CHUNK_BYTES) || this.gathered !== '';
    this.emptyLooks = heard ? 0 : this.emptyLooks + 1;
    this.stop();
    this.lookAtUs = this.clock.nowUs + this.waitUs;
    this.wait();
  }

  private readonly wait = (): void => {
    const leftUs = this.lookAtUs - this.clock.nowUs;
    if (leftUs < 1) this.look();
    else this.cancel = this.clock.schedule(leftUs, this.wait);
  };
}
