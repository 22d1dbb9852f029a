// One run of the program, from arming to disarming, and the jobs that it has in hand.
import { later } from '../builtins.js';
import type { Done } from '../outputs/output.js';
import { runProgram } from '../program-entry.js';
import { arm, disarm, fault, raiseFault, reportException } from '../supervisor.js';
import { robotError, type RobotError } from './errors.js';
import { say } from './log.js';
import { holdReserve, isReserveSpent, releaseReserve } from './reserve.js';
import { watchStartButton } from './triggers.js';

/** Something that the program has left going: a move, a wait, a callback or a timer. It ends with the run. */
export interface Job {
  /** Called each tick. */
  step?(job: Job): void;
  /** Called if the run ends first. */
  abort?(error: RobotError): void;
  /** One bit for each motor that it drives. */
  motors?: number;
  ended?: boolean;
}

export type Outcome = 'done' | 'stopped' | 'failed';
type EndHandler = (outcome: Outcome, code: string) => void;

const STOPPED = 'program-stopped';
/** Arming leaves the link behind, and a program's first turn is a long one. Together they would cost a tick. */
const SETTLE_TICKS = 3;

/** From the trigger until the robot is disarmed again. Meanwhile the host cannot command motion. */
export let programRunning: boolean = false;
/** The program's commands count. */
export let live: boolean = false;
export let hasRun: boolean = false;
/** Counts starts and stops, so that what belongs to an earlier run can tell. */
export let epoch: number = 0;
/** Replaced and never changed, since jobs come and go while it is being walked. */
export let jobs: Job[] = [];

let state: string = 'idle';
let returned: boolean = false;
/** Counts down from arming to the program's first turn. */
let ticksToEntry: number = 0;
let onEnd: EndHandler | undefined;

export function programState(): string {
  return state;
}

export function setEndHandler(handler: EndHandler): void {
  onEnd = handler;
}

/** @warm */
export function addJob(job: Job): void {
  jobs = jobs.concat(job);
}

/** @warm */
export function endJob(job: Job): void {
  const at = jobs.indexOf(job);
  job.ended = true;
  if (at >= 0) (jobs = jobs.slice()).splice(at, 1);
}

/** The program's own clean-up runs from a timer, so that it cannot hold up the stop. */
function end(outcome: Outcome): void {
  const left = jobs;
  const code = fault || STOPPED;
  live = false;
  state = outcome;
  jobs = [];
  releaseReserve();
  later(() => {
    say('program ' + outcome + (outcome === 'failed' ? ' ' + code : ''));
    const error = robotError(code);
    for (const job of left) {
      if (!job.ended && job.abort) job.abort(error);
      job.ended = true;
    }
    if (onEnd) onEnd(outcome, code);
  }, 0);
}

export function ignore(): void {}

/** Ends the program: the motors ramp to rest, and the robot disarms. */
export function finish(): void {
  if (!live) return;
  end('done');
  disarm(ignore);
}

function enter(run: number): void {
  if (run !== epoch) return;
  holdReserve();
  live = hasRun = true;
  returned = false;
  state = 'running';
  say('program started');
  runProgram().then(
    () => {
      if (run === epoch) returned = true;
    },
    (error: unknown) => {
      if (run === epoch && live) reportException(error);
    },
  );
}

/** Arms the robot and runs the program. */
export function launch(done: Done): void {
  const run = ++epoch;
  programRunning = true;
  state = 'starting';
  arm((error) => {
    if (error || run !== epoch) {
      programRunning = false;
      state = 'idle';
    } else ticksToEntry = SETTLE_TICKS;
    done(error);
  });
}

export function stopProgram(done: Done): void {
  epoch++;
  ticksToEntry = 0;
  if (live) end('stopped');
  // It is refused only when the robot is on its way to rest already.
  disarm(() => done());
}

export function programStopped(): void {
  epoch++;
  ticksToEntry = 0;
  programRunning = false;
  if (live) end(fault ? 'failed' : 'stopped');
  else if (state === 'starting') state = 'idle';
}

/** For what nothing has caught. A task that the stop itself has rejected is no fault. */
export function programError(error: unknown): void {
  if (live || ('' + error).indexOf(STOPPED) < 0) reportException(error);
}

/** @warm */
function stepJob(job: Job): void {
  if (job.step && live && !job.ended) job.step(job);
}

/** @warm */
function stepProgram(): void {
  try {
    jobs.forEach(stepJob);
    if (live && isReserveSpent()) raiseFault('out-of-memory');
    else if (returned && !jobs.length) finish();
  } catch (error) {
    reportException(error);
  }
}

/**
 * The program's turn is a callback of its own, right after the tick. So it sees the newest samples, it never delays
 * the output, and the button and the host are served in between.
 * @inline
 */
export function programTick(): void {
  watchStartButton();
  if (live) later(stepProgram, 0);
  else if (ticksToEntry && !--ticksToEntry) later(enter.bind(null, epoch), 0);
}
