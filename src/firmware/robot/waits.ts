import { now } from '../builtins.js';
import { tickS } from '../clock.js';
import { renewCommand } from './commands.js';
import { checkRange } from './errors.js';
import type { Job } from './run.js';
import { resolveTask, startTask, type Pending, type Task } from './task.js';

const MAX_HOLD_MS = 3600000;

interface Wait extends Pending {
  untilS: number;
  condition?: () => unknown;
  /** Called in each tick that it waits. */
  meanwhile?: () => void;
}

/** @warm */
function stepWait(job: Job): void {
  const wait = job as Wait;
  if (wait.condition && wait.condition()) resolveTask(wait, true);
  else if (tickS >= wait.untilS) resolveTask(wait, wait.condition && false);
  else if (wait.meanwhile) wait.meanwhile();
}

function startWait<Result>(durationMs: number, condition?: () => unknown, meanwhile?: () => void): Task<Result> {
  const untilS = now() + checkRange(durationMs, 0, meanwhile ? MAX_HOLD_MS : Infinity, 'the time in ms') / 1000;
  const wait: Wait = { condition, untilS, meanwhile, step: stepWait };
  return startTask(wait);
}

/** Waits, to the next tick. A `duty`, `speed` or `twist` lapses meanwhile: `hold` keeps it. */
export function sleep(durationMs: number): Task {
  return startWait(durationMs);
}

/** Looks at `condition` in each tick. Resolves to true when it holds, or to false after `limitMs`. */
export function waitFor(condition: () => unknown, limitMs: number = Infinity): Task<boolean> {
  return startWait(limitMs, condition);
}

function never(): boolean {
  return false;
}

/**
 * Keeps the last `duty`, `speed` or `twist` in force for `limitMs`, at most an hour, or until the condition holds.
 * Resolves to whether it held. The command then lapses as usual, so follow it with another or with `stop`.
 */
export function hold(limitMs: number, until: () => unknown = never): Task<boolean> {
  return startWait(limitMs, until, renewCommand);
}
