import { later } from '../builtins.js';
import { dtS } from '../clock.js';
import { HAS_SOFT_LIMITS } from '../settings.js';
import { setLimitHandler } from '../soft-limits.js';
import { reportException } from '../supervisor.js';
import { addJob, endJob, live, setEndHandler, type Job, type Outcome } from './run.js';

export interface RobotEvents {
  /** A `duty`, `speed` or `twist` was not renewed in time, and its motors are ramping to rest. */
  timeout: () => void;
  /** A motor has been stopped at one of its soft limits. */
  'soft-limit': (motor: number) => void;
  /** A fault has stopped the motors and ended the program. */
  fault: (name: string) => void;
  /** The program has ended. This is the place to switch its own outputs off. */
  end: (outcome: Outcome) => void;
}

type Listener = [event: string, action: (value?: unknown) => void];

let listeners: Listener[] = [];

/** Espruino may lose an error that it has to catch itself, and reports it only after other callbacks have run. */
export function callGuarded(action: (...args: never[]) => void, args: unknown[]): void {
  try {
    action(...(args as never[]));
  } catch (error) {
    reportException(error);
  }
}

function deliver(event: keyof RobotEvents, value?: unknown): void {
  for (const listener of listeners) if (listener[0] === event) callGuarded(listener[1], [value]);
}

/** From a timer, so that no listener runs in the middle of the firmware's work. */
export function emit(event: keyof RobotEvents, value?: unknown): void {
  if (listeners.length) later(() => deliver(event, value), 0);
}

function onEnd(outcome: Outcome, code: string): void {
  if (outcome === 'failed') deliver('fault', code);
  deliver('end', outcome);
  listeners = [];
}

/** Listens until the program ends, or until the returned function is called. */
export function on<Event extends keyof RobotEvents>(event: Event, action: RobotEvents[Event]): () => void {
  const listener = [event, action] as Listener;
  setEndHandler(onEnd);
  if (HAS_SOFT_LIMITS) setLimitHandler((motor) => emit('soft-limit', motor));
  if (live) listeners = listeners.concat([listener]);
  return () => {
    listeners = listeners.filter((each) => each !== listener);
  };
}

function eachTick(step: () => void): () => void {
  const job: Job = { step };
  if (live) addJob(job);
  return () => endJob(job);
}

/**
 * Calls `action` in each tick, with the seconds since the last, until the returned function is called. The program
 * keeps running meanwhile. Keep it to a few dozen statements.
 */
export function onTick(action: (dtS: number) => void): () => void {
  return eachTick(() => action(dtS));
}

/** Looks at `condition` in each tick, and calls `action` whenever it has become true. Otherwise like `onTick`. */
export function when(condition: () => unknown, action: () => void): () => void {
  let held = false;
  return eachTick(() => {
    if (held !== !condition()) return;
    held = !held;
    if (held) action();
  });
}
