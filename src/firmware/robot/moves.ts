// Moves that end by themselves: of the whole robot in metres and radians, and of one motor in counts.
import { abs } from '../builtins.js';
import { counts } from '../packet/encoders.js';
import {
  COUNTS_PER_M,
  HALF_TRACK_M,
  HAS_SOFT_LIMITS,
  IS_LIMITED,
  MAX_COUNTS,
  MIN_COUNTS,
  MOTOR_SIDE,
  MOTORS,
  SPEED_LIMIT_CPS,
  SPEED_RAMP_CPS2,
} from '../settings.js';
import { haltMotors, startMove } from './commands.js';
import { checkRange, positive, robotError } from './errors.js';
import { countsOf, motorIndex, requireOdometry } from './motors.js';
import { followProfile, createProfile, TOLERANCE_COUNTS, type Profile } from './profile.js';
import type { Job } from './run.js';
import { resolveTask, type Pending, type Task } from './task.js';

export const DEFAULT_SPEED_MPS = 0.3;
export const DEFAULT_ACCEL_MPS2 = 0.5;
/** In metres and radians. */
export const MAX_TRAVEL = 10000;
export const MAX_TRAVEL_COUNTS = 2e9;
/** A wheel this near the last move's goal counts from that goal, so that small errors do not add up. */
const CARRY_COUNTS = 20;

interface Stoppable {
  /** Looked at in each tick. When it holds, the move resolves to false at once, and its motors ramp to rest. */
  until?: () => unknown;
}

export interface DriveOptions extends Stoppable {
  /** Of the fastest wheel. 0.3 by default. */
  speedMps?: number;
  /** Of the fastest wheel, speeding up and slowing down. 0.5 by default. */
  accelMps2?: number;
}

export interface MotorOptions extends Stoppable {
  /** By default a tenth of the motor's top speed. */
  speedCps?: number;
  /** By default the motor's `speedRampCps2`, which is also the most. */
  accelCps2?: number;
  /** How near the goal counts as there. 2 by default. */
  toleranceCounts?: number;
}

interface Move extends Pending, Stoppable {
  profile: Profile;
}

let lastGoals: number[] = [];

function arrive(job: Job): void {
  resolveTask(job, true);
}

/** @warm */
function stepMove(job: Job): void {
  const move = job as Move;
  if (move.until && move.until()) resolveTask(move, false);
  else if (!move.ended && followProfile(move.profile)) {
    // The program goes on in the next turn, which it then has to itself.
    haltMotors(move.motors!);
    move.step = arrive;
  }
}

function checkSoftLimits(motor: number, goal: number): void {
  if (IS_LIMITED[motor] && (goal < MIN_COUNTS[motor] || goal > MAX_COUNTS[motor])) {
    throw robotError('soft-limit', 'motor ' + (motor + 1) + ' cannot go to ' + Math.round(goal));
  }
}

/** @warm */
function startProfile(profile: Profile, until?: () => unknown): Task<boolean> {
  const move: Move = { step: stepMove, until, profile, motors: 0 };
  for (let motor = 0; motor < MOTORS; motor++) {
    if (profile.goals[motor] !== undefined) {
      if (HAS_SOFT_LIMITS) checkSoftLimits(motor, profile.goals[motor]);
      move.motors! |= 1 << motor;
    }
  }
  return startMove(move);
}

/**
 * `side` is -1 for the left wheels and 1 for the right.
 * @inline
 */
export function wheelCounts(side: number, distanceM: number, angleRad: number): number {
  return (distanceM + side * angleRad * HALF_TRACK_M) * COUNTS_PER_M;
}

/**
 * Drives `distanceM` along a circle while turning by `angleRad`, anticlockwise. Resolves to true at rest there.
 * @warm
 */
export function arc(distanceM: number, angleRad: number, options: DriveOptions = {}): Task<boolean> {
  requireOdometry();
  checkRange(distanceM, -MAX_TRAVEL, MAX_TRAVEL, 'distanceM');
  checkRange(angleRad, -MAX_TRAVEL, MAX_TRAVEL, 'angleRad');
  const topCps = positive(options.speedMps, DEFAULT_SPEED_MPS, 'speedMps') * COUNTS_PER_M;
  const accelCps2 = positive(options.accelMps2, DEFAULT_ACCEL_MPS2, 'accelMps2') * COUNTS_PER_M;
  const goals: number[] = [];
  for (let motor = 0; motor < MOTORS; motor++) {
    if (MOTOR_SIDE[motor]) {
      const from = abs(lastGoals[motor] - counts[motor]) < CARRY_COUNTS ? lastGoals[motor] : counts[motor];
      goals[motor] = from + wheelCounts(MOTOR_SIDE[motor], distanceM, angleRad);
    }
  }
  lastGoals = goals;
  return startProfile(createProfile(goals, topCps, accelCps2, TOLERANCE_COUNTS), options.until);
}

/** Drives straight, backwards for a negative distance. Resolves to true at rest there. */
export function forward(distanceM: number, options?: DriveOptions): Task<boolean> {
  return arc(distanceM, 0, options);
}

/** Turns on the spot, anticlockwise for a positive angle. Resolves to true at rest there. */
export function turn(angleRad: number, options?: DriveOptions): Task<boolean> {
  return arc(0, angleRad, options);
}

/** Brings one motor, numbered from 1, to an encoder count. Moves of different motors can run together. */
export function moveTo(motor: number, positionCounts: number, options: MotorOptions = {}): Task<boolean> {
  const index = motorIndex(motor);
  const goals: number[] = [];
  goals[index] = checkRange(positionCounts, -MAX_TRAVEL_COUNTS, MAX_TRAVEL_COUNTS, 'positionCounts');
  const profile = createProfile(
    goals,
    positive(options.speedCps, SPEED_LIMIT_CPS[index] / 10, 'speedCps'),
    positive(options.accelCps2, SPEED_RAMP_CPS2[index], 'accelCps2'),
    positive(options.toleranceCounts, TOLERANCE_COUNTS, 'toleranceCounts'),
  );
  return startProfile(profile, options.until);
}

/** Like `moveTo`, counted from where the motor is. */
export function moveBy(motor: number, distanceCounts: number, options?: MotorOptions): Task<boolean> {
  checkRange(distanceCounts, -MAX_TRAVEL_COUNTS, MAX_TRAVEL_COUNTS, 'distanceCounts');
  return moveTo(motor, countsOf(motorIndex(motor)) + distanceCounts, options);
}
