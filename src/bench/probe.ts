import type { SimClock } from '../sim/clock.js';
import type { PicoEngine } from '../sim/pico/engine.js';
import { Signal } from '../sim/signal.js';
import { Heap } from './heap.js';

/** It senses the supply and is not on the header, so no config can use it. */
const BUSY_GPIO = 29;
const COLLECTION_POLL_US = 500;

/** All that the bench adds to the board. It runs before the bundle and declares nothing. */
export const PROBE_FILES = {
  '.boot0': Buffer.from(`pinMode(D${BUSY_GPIO},"output");setBusyIndicator(D${BUSY_GPIO});`),
};

export interface Tick {
  startUs: number;
  endUs: number;
}

/**
 * Watches the interpreter from outside. Espruino sets its busy pin as it takes up each event or timer, even if the pin
 * is high already, and clears it when none is left. A job that feeds the watchdog is a tick.
 */
export class Probe {
  readonly heap: Heap;
  readonly ticks = new Signal<[tick: Tick]>();
  readonly collections = new Signal<[]>();
  private jobStartUs?: number;
  private fed = false;
  private finishedUs = 0;
  private readonly idleActions: (() => void)[] = [];

  constructor(
    private readonly clock: SimClock,
    readonly engine: PicoEngine,
  ) {
    this.heap = new Heap(engine.ram);
    engine.observer = {
      pinsWritten: (mask, high) => mask & (1 << BUSY_GPIO) && this.endJob(high),
      watchdogFed: () => (this.fed = true),
    };
    let wasCollecting = false;
    clock.every(COLLECTION_POLL_US, () => {
      if (this.heap.collecting && !wasCollecting) this.collections.emit();
      wasCollecting = this.heap.collecting;
    });
  }

  get busy(): boolean {
    return this.jobStartUs !== undefined;
  }

  /** Busy time since the start. */
  get busyUs(): number {
    return this.finishedUs + this.clock.nowUs - (this.jobStartUs ?? this.clock.nowUs);
  }

  /** Acts when the interpreter next runs out of work, and so holds no temporary variables. */
  whenIdle(action: () => void): void {
    this.idleActions.push(action);
  }

  private endJob(anotherBegins: boolean): void {
    const { jobStartUs, fed } = this;
    this.finishedUs = this.busyUs;
    this.jobStartUs = anotherBegins ? this.clock.nowUs : undefined;
    this.fed = false;
    this.engine.forgetStorageRead();
    if (jobStartUs !== undefined && fed) this.ticks.emit({ startUs: jobStartUs, endUs: this.clock.nowUs });
    if (!anotherBegins) for (const action of this.idleActions.splice(0)) action();
  }
}
