// A path that the units run from their own buffers, so that one leg flows into the next.
// It is cut into stretches in which no wheel reverses. Each starts from rest, and a streamed move mends its end.
import { MOTION } from '../../protocol/flags.js';
import { abs } from '../builtins.js';
import { tickS } from '../clock.js';
import { isAtRest } from '../motion.js';
import { counts, speedCps } from '../packet/encoders.js';
import { units } from '../packet/units.js';
import {
  COUNTS_PER_M,
  MOTOR_SIDE,
  MOTOR_SIGN,
  MOTORS,
  RUNAWAY_AFTER_S,
  SPEED_LIMIT_CPS,
  SPEED_RAMP_CPS2,
  UNITS,
} from '../settings.js';
import { raiseFault, renew } from '../supervisor.js';
import { haltMotors, startMove } from './commands.js';
import { checkRange, positive } from './errors.js';
import { ALL_MOTORS, requireOdometry } from './motors.js';
import { DEFAULT_ACCEL_MPS2, DEFAULT_SPEED_MPS, MAX_TRAVEL, wheelCounts, type DriveOptions } from './moves.js';
import { followProfile, createProfile, TOLERANCE_COUNTS, type Profile } from './profile.js';
import { bytesOf, request } from './requests.js';
import { rejectTask, resolveTask, type Pending, type Task } from './task.js';

const MOVE_DISTANCES = [51, MOTION];
const READ_QUEUE_DEPTHS = [47, 0, 2];
const IDLE = 0x80;
/** A unit's buffer holds 64 moves, and the last is the stop. */
const MAX_LEGS = 60;
/** How long a wheel may fail to turn its way, with an allowance for the first command to arrive. */
const PATIENCE_S = (RUNAWAY_AFTER_S || 2) + 0.1 * UNITS;
/** A wheel that has gone its distance waits for the others. */
const DONE_PATIENCE_S = 5;
const DONE_COUNTS = 200;
const STILL_CPS = 200;

/** A straight line, a turn on the spot or, with both, an arc. */
export interface Leg {
  forwardM?: number;
  /** Anticlockwise. */
  turnRad?: number;
}

/** Counts for the left wheels, for motors that turn none, and for the right wheels: by side + 1. */
type Sides = number[];

interface Stretch {
  legs: Sides[];
  totals: Sides;
  /** The faster wheel's counts in the shortest leg. A change of speed has to fit into it. */
  shortest: number;
}

interface Path extends Pending {
  /** The legs still to be planned. */
  legs: Leg[];
  stretches: Stretch[];
  topCps: number;
  accelCps2: number;
  until?: () => unknown;
  phase(path: Path): void;
  stretch: Stretch;
  goals: number[];
  followedAtS: number[];
  profile: Profile;
}

function longestOf(leg: Sides): number {
  return Math.max(abs(leg[0]), abs(leg[2]));
}

function planLeg(path: Path, { forwardM = 0, turnRad = 0 }: Leg): void {
  checkRange(forwardM, -MAX_TRAVEL, MAX_TRAVEL, 'forwardM');
  checkRange(turnRad, -MAX_TRAVEL, MAX_TRAVEL, 'turnRad');
  const leg = [Math.round(wheelCounts(-1, forwardM, turnRad)), 0, Math.round(wheelCounts(1, forwardM, turnRad))];
  const last = path.stretches[path.stretches.length - 1];
  if (last && leg[0] * last.totals[0] > 0 && leg[2] * last.totals[2] > 0) {
    last.legs.push(leg);
    last.shortest = Math.min(last.shortest, longestOf(leg));
    last.totals = [last.totals[0] + leg[0], 0, last.totals[2] + leg[2]];
  } else if (longestOf(leg)) path.stretches.push({ legs: [leg], totals: leg, shortest: longestOf(leg) });
}

/** A wheel's speed in a leg, as a signed share of the faster wheel's. Zero before the first leg and after the last. */
function shareOf(leg: Sides | undefined, side: number): number {
  return leg ? leg[side] / longestOf(leg) : 0;
}

/**
 * Acceleration, speed and distance of one motor; the leg after the last is the stop. Every change of speed takes the
 * same time, and each distance allows for it, so that the wheels reach the end of a leg together.
 */
function wordsFor(path: Path, at: number, motor: number): number[] {
  const { legs, shortest } = path.stretch;
  const side = MOTOR_SIDE[motor] + 1;
  const cps = Math.min(path.topCps, Math.sqrt(path.accelCps2 * shortest));
  const share = shareOf(legs[at], side);
  const change = share - shareOf(legs[at - 1], side);
  const distance = share && legs[at][side] - (change * cps * cps) / (2 * path.accelCps2);
  const wheelCps = Math.ceil(abs(share) * cps) * (share < 0 ? -1 : 1);
  return [Math.ceil(path.accelCps2 * (abs(change) || 1)), wheelCps * MOTOR_SIGN[motor], Math.round(abs(distance))];
}

function mendEnd(path: Path): void {
  if (followProfile(path.profile)) {
    haltMotors(ALL_MOTORS);
    path.phase = prepare;
  }
}

function awaitIdle(path: Path, index: number): void {
  if (index < UNITS) {
    request(path, units[index], READ_QUEUE_DEPTHS, [], (depths) =>
      awaitIdle(path, depths[0] === IDLE && depths[1] === IDLE ? index + 1 : index),
    );
  } else {
    path.profile = createProfile(path.goals, path.topCps, path.accelCps2, TOLERANCE_COUNTS);
    path.phase = mendEnd;
  }
}

/** Leg by leg, and within a leg unit by unit. */
function upload(path: Path, sent: number): void {
  const at = Math.floor(sent / UNITS);
  if (at > path.stretch.legs.length) return awaitIdle(path, 0);
  const unit = units[sent % UNITS];
  const words = wordsFor(path, at, unit.firstMotor).concat(wordsFor(path, at, unit.firstMotor + 1));
  request(path, unit, MOVE_DISTANCES, bytesOf(words).concat(at ? 0 : 1), () => upload(path, sent + 1));
}

function checkWheel(path: Path, motor: number, position: number, cps: number): void {
  const total = path.stretch.totals[MOTOR_SIDE[motor] + 1];
  const isDone = total && (path.goals[motor] - position) * (total < 0 ? -1 : 1) < DONE_COUNTS;
  if (total ? cps * total > 0 : abs(cps) < STILL_CPS) path.followedAtS[motor] = tickS;
  else if (tickS - path.followedAtS[motor] > (isDone ? DONE_PATIENCE_S : PATIENCE_S)) {
    raiseFault('runaway', 'motor ' + (motor + 1));
  }
}

/** The firmware's runaway guard knows only the speeds that it streams. */
function watchWheels(path: Path): void {
  renew();
  for (let motor = 0; motor < MOTORS; motor++) checkWheel(path, motor, counts[motor], speedCps[motor]);
}

/** Plans one leg in each tick, and all of them before anything moves. */
function prepare(path: Path): void {
  if (path.legs.length) {
    try {
      planLeg(path, path.legs.shift()!);
    } catch (error) {
      rejectTask(path, error);
    }
  } else if (!path.stretches.length) resolveTask(path, true);
  else if (!isAtRest()) haltMotors(ALL_MOTORS);
  else {
    path.stretch = path.stretches.shift()!;
    for (let motor = 0; motor < MOTORS; motor++) {
      path.followedAtS[motor] = tickS;
      if (MOTOR_SIDE[motor]) {
        path.goals[motor] = (path.goals[motor] ?? counts[motor]) + path.stretch.totals[MOTOR_SIDE[motor] + 1];
      }
    }
    path.phase = watchWheels;
    upload(path, 0);
  }
}

function stepPath(path: Path): void {
  if (path.until && path.until()) resolveTask(path, false);
  else if (!path.ended) path.phase(path);
}

/**
 * Drives up to 60 legs from the units' buffers, stopping between two only where a wheel has to reverse. Corners are
 * rounded, so it is smoother and less exact than a row of awaited moves. It takes every motor.
 */
export function queue(legs: readonly Leg[], options: DriveOptions = {}): Task<boolean> {
  requireOdometry();
  checkRange(legs.length, 0, MAX_LEGS, 'the number of legs');
  const path = {
    step: stepPath,
    phase: prepare,
    until: options.until,
    legs: legs.slice(),
    stretches: [],
    goals: [],
    followedAtS: [],
    topCps: positive(options.speedMps, DEFAULT_SPEED_MPS, 'speedMps') * COUNTS_PER_M,
    accelCps2: positive(options.accelMps2, DEFAULT_ACCEL_MPS2, 'accelMps2') * COUNTS_PER_M,
    motors: ALL_MOTORS,
  } as unknown as Path;
  for (let motor = 0; motor < MOTORS; motor++) {
    if (MOTOR_SIDE[motor]) {
      path.topCps = Math.min(path.topCps, SPEED_LIMIT_CPS[motor]);
      path.accelCps2 = Math.min(path.accelCps2, SPEED_RAMP_CPS2[motor]);
    }
  }
  return startMove(path);
}
