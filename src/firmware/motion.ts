// What each motor is asked to do, and the ramp towards it. Values are positive forwards; outputs apply inversion.
import { abs, clip } from './builtins.js';
import { dtS } from './clock.js';
import { DUTY_LIMIT, DUTY_RAMP_PER_S, HAS_PACKET, MOTORS, SPEED_LIMIT_CPS, SPEED_RAMP_CPS2 } from './settings.js';

export const DUTY = 0;
export const SPEED = 1;
/** The units run moves that were passed through to them, and nothing is streamed. */
export const DIRECT = 2;
export type Kind = typeof DUTY | typeof SPEED | typeof DIRECT;

export let kind: Kind = DUTY;
/** True while a command has yet to reach its target. */
export let ramping: boolean = false;
export const target: Float64Array = new Float64Array(MOTORS);
export const command: Float64Array = new Float64Array(MOTORS);

/** @inline */
function stepMotor(motor: number, ratePerS: number): void {
  const step = ratePerS * dtS;
  command[motor] = clip(target[motor], command[motor] - step, command[motor] + step);
  if (command[motor] !== target[motor]) ramping = true;
}

/** @inline */
export function ramp(): void {
  ramping = false;
  for (let motor = 0; motor < MOTORS; motor++) {
    stepMotor(motor, HAS_PACKET && kind ? SPEED_RAMP_CPS2[motor] : DUTY_RAMP_PER_S[motor]);
  }
}

/**
 * Motors without a value stop: they must not run on another motor's commands.
 * @inline
 */
export function setTargets(values: readonly number[]): void {
  for (let motor = 0; motor < MOTORS; motor++) {
    const limit = HAS_PACKET && kind ? SPEED_LIMIT_CPS[motor] : DUTY_LIMIT[motor];
    target[motor] = clip(values[motor] || 0, -limit, limit);
  }
  ramping = true;
}

/** `present` is what each motor is doing in the new kind's unit, so that the ramp carries on from there. */
export function changeKind(next: Kind, present: readonly number[]): void {
  kind = next;
  for (let motor = 0; motor < MOTORS; motor++) command[motor] = present[motor] || 0;
  setTargets([]);
}

export function rampToRest(): void {
  setTargets([]);
}

export function isAtRest(): boolean {
  let total = 0;
  for (let motor = 0; motor < MOTORS; motor++) total += abs(command[motor]) + abs(target[motor]);
  return !total && kind !== DIRECT;
}
