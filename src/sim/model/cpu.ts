import type { SimClock } from '../clock.js';

export const NATIVE_CALL_US = 30;
const LOOP_PASS_US = 20;
/** A loop that goes round this often without calling a built-in, or a callback that lasts this long, never ends. */
const ENDLESS_PASSES = 500_000;
const ENDLESS_US = 10_000_000;
const BLOCKED_STEP_US = 1000;

export type Halt = 'reset' | 'hang' | 'memory';

/** Unwinds the sandbox's stack. Instrumented code cannot catch it. */
const UNWIND = new Error('The modelled board has halted');

/** Charges running code for virtual time, and ends it when the board resets, hangs or runs out of memory. */
export class Cpu {
  /** Why the running code must not go on. */
  halt?: Halt;
  /** When the present run of code began. Absent while the interpreter is idle. */
  busySinceUs?: number;
  private loopPasses = 0;
  private outsideFailure?: { error: unknown };

  constructor(private readonly clock: SimClock) {}

  /** Loops are charged at the next built-in call, so an endless one hangs the board at the time it began. */
  readonly loop = (): void => {
    if (++this.loopPasses > ENDLESS_PASSES) this.stop('hang');
    this.check();
  };

  readonly check = (): void => {
    if (this.halt) throw UNWIND;
  };

  stop(reason: Halt): never {
    this.halt ??= reason;
    throw UNWIND;
  }

  spend(durationUs: number): void {
    this.check();
    const { clock } = this;
    const endUs = clock.nowUs + durationUs + this.loopPasses * LOOP_PASS_US;
    this.loopPasses = 0;
    try {
      while (clock.nextUs <= endUs && !this.halt) clock.advanceTo(clock.nextUs);
    } catch (error) {
      // A listener outside the board threw. The board's code must not see that as an exception of its own.
      this.outsideFailure = { error };
      this.stop('hang');
    }
    this.check();
    clock.advanceTo(endUs);
    if (endUs - (this.busySinceUs ?? endUs) > ENDLESS_US) this.stop('hang');
  }

  /** Waits inside a built-in call, as a full transmit queue makes it. */
  blockWhile(blocked: () => boolean): void {
    while (blocked()) this.spend(Math.min(BLOCKED_STEP_US, Math.max(1, this.clock.nextUs - this.clock.nowUs)));
  }

  /** Runs one pass of the interpreter. Returns why it was cut short, if it was. */
  run(work: () => void): Halt | undefined {
    this.halt = undefined;
    this.loopPasses = 0;
    this.busySinceUs = this.clock.nowUs;
    try {
      work();
      this.spend(NATIVE_CALL_US);
    } catch (error) {
      if (!this.halt) throw error;
    }
    if (this.halt !== 'hang') this.busySinceUs = undefined;
    const failure = this.outsideFailure;
    this.outsideFailure = undefined;
    if (failure) throw failure.error;
    return this.halt;
  }
}
