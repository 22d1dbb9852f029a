// The build gives a program these in place of Espruino's. Its timers end with its run, so that none can drive the
// next one; it cannot clear the firmware's; and its printing cannot block.
import { callGuarded } from './events.js';
import { log } from './log.js';
import { addJob, endJob, hasRun, jobs, live, type Job } from './run.js';

type Action = (...args: never[]) => void;
type Clear = (id: number) => void;

interface Subscription extends Job {
  id: number;
  clear: Clear;
}

function abort(this: Subscription): void {
  this.clear(this.id);
}

function subscribe(
  set: (callback: (event?: unknown) => void) => number,
  clear: Clear,
  repeats: boolean,
  action: Action,
  args?: unknown[],
): number {
  // What an imported file sets up as the board boots belongs to no run.
  if (!live) return hasRun ? 0 : set((event) => callGuarded(action, args || [event]));
  const job: Subscription = { id: 0, clear, abort };
  job.id = set((event) => {
    // Between a stop and its clean-up, a timer that fires only once must still be marked as gone.
    if (!repeats) endJob(job);
    if (live) callGuarded(action, args || [event]);
  });
  addJob(job);
  return job.id;
}

function unsubscribe(clear: Clear, id?: number): void {
  for (const job of jobs as Subscription[]) {
    if (job.clear === clear && (id === undefined || id === job.id)) {
      endJob(job);
      clear(job.id);
    }
  }
}

function stopTimer(id: number): void {
  clearInterval(id);
}

function stopWatch(id: number): void {
  clearWatch(id);
}

function setOwnTimeout(action: Action, delayMs?: number, ...args: unknown[]): number {
  return subscribe((callback) => setTimeout(callback, delayMs || 0), stopTimer, false, action, args);
}

function setOwnInterval(action: Action, periodMs: number, ...args: unknown[]): number {
  return subscribe((callback) => setInterval(callback, periodMs), stopTimer, true, action, args);
}

function setOwnWatch(action: Action, pin: Pin, options: { repeat: boolean; edge: string }): number {
  const repeats = typeof options === 'object' ? options.repeat : options;
  return subscribe((callback) => setWatch(callback, pin, options), stopWatch, repeats, action);
}

function clearOwnTimer(id?: number): void {
  unsubscribe(stopTimer, id);
}

function clearOwnWatch(id?: number): void {
  unsubscribe(stopWatch, id);
}

export const console = { log, debug: log, info: log, warn: log, error: log };

export {
  clearOwnTimer as clearInterval,
  clearOwnTimer as clearTimeout,
  clearOwnWatch as clearWatch,
  log as print,
  setOwnInterval as setInterval,
  setOwnTimeout as setTimeout,
  setOwnWatch as setWatch,
};
