// Encoder samples become counts, speeds and the pose. All are positive forwards, and carry on through a wrap.
import { abs } from '../builtins.js';
import { advancePose } from '../odometry.js';
import { FORWARD_M_PER_COUNT, HAS_ODOMETRY, MOTOR_SIGN, MOTORS, TURN_RAD_PER_COUNT, UNITS } from '../settings.js';
import { getInt32 } from './frames.js';
import { dropLink, noteRestart } from './link.js';
import { motorOf, type Unit } from './units.js';

/** No restart is assumed to be quicker than this. */
const MIN_RESTART_S = 0.1;
const MIN_JUMP_COUNTS = 20;

export const counts: Float64Array = new Float64Array(MOTORS);
export const speedCps: Float64Array = new Float64Array(MOTORS);

/** What each unit's counter reads when `counts` is zero. */
const origin: Float64Array = new Float64Array(MOTORS);
/** The sample in hand, and its change since the one before, as the unit counts. */
const sample: number[] = [0, 0];
const change: number[] = [0, 0];
let gapS: number = 0;

/**
 * A counter as its unit holds it.
 * @inline
 */
export function rawCount(motor: number): number {
  return (origin[motor] + counts[motor] * MOTOR_SIGN[motor]) | 0;
}

/** Both counters are back near zero, and their speed does not explain it. */
function looksRestarted(unit: Unit): boolean {
  let jumped = false;
  let atZero = true;
  for (let side = 0; side < 2; side++) {
    const size = abs(change[side]);
    const expected = speedCps[motorOf(unit, side)] * MOTOR_SIGN[motorOf(unit, side)] * gapS;
    if (abs(sample[side]) > size / 2 + MIN_JUMP_COUNTS) atZero = false;
    if (size > MIN_JUMP_COUNTS && abs(change[side] - expected) > size / 2) jumped = true;
  }
  return gapS > MIN_RESTART_S && jumped && atZero;
}

function mendSample(unit: Unit): void {
  const adopting = unit.adoptUntilS > 0;
  for (let side = 0; side < 2; side++) sample[side] = (rawCount(motorOf(unit, side)) + change[side]) | 0;
  if (!adopting && !unit.restarted && looksRestarted(unit)) {
    noteRestart(unit);
    // Or connecting would find the timeout gone, and count a second restart.
    unit.timesOut = false;
    dropLink('unit-restarted', unit);
  }
  for (let side = 0; side < 2; side++) {
    const sign = MOTOR_SIGN[motorOf(unit, side)];
    if (adopting) {
      change[side] = gapS < 1 ? Math.round(speedCps[motorOf(unit, side)] * sign * gapS) : 0;
      counts[motorOf(unit, side)] = (sample[side] - change[side]) * sign;
    } else if (unit.restarted && abs(sample[side]) < abs(change[side])) {
      // The counter began again from zero. An absolute encoder does not, and its change is the smaller.
      change[side] = sample[side];
    }
    origin[motorOf(unit, side)] = sample[side] - change[side] - counts[motorOf(unit, side)] * sign;
  }
  if (unit.sampleS > unit.adoptUntilS) unit.adoptUntilS = 0;
  unit.irregular = unit.adoptUntilS > 0;
  unit.restarted = false;
}

/** @inline */
function sampleMotors(unit: Unit, at: number, first: number): void {
  for (let side = 0; side < 2; side++) {
    const motor = first + side;
    change[side] = (getInt32(at + 4 * side) - origin[motor] - counts[motor] * MOTOR_SIGN[motor]) | 0;
  }
  if (unit.irregular) mendSample(unit);
  for (let side = 0; side < 2; side++) {
    const motor = first + side;
    counts[motor] += change[side] * MOTOR_SIGN[motor];
    speedCps[motor] = (change[side] * MOTOR_SIGN[motor]) / gapS;
  }
}

/** @inline */
function moveByMotors(first: number): void {
  advancePose(
    change[0] * FORWARD_M_PER_COUNT[first] + change[1] * FORWARD_M_PER_COUNT[first + 1],
    change[0] * (TURN_RAD_PER_COUNT[first] / 2) + change[1] * (TURN_RAD_PER_COUNT[first + 1] / 2),
  );
}

/**
 * `at` is where the reply to command 78 lies in the buffer. Up to two units get a copy each, with its constants folded.
 * @inline
 */
export function takeSample(unit: Unit, at: number, takenS: number): void {
  gapS = takenS - unit.sampleS;
  unit.sampleS = takenS;
  if (UNITS > 2) sampleMotors(unit, at, unit.firstMotor);
  else if (UNITS === 2 && unit.firstMotor) sampleMotors(unit, at, 2);
  else sampleMotors(unit, at, 0);
}

/**
 * Must follow each sample, before the next.
 * @inline
 */
export function moveBySample(unit: Unit): void {
  if (!HAS_ODOMETRY) return;
  if (UNITS > 2) moveByMotors(unit.firstMotor);
  else if (UNITS === 2 && unit.firstMotor) moveByMotors(2);
  else moveByMotors(0);
}
