// Open-ended commands. Each lapses after the command timeout, even while a move on another motor keeps the supervisor's
// own deadline renewed.
import { now } from '../builtins.js';
import { tickS } from '../clock.js';
import { DUTY, isAtRest, setTargets, SPEED, target, type Kind } from '../motion.js';
import { COMMAND_TIMEOUT_S, MAX_SPEED_CPS, MOTOR_SIDE, MOTORS } from '../settings.js';
import { drive, renew, rest } from '../supervisor.js';
import { driveTwist } from '../twist.js';
import { checkRange, robotError } from './errors.js';
import { emit } from './events.js';
import { ALL_MOTORS, requireFeedback } from './motors.js';
import { addJob, endJob, live, type Job } from './run.js';
import { cancelMoves, resolveTask, startTask, type Pending, type Task } from './task.js';

/** In m/s and rad/s: far beyond any robot, and far from overflow. */
const MAX_TWIST = 1000;

const kept: number[] = [];

/** One bit for each motor that a move drives. */
let claimed: number = 0;
/** The command in force. */
let open: Job | undefined;
let openUntilS: number = 0;
/** Counts commands and moves. */
let issued: number = 0;

function zeroMotors(motors: number): void {
  for (let motor = 0; motor < MOTORS; motor++) kept[motor] = motors & (1 << motor) ? 0 : target[motor];
  setTargets(kept);
}

function closeCommand(): void {
  if (open) endJob(open);
  open = undefined;
}

/** @warm */
function checkLapse(): void {
  if (tickS <= openUntilS) return;
  closeCommand();
  zeroMotors(~claimed);
  if (!isAtRest()) emit('timeout');
}

/**
 * Takes the supervisor's answer to a command.
 * @warm
 */
export function noteCommand(error?: string): void {
  if (error) throw robotError(error);
  issued++;
  openUntilS = now() + COMMAND_TIMEOUT_S;
  if (!open || open.ended) addJob((open = { step: checkLapse }));
}

/** Keeps the command in force, if there is one, for another command timeout. */
export function renewCommand(): void {
  if (!open || open.ended) return;
  renew();
  openUntilS = now() + COMMAND_TIMEOUT_S;
}

/**
 * Ramps these motors to zero, and leaves the others to their move or their command.
 * @warm
 */
export function haltMotors(motors: number): void {
  if (claimed & ~motors || (open && !open.ended)) zeroMotors(motors);
  else rest();
}

/** @warm */
export function releaseMotors(job: Job): void {
  claimed &= ~job.motors!;
  if (live) haltMotors(job.motors!);
}

/**
 * Starts a task that has these motors to itself. Its `release`, if it has one, must call `releaseMotors`.
 * @warm
 */
export function startMove<Result>(job: Pending): Task<Result> {
  if (live) {
    if (claimed & job.motors!) throw robotError('busy', 'await or cancel the move before');
    claimed |= job.motors!;
    issued++;
    if (claimed === ALL_MOTORS) closeCommand();
  }
  job.release = job.release || releaseMotors;
  return startTask(job);
}

/** @warm */
export function cancelClaims(motors: number): void {
  if (claimed & motors) cancelMoves(motors);
}

/** @warm */
function driveEach(kind: Kind, values: number[]): void {
  checkRange(values.length, 1, MOTORS, 'the number of values');
  for (let motor = 0; motor < values.length; motor++) {
    const max = kind ? MAX_SPEED_CPS[motor] : 1;
    checkRange(values[motor], -max, max, kind ? 'speed' : 'duty');
  }
  if (!live) return;
  cancelClaims(ALL_MOTORS);
  noteCommand(drive(kind, values));
}

/**
 * One value from -1 to 1 for each motor, in any mode. Motors without a value stop, and moves are cancelled. It lasts
 * for `safety.commandTimeoutMs`: repeat it, or `hold` it.
 */
export function duty(...duties: number[]): void {
  driveEach(DUTY, duties);
}

/** Like `duty`, in encoder counts a second. Packet mode only. */
export function speed(...speedsCps: number[]): void {
  requireFeedback();
  driveEach(SPEED, speedsCps);
}

function twistBesideMoves(speedMps: number, turnRadPerS: number): string | undefined {
  let wheels = 0;
  for (let each = 0; each < MOTORS; each++) if (MOTOR_SIDE[each]) wheels |= 1 << each;
  cancelClaims(wheels);
  for (let before = 0; before < MOTORS; before++) kept[before] = target[before];
  const error = driveTwist(speedMps, turnRadPerS);
  for (let motor = 0; motor < MOTORS; motor++) if (!(claimed & (1 << motor))) kept[motor] = target[motor];
  setTargets(kept);
  return error;
}

/**
 * Like `duty`, as a speed forwards and a rate of turn anticlockwise. Moves of motors that turn no wheel carry on.
 * @warm
 */
export function twist(speedMps: number, turnRadPerS: number): void {
  checkRange(speedMps, -MAX_TWIST, MAX_TWIST, 'speedMps');
  checkRange(turnRadPerS, -MAX_TWIST, MAX_TWIST, 'turnRadPerS');
  if (!live) return;
  noteCommand(claimed ? twistBesideMoves(speedMps, turnRadPerS) : driveTwist(speedMps, turnRadPerS));
}

/** Cancels every move and ramps every motor to zero. Resolves when the ramp ends, or when another command comes. */
export function stop(): Task {
  const seen = issued;
  if (live) {
    cancelClaims(ALL_MOTORS);
    closeCommand();
    rest();
  }
  return startTask({
    step(job: Job): void {
      if (issued !== seen || isAtRest()) resolveTask(job, undefined);
    },
  });
}
