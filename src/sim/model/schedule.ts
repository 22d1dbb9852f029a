import type { PinName } from '../../../board/types.js';

export type Callback = (...values: unknown[]) => unknown;

export interface Timer {
  dueUs: number;
  /** Absent for a timeout. */
  periodUs?: number;
  action: () => unknown;
}

export interface Watch {
  pin: PinName;
  repeat: boolean;
  /** The level that ends the edge; absent for both. */
  level?: boolean;
  debounceUs: number;
  state: boolean;
  lastTimeS?: number;
  settling?: number;
  action: (event: { state: boolean; time: number; lastTime?: number }) => unknown;
}

/** Timers and watches. `call` runs a callback and returns false if it was interrupted, which removes it. */
export class Schedule {
  readonly timers = new Map<number, Timer>();
  readonly watches = new Map<number, Watch>();
  private lastId = 0;

  constructor(private readonly call: (action: () => unknown) => boolean) {}

  get dueUs(): number {
    let dueUs = Infinity;
    for (const timer of this.timers.values()) dueUs = Math.min(dueUs, timer.dueUs);
    return dueUs;
  }

  addTimer(timer: Timer): number {
    this.timers.set(++this.lastId, timer);
    return this.lastId;
  }

  addWatch(watch: Watch): number {
    this.watches.set(++this.lastId, watch);
    return this.lastId;
  }

  isWatched(pin: PinName): boolean {
    for (const watch of this.watches.values()) if (watch.pin === pin) return true;
    return false;
  }

  /** An interval moves on by one period however late it is, so missed calls come in a burst. */
  runTimers(nowUs: number): void {
    for (const [id, timer] of this.timers) {
      if (timer.dueUs > nowUs) continue;
      if (this.call(timer.action) && timer.periodUs) timer.dueUs += timer.periodUs;
      else this.timers.delete(id);
    }
  }

  edge(pin: PinName, high: boolean, timeS: number, nowUs: number): void {
    for (const [id, watch] of [...this.watches]) {
      if (watch.pin !== pin) continue;
      if (watch.debounceUs <= 0) {
        this.fire(id, watch, high, timeS);
        continue;
      }
      this.timers.delete(watch.settling ?? 0);
      const action = (): unknown => high !== watch.state && this.fire(id, watch, high, timeS);
      watch.settling = this.addTimer({ dueUs: nowUs + watch.debounceUs, action });
    }
  }

  private fire(id: number, watch: Watch, state: boolean, time: number): void {
    const lastTime = watch.lastTimeS;
    watch.state = state;
    watch.lastTimeS = time;
    if (!this.watches.has(id) || (watch.level ?? state) !== state) return;
    if (!this.call(() => watch.action({ state, time, lastTime })) || !watch.repeat) this.watches.delete(id);
  }
}
