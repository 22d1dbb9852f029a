// Watches the feedback for what the unit itself does not stop for.
import { abs } from '../builtins.js';
import { tickS } from '../clock.js';
import { announce } from '../host/outbox.js';
import { command, kind, SPEED } from '../motion.js';
import {
  LOW_BATTERY_AFTER_S,
  LOW_BATTERY_DECIVOLTS,
  MOTORS,
  OVER_TEMPERATURE_DECIDEGREES,
  RUNAWAY_AFTER_S,
  RUNAWAY_MIN_CPS,
  STALL_AFTER_S,
  STALL_CENTIAMPS,
} from '../settings.js';
import { armed, raiseFault } from '../supervisor.js';
import { counts, speedCps } from './encoders.js';
import { appliedDuty, centiamps, speedAtDutyCps, STATUS_LOW_BATTERY } from './polls.js';
import { motorOf, units, type Unit } from './units.js';

const GUARD_PERIOD_S = 0.09;
/** A motor slower than this counts as still. */
const STILL_CPS = 50;
/** How long a unit has to come to rest after a stop, before motion under power is reported. */
const REST_S = 1.5;
/** No sound motor stands still at this duty. */
const WOUND_UP_DUTY = 0.5;

/** When each motor's trouble began; zero while it has none. */
const strayingSinceS: Float64Array = new Float64Array(MOTORS);
const stalledSinceS: Float64Array = new Float64Array(MOTORS);
const guardedCounts: Float64Array = new Float64Array(MOTORS);
let armedAtS: number = 0;

function motorFault(name: string, motor: number): void {
  const unit = units[motor >> 1];
  // A unit that coasts for lack of voltage does not follow its command either.
  if (unit.status & STATUS_LOW_BATTERY) raiseFault('low-battery', '' + unit.address);
  else raiseFault(name, 'motor ' + (motor + 1));
}

/** Under a slow command a frozen encoder shows only in the power that the unit winds up to. */
function isWoundUp(motor: number, count: number, duty: number): boolean {
  const frozen = count === guardedCounts[motor];
  guardedCounts[motor] = count;
  return frozen && abs(duty) > WOUND_UP_DUTY;
}

/** @inline */
function guardMotor(motor: number): void {
  if (STALL_AFTER_S) {
    if (abs(centiamps[motor]) < STALL_CENTIAMPS || abs(speedCps[motor]) > STILL_CPS) stalledSinceS[motor] = 0;
    else if (!stalledSinceS[motor]) stalledSinceS[motor] = tickS;
    else if (tickS - stalledSinceS[motor] >= STALL_AFTER_S) motorFault('stall', motor);
  }
  if (RUNAWAY_AFTER_S) {
    // A frozen encoder is off by the whole command, a reversed one by more. A motor that is merely flat out is not.
    const error = abs(speedCps[motor] - command[motor]);
    const follows = error < RUNAWAY_MIN_CPS || error < 0.9 * abs(command[motor]);
    if (kind !== SPEED || (follows && (speedAtDutyCps[motor] || !isWoundUp(motor, counts[motor], appliedDuty[motor]))))
      strayingSinceS[motor] = 0;
    else if (!strayingSinceS[motor]) strayingSinceS[motor] = tickS;
    else if (tickS - strayingSinceS[motor] >= RUNAWAY_AFTER_S && !stalledSinceS[motor]) motorFault('runaway', motor);
  }
}

/** @warm */
function guardStopped(unit: Unit): void {
  let moving = false;
  for (let side = 0; side < 2; side++) {
    strayingSinceS[motorOf(unit, side)] = stalledSinceS[motorOf(unit, side)] = 0;
    if (appliedDuty[motorOf(unit, side)] || abs(speedCps[motorOf(unit, side)]) > 4 * STILL_CPS) moving = true;
  }
  unit.lowSinceS = 0;
  moving = moving && tickS - armedAtS > REST_S;
  if (moving && !unit.moving) announce('warning still-moving ' + unit.address);
  unit.moving = moving;
}

/** @hot */
export function guard(unit: Unit): void {
  unit.guardDueS = tickS + GUARD_PERIOD_S;
  if (!armed) return guardStopped(unit);
  armedAtS = tickS;
  const first = motorOf(unit, 0);
  for (let side = 0; side < 2; side++) guardMotor(first + side);
  if (OVER_TEMPERATURE_DECIDEGREES && unit.temperatureDecidegrees >= OVER_TEMPERATURE_DECIDEGREES) {
    raiseFault('over-temperature', '' + unit.address);
  }
  if (LOW_BATTERY_AFTER_S) {
    const low = LOW_BATTERY_DECIVOLTS
      ? unit.batteryDecivolts < LOW_BATTERY_DECIVOLTS
      : unit.status & STATUS_LOW_BATTERY;
    if (!low) unit.lowSinceS = 0;
    else if (!unit.lowSinceS) unit.lowSinceS = tickS;
    else if (tickS - unit.lowSinceS >= LOW_BATTERY_AFTER_S) raiseFault('low-battery', '' + unit.address);
  }
}
