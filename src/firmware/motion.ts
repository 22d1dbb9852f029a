// What each motor is asked to do, and the ramp towards it. Values are positive forwards; outputs apply inversion.
import { abs, clip } from './builtins.js';
import { dtS } from './clock.js';
import {
  DUTY_LIMIT,
  DUTY_RAMP_PER_S,
  HAS_PACKET,
  MOTORS,
  SAME_RAMPS,
  SPEED_LIMIT_CPS,
  SPEED_RAMP_CPS2,
} from './settings.js';

export const DUTY = 0;
export const SPEED = 1;
/** The units run moves that were passed through to them, and nothing is streamed. */
export const DIRECT = 2;
export type Kind = typeof DUTY | typeof SPEED | typeof DIRECT;

export let kind: Kind = DUTY;
/** True while a command has yet to reach its target. */
export let ramping: boolean = false;
/** Whether this tick has moved the commands. */
export let changed: boolean = false;
// The build makes a variable of each element, which is much quicker, as long as every index folds to a constant.
export const target: Float64Array = new Float64Array(MOTORS);
export const command: Float64Array = new Float64Array(MOTORS);

/** @inline */
function stepMotor(motor: number, step: number): void {
  command[motor] = clip(target[motor], command[motor] - step, command[motor] + step);
}

/** @inline */
function stepOf(motor: number): number {
  return (HAS_PACKET && kind ? SPEED_RAMP_CPS2[motor] : DUTY_RAMP_PER_S[motor]) * dtS;
}

/** @hot */
function anyRamping(): boolean {
  let any = false;
  for (let motor = 0; motor < MOTORS; motor++) any = any || command[motor] !== target[motor];
  return any;
}

/** @inline */
function stepMotors(): void {
  const sharedStep = SAME_RAMPS ? stepOf(0) : 0;
  for (let motor = 0; motor < MOTORS; motor++) stepMotor(motor, SAME_RAMPS ? sharedStep : stepOf(motor));
  ramping = command[0] !== target[0] || command[1] !== target[1] || (MOTORS > 2 && anyRamping());
}

/** @inline */
export function ramp(): void {
  if ((changed = ramping)) stepMotors();
}

/**
 * Motors without a value stop: they must not run on another motor's commands.
 * @warm
 */
export function setTargets(values: readonly number[]): void {
  for (let motor = 0; motor < MOTORS; motor++) {
    const limit = HAS_PACKET && kind ? SPEED_LIMIT_CPS[motor] : DUTY_LIMIT[motor];
    target[motor] = clip(values[motor] || 0, -limit, limit);
  }
  ramping = true;
}

/**
 * The same for a full set of values, each known to be within the motor's range.
 * @inline
 */
export function setCheckedTargets(values: Float64Array, asSpeed: boolean): void {
  for (let motor = 0; motor < MOTORS; motor++) {
    const limit = asSpeed ? SPEED_LIMIT_CPS[motor] : DUTY_LIMIT[motor];
    target[motor] = DUTY_LIMIT[motor] < 1 ? clip(values[motor], -limit, limit) : values[motor];
  }
  ramping = true;
}

/**
 * `present` is what each motor is doing in the new kind's unit, so that the ramp carries on from there. Targets must
 * follow.
 */
export function changeKind(next: Kind, present: readonly number[]): void {
  kind = next;
  for (let motor = 0; motor < MOTORS; motor++) command[motor] = present[motor];
}

export function rampToRest(): void {
  for (let motor = 0; motor < MOTORS; motor++) target[motor] = 0;
  ramping = true;
}

/** Zero duty, with no ramp. */
export function zeroMotion(): void {
  kind = DUTY;
  for (let motor = 0; motor < MOTORS; motor++) command[motor] = 0;
  rampToRest();
}

export function isAtRest(): boolean {
  let total = 0;
  for (let motor = 0; motor < MOTORS; motor++) total += abs(command[motor]) + abs(target[motor]);
  return !total && kind !== DIRECT;
}
