// Jobs that the program can await.
import { pollButton } from '../supervisor.js';
import { robotError, type RobotError } from './errors.js';
import { addJob, endJob, ignore, jobs, live, type Job } from './run.js';

/** Something under way. It rejects with a `RobotError` if it is cancelled, or if a fault or a stop ends the program. */
export interface Task<Result = void> extends Promise<Result> {
  /** Rejects it with the code `cancelled`. Its motors ramp to rest. Does nothing once it has ended. */
  cancel(): void;
}

export interface Pending extends Job {
  promise?: Promise<unknown>;
  resolve?(result: unknown): void;
  reject?(error: unknown): void;
  /** Called once, however it ends. */
  release?(job: Job): void;
}

/** @warm */
function settle(job: Pending, settler: Pending['resolve'], value: unknown): void {
  if (job.ended) return;
  endJob(job);
  // The promise refers to the job too, and only a full collection frees a cycle.
  job.promise = job.resolve = job.reject = undefined;
  if (job.release) job.release(job);
  settler!(value);
}

/** @inline */
export function resolveTask(job: Pending, result: unknown): void {
  settle(job, job.resolve, result);
}

/** @inline */
export function rejectTask(job: Pending, error: unknown): void {
  settle(job, job.reject, error);
}

function abort(this: Pending, error: RobotError): void {
  // Nothing went wrong with the task itself, so it is no error if nobody awaits it.
  this.promise!.catch(ignore);
  rejectTask(this, error);
}

function cancel(job: Job): void {
  if (!job.ended) job.abort!(robotError('cancelled'));
}

/** Cancels whatever drives one of these motors. */
export function cancelMoves(motors: number): void {
  for (const job of jobs) if (job.motors! & motors) cancel(job);
}

function keepSettlers(job: Pending, resolve: Pending['resolve'], reject: Pending['reject']): void {
  job.resolve = resolve;
  job.reject = reject;
}

/**
 * After the run has ended the task never settles, which halts a loop that catches errors and tries again.
 * @warm
 */
export function startTask<Result>(job: Pending): Task<Result> {
  // A stretch of the program between two awaits can outlast the button's limit.
  pollButton();
  // Not in a local: the build keeps those of warm functions, and this one would hold an ended program's memory.
  job.promise = new Promise(keepSettlers.bind(null, job));
  (job.promise as Task).cancel = cancel.bind(null, job);
  job.ended = !live;
  if (live) {
    job.abort = abort;
    addJob(job);
  }
  return job.promise as Task<Result>;
}
