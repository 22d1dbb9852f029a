// The latest samples, in real units and positive forwards. None of these waits for a unit.
import { now } from '../builtins.js';
import { headingRad, xM, yM } from '../odometry.js';
import { speedCps as speeds } from '../packet/encoders.js';
import { centiamps } from '../packet/polls.js';
import { units, type Unit } from '../packet/units.js';
import { FORWARD_M_PER_COUNT, MOTOR_SIGN, MOTORS, TURN_RAD_PER_COUNT, UNITS } from '../settings.js';
import { checkRange } from './errors.js';
import { countsOf, indexOf, motorIndex, requireFeedback, requireOdometry } from './motors.js';

const FAR = 1e9;

/** x is forwards and y to the left of where the robot booted. The heading counts anticlockwise and does not wrap. */
export interface Pose {
  xM: number;
  yM: number;
  headingRad: number;
}

export interface Velocity {
  speedMps: number;
  turnRadPerS: number;
}

/** Where the odometry's own origin lies, in the program's frame. */
let origin: Pose | undefined;

/** By odometry. It carries on through a counter wrap, a unit's restart and from one run to the next. */
export function pose(): Pose {
  requireOdometry();
  if (!origin) return { xM, yM, headingRad };
  const cos = Math.cos(origin.headingRad);
  const sin = Math.sin(origin.headingRad);
  return {
    xM: origin.xM + xM * cos - yM * sin,
    yM: origin.yM + xM * sin + yM * cos,
    headingRad: origin.headingRad + headingRad,
  };
}

/** Says where the robot is now, by default at the origin. The pose that the host sees is not changed. */
export function setPose(here: Partial<Pose> = {}): void {
  const x = checkRange(here.xM ?? 0, -FAR, FAR, 'xM');
  const y = checkRange(here.yM ?? 0, -FAR, FAR, 'yM');
  origin = { xM: 0, yM: 0, headingRad: checkRange(here.headingRad ?? 0, -FAR, FAR, 'headingRad') - headingRad };
  const turned = pose();
  origin.xM = x - turned.xM;
  origin.yM = y - turned.yM;
}

export function velocity(): Velocity {
  requireOdometry();
  const result = { speedMps: 0, turnRadPerS: 0 };
  for (let motor = 0; motor < MOTORS; motor++) {
    result.speedMps += speeds[motor] * (MOTOR_SIGN[motor] * FORWARD_M_PER_COUNT[motor]);
    result.turnRadPerS += speeds[motor] * (MOTOR_SIGN[motor] * TURN_RAD_PER_COUNT[motor]);
  }
  return result;
}

/** Motors are numbered from 1, in the config's order. */
export function counts(motor: number): number {
  return countsOf(motorIndex(motor));
}

export function speedCps(motor: number): number {
  const index = motorIndex(motor);
  let found = 0;
  for (let each = 0; each < MOTORS; each++) if (each === index) found = speeds[each];
  return found;
}

/** Positive while the motor draws power, whichever way it turns, and negative while it brakes. */
export function currentA(motor: number): number {
  const index = motorIndex(motor);
  let found = 0;
  for (let each = 0; each < MOTORS; each++) if (each === index) found = centiamps[each];
  return found / 100;
}

function unitAt(unit: number): Unit {
  requireFeedback();
  return units[indexOf(unit, UNITS, 'unit')];
}

/** Units are numbered from 1, in the config's order. */
export function batteryV(unit: number = 1): number {
  return unitAt(unit).batteryDecivolts / 10;
}

export function temperatureC(unit: number = 1): number {
  return unitAt(unit).temperatureDecidegrees / 10;
}

/** The board's clock, for measuring intervals. */
export function timeMs(): number {
  return now() * 1000;
}
