// Brings motors to their goals together, by streaming speeds. It needs no position gains in the unit, and the ramps,
// the guards and the soft limits all stay in force.
import { abs, clip } from '../builtins.js';
import { dtS, tickS } from '../clock.js';
import { command, kind, SPEED, target } from '../motion.js';
import { counts, speedCps } from '../packet/encoders.js';
import { units } from '../packet/units.js';
import { MOTORS, REACTION_S, SPEED_LIMIT_CPS, SPEED_RAMP_CPS2, UNITS } from '../settings.js';
import { stoppableCps } from '../soft-limits.js';
import { drive, raiseFault } from '../supervisor.js';

/** A move that gets no nearer for this long has stalled. */
const STALL_S = 2;
/** A move that sticks this near its goal, in tolerances, has arrived. */
const NEAR_ENOUGH = 8;
export const TOLERANCE_COUNTS = 2;

/** Speeds and distances are those of the motor that goes furthest. */
export interface Profile {
  /** By motor. Undefined for one that takes no part. */
  goals: number[];
  /** By motor: its distance, as a signed share of the longest. */
  shares: number[];
  /** The sum of the squares of the shares. */
  weight: number;
  cps: number;
  topCps: number;
  accelCps2: number;
  toleranceCounts: number;
  nearestCounts: number;
  stallAtS: number;
}

const min: (...values: number[]) => number = Math.min;
const errors: Float64Array = new Float64Array(MOTORS);
const wanted: number[] = [];

/** The speed and the acceleration are lowered to what the config allows each motor. */
export function planProfile(goals: number[], topCps: number, accelCps2: number, toleranceCounts: number): Profile {
  const shares: number[] = [];
  let longest = 1;
  let weight = 0;
  let along = 0;
  let brakingS = 0;
  for (let motor = 0; motor < MOTORS; motor++) {
    shares[motor] = goals[motor] - counts[motor] || 0;
    longest = Math.max(longest, abs(shares[motor]));
  }
  for (let motor = 0; motor < MOTORS; motor++) {
    const share = (shares[motor] /= longest);
    weight += share * share;
    if (kind === SPEED) along += share * command[motor];
    topCps = min(topCps, SPEED_LIMIT_CPS[motor] / abs(share));
    accelCps2 = min(accelCps2, SPEED_RAMP_CPS2[motor] / abs(share));
    brakingS = Math.max(brakingS, abs(speedCps[motor]) / SPEED_RAMP_CPS2[motor]);
  }
  weight = weight || 1;
  return {
    goals,
    shares,
    weight,
    // It carries on from a speed in its own direction. Any other is left to the motors' ramps.
    cps: Math.max(along / weight, 0),
    topCps,
    accelCps2,
    toleranceCounts,
    nearestCounts: Infinity,
    stallAtS: tickS + STALL_S + 2 * brakingS,
  };
}

/**
 * Units take turns to be read, so their samples differ in age.
 * @inline
 */
function positionOf(motor: number): number {
  return UNITS === 1 ? counts[motor] : counts[motor] + speedCps[motor] * (tickS - units[motor >> 1].sampleS);
}

/** Only near the goal, or when the move has stuck. */
function hasArrived(profile: Profile, stuck: boolean): boolean {
  const tolerance = profile.toleranceCounts * (stuck ? NEAR_ENOUGH : 1);
  let astray = 0;
  for (let motor = 0; motor < MOTORS; motor++) if (abs(errors[motor]) > tolerance) astray = astray || motor + 1;
  if (stuck && astray) raiseFault('stall', 'motor ' + astray);
  // Passing through the goal is not arriving.
  return !astray && (stuck || profile.cps * REACTION_S < 3 * tolerance);
}

/**
 * One tick's work. Returns true on arrival.
 * @hot
 */
export function followProfile(profile: Profile): boolean {
  const goals = profile.goals;
  const shares = profile.shares;
  let remaining = 0;
  for (let motor = 0; motor < MOTORS; motor++) {
    errors[motor] = goals[motor] - positionOf(motor) || 0;
    remaining += shares[motor] * errors[motor];
  }
  remaining /= profile.weight;
  const distance = abs(remaining);
  if (distance < profile.nearestCounts) {
    if (profile.nearestCounts < Infinity) profile.stallAtS = tickS + STALL_S;
    profile.nearestCounts = distance - 0.5;
  }
  const stuck = tickS > profile.stallAtS;
  if ((stuck || distance <= profile.toleranceCounts) && hasArrived(profile, stuck)) return true;
  const gain = profile.accelCps2 * dtS;
  profile.cps = min(
    clip(profile.topCps, profile.cps - gain, profile.cps + gain),
    stoppableCps(distance + profile.toleranceCounts, profile.accelCps2),
  );
  const cps = remaining < 0 ? -profile.cps : profile.cps;
  for (let motor = 0; motor < MOTORS; motor++) {
    // The second term keeps a motor in step with the others.
    wanted[motor] =
      goals[motor] === undefined
        ? kind === SPEED
          ? target[motor]
          : 0
        : shares[motor] * cps + (errors[motor] - shares[motor] * remaining) / REACTION_S;
  }
  drive(SPEED, wanted);
  return false;
}
