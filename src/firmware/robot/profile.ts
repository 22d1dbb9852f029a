// Brings motors to their goals together, by streaming speeds. It needs no position gains in the unit, and the ramps,
// the guards and the soft limits all stay in force.
import { abs, clip } from '../builtins.js';
import { tickS } from '../clock.js';
import { ticks } from '../loop-timing.js';
import { command, kind, SPEED, target } from '../motion.js';
import { counts, speedCps } from '../packet/encoders.js';
import { units } from '../packet/units.js';
import { LOOP_HZ, MOTORS, REACTION_S, SPEED_LIMIT_CPS, SPEED_RAMP_CPS2, UNITS } from '../settings.js';
import { stoppableCps } from '../soft-limits.js';
import { armed, drive, raiseFault, redrive } from '../supervisor.js';

/** A move that gets no nearer for this long has stalled. */
const STALL_S = 2;
const CHECK_PERIOD_S = 0.25;
/** A move that sticks this near its goal, in tolerances, has arrived. */
const NEAR_ENOUGH = 8;
/** A faster loop has no room for a move's work in every tick. */
const STEP_TICKS = ((LOOP_HZ + 59) / 60) | 0;
const STEP_S = STEP_TICKS / LOOP_HZ;
export const TOLERANCE_COUNTS = 2;

/** The motors' counts are a point, which travels along a straight line. Speeds and distances are along that line. */
export interface Profile {
  /** By motor. Undefined for one that takes no part. */
  goals: number[];
  /** A unit vector. Undefined until the first step, which keeps the planning out of the program's own turn. */
  direction?: number[];
  cps: number;
  /** At first that of the motor that goes furthest, like the acceleration. */
  topCps: number;
  accelCps2: number;
  toleranceCounts: number;
  checkAtS: number;
  nearestCounts: number;
  stallAtS: number;
}

const min: (...values: number[]) => number = Math.min;
const max: (...values: number[]) => number = Math.max;
const errors: Float64Array = new Float64Array(MOTORS);
const wanted: Float64Array = new Float64Array(MOTORS);

/** @inline */
export function createProfile(goals: number[], topCps: number, accelCps2: number, toleranceCounts: number): Profile {
  return {
    goals,
    direction: undefined,
    cps: 0,
    topCps,
    accelCps2,
    toleranceCounts,
    checkAtS: 0,
    nearestCounts: 0,
    stallAtS: 0,
  };
}

/**
 * Lowers the speed and the acceleration to what the config allows each motor.
 * @warm
 */
function plan(profile: Profile): void {
  const direction: number[] = (profile.direction = []);
  let length = 0;
  let longest = 1;
  if (kind !== SPEED) drive(SPEED, []);
  for (let each = 0; each < MOTORS; each++) {
    length += errors[each] * errors[each];
    longest = max(longest, abs(errors[each]));
  }
  profile.nearestCounts = length = Math.sqrt(length) || 1;
  profile.topCps *= length / longest;
  profile.accelCps2 *= length / longest;
  let along = 0;
  let brakingS = 0;
  for (let motor = 0; motor < MOTORS; motor++) {
    const share = (direction[motor] = errors[motor] / length);
    along += share * command[motor];
    profile.topCps = min(profile.topCps, SPEED_LIMIT_CPS[motor] / abs(share));
    profile.accelCps2 = min(profile.accelCps2, SPEED_RAMP_CPS2[motor] / abs(share));
    brakingS = max(brakingS, abs(command[motor]) / SPEED_RAMP_CPS2[motor]);
  }
  // It carries on from a speed in its own direction. Any other is left to the motors' ramps.
  profile.cps = max(along, 0);
  profile.stallAtS = tickS + STALL_S + 2 * brakingS;
}

/**
 * Units take turns to be read, so their samples differ in age.
 * @inline
 */
function positionOf(motor: number): number {
  return UNITS === 1 ? counts[motor] : counts[motor] + speedCps[motor] * (tickS - units[motor >> 1].sampleS);
}

/**
 * Only near the goal, and now and then on the way.
 * @warm
 */
function hasArrived(profile: Profile, distance: number): boolean {
  profile.checkAtS = tickS + CHECK_PERIOD_S;
  if (distance < profile.nearestCounts - 0.5) {
    profile.nearestCounts = distance;
    profile.stallAtS = tickS + STALL_S;
  }
  const stuck = tickS > profile.stallAtS;
  const tolerance = profile.toleranceCounts * (stuck ? NEAR_ENOUGH : 1);
  let astray = 0;
  for (let motor = 0; motor < MOTORS; motor++) if (!astray && abs(errors[motor]) > tolerance) astray = motor + 1;
  if (stuck && astray) raiseFault('stall', 'motor ' + astray);
  // Passing through the goal is not arriving.
  return !astray && (stuck || profile.cps * REACTION_S < 4 * tolerance);
}

/**
 * One tick's work. Returns true on arrival.
 * @warm
 */
export function followProfile(profile: Profile): boolean {
  if (STEP_TICKS > 1 && ticks % STEP_TICKS) return false;
  const goals = profile.goals;
  for (let each = 0; each < MOTORS; each++) errors[each] = goals[each] - positionOf(each) || 0;
  const direction = profile.direction;
  if (!direction) {
    plan(profile);
    return false;
  }
  let remaining = 0;
  for (let part = 0; part < MOTORS; part++) remaining += direction[part] * errors[part];
  const distance = abs(remaining);
  if (distance < 2 * profile.toleranceCounts || tickS > profile.checkAtS) {
    const arrived = hasArrived(profile, distance);
    if (arrived || !armed) return arrived;
  }
  const gain = profile.accelCps2 * STEP_S;
  profile.cps = min(
    clip(profile.topCps, profile.cps - gain, profile.cps + gain),
    stoppableCps(distance + profile.toleranceCounts, profile.accelCps2),
  );
  // What a motor is off the line, it makes up in one reaction time.
  const along = (remaining < 0 ? -profile.cps : profile.cps) - remaining / REACTION_S;
  for (let motor = 0; motor < MOTORS; motor++) {
    wanted[motor] = goals[motor] === undefined ? target[motor] : direction[motor] * along + errors[motor] / REACTION_S;
  }
  redrive(wanted, true);
  return false;
}
