import type { Interpreter } from '../interpreter.js';
import { createPromiseClass } from '../promise.js';
import type { Callback } from '../schedule.js';

const SHORTEST_INTERVAL_MS = 0.1;

/** Adds time, timers and promises. All run on the board's own clock, with its error. */
export function addTimers(interpreter: Interpreter): void {
  const { realm, schedule, hardware } = interpreter;
  const { clock, clockRate, cpu } = hardware;
  const trueUs = (delayMs: number): number => (Math.max(SHORTEST_INTERVAL_MS, delayMs || 0) * 1000) / clockRate;
  const add =
    (repeats: boolean) =>
    (callback: Callback | string, delayMs: number, ...values: unknown[]): number => {
      if (typeof callback !== 'function' && typeof callback !== 'string')
        throw new realm.Error('Function or String not supplied!');
      return schedule.addTimer({
        dueUs: clock.nowUs + trueUs(delayMs),
        periodUs: repeats ? trueUs(delayMs) : undefined,
        action: () => (typeof callback === 'string' ? interpreter.evaluate(callback) : callback(...values)),
      });
    };
  const clear = (...ids: (number | undefined)[]): void => {
    if (ids.length === 0) schedule.timers.clear();
    else if (ids[0] === undefined)
      throw new realm.Error('clearTimeout(undefined) not allowed. Use clearTimeout() instead');
    else schedule.timers.delete(ids[0]);
  };

  interpreter.define(realm, {
    getTime: () => interpreter.timeS,
    setTime: (timeS: number) => void (hardware.epochUs = clock.nowUs - (timeS * 1e6) / clockRate),
    setTimeout: add(false),
    setInterval: add(true),
    clearTimeout: clear,
    clearInterval: clear,
    changeInterval(id: number, periodMs: number): void {
      const timer = schedule.timers.get(id);
      if (!timer) throw new realm.Error('Unknown Interval');
      Object.assign(timer, { periodUs: trueUs(periodMs), dueUs: clock.nowUs + trueUs(periodMs) });
    },
  });
  interpreter.define(realm.Date, { now: () => interpreter.timeS * 1000 });

  const queue = (job: () => void): void => {
    interpreter.jobs.push(() => {
      cpu.loop();
      job();
    });
  };
  Object.assign(realm, { Promise: createPromiseClass(queue, () => interpreter.array([])) });
}
