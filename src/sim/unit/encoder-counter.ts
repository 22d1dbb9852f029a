import { clamp, TICK_HZ } from './numbers.js';
import { ENCODER_MODE } from './settings.js';

const UNDERFLOW = 1;
const BACKWARD = 2;
const OVERFLOW = 4;
const FILTER_TICKS = 16;

/** The unit's view of one encoder: a 32-bit register, and the speeds it derives each tick. */
export class EncoderCounter {
  /** Signed, and wraps. */
  count = 0;
  /** Counts in the latest tick. */
  delta = 0;
  backward = false;
  private wraps = 0;
  private absolute = false;
  private lastEdge?: number;
  private pending = 0;
  /** The deltas of the last second. */
  private readonly history = new Int32Array(TICK_HZ);
  private next = 0;

  follow(sensedCounts: number, mode: number): void {
    const edge = Math.round(sensedCounts);
    const reversed = (mode & ENCODER_MODE.reverseEncoder) !== 0;
    let moved = (edge - (this.lastEdge ?? edge)) * (reversed ? -1 : 1);
    this.lastEdge = edge;
    if (mode & ENCODER_MODE.absolute) {
      const reading = clamp(reversed ? 2047 - edge : edge, 0, 2047);
      moved = this.absolute ? reading - this.count : 0;
      this.count = reading;
    } else if (moved !== 0) {
      const unsigned = (this.count >>> 0) + moved;
      this.wraps |= unsigned < 0 ? UNDERFLOW : unsigned > 0xffffffff ? OVERFLOW : 0;
      this.count = unsigned | 0;
    }
    this.absolute = (mode & ENCODER_MODE.absolute) !== 0;
    this.pending += moved;
    if (moved !== 0) this.backward = moved < 0;
  }

  /** The next `follow` is of another encoder, whose position says nothing of movement. */
  rewire(): void {
    this.lastEdge = undefined;
  }

  tick(): void {
    this.delta = this.history[this.next] = this.pending;
    this.next = (this.next + 1) % TICK_HZ;
    this.pending = 0;
  }

  set(count: number): void {
    if (!this.absolute) this.count = count;
  }

  /** Reading clears the two wrap flags. */
  takeFlags(): number {
    const flags = this.wraps | (this.backward ? BACKWARD : 0);
    this.wraps = 0;
    return flags;
  }

  speedCps(ticks: number = FILTER_TICKS): number {
    let sum = 0;
    for (let age = 1; age <= ticks; age++) sum += this.history[(this.next - age + TICK_HZ) % TICK_HZ];
    return (sum * TICK_HZ) / ticks;
  }
}
