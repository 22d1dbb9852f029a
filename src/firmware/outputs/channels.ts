// RC and analog both put a value from -1 to 1 on each of S1 and S2.
import { later, now } from '../builtins.js';
import { command } from '../motion.js';
import { MOTOR_SIGN } from '../settings.js';
import type { Done } from './output.js';

let learntS: number = 0;

/**
 * M1, or the throttle when the unit mixes.
 * @inline
 */
export function firstChannel(mixed: boolean): number {
  return mixed ? (command[0] * MOTOR_SIGN[0] + command[1] * MOTOR_SIGN[1]) / 2 : command[0] * MOTOR_SIGN[0];
}

/**
 * M2, or the steering when the unit mixes.
 * @inline
 */
export function secondChannel(mixed: boolean): number {
  return mixed ? (command[0] * MOTOR_SIGN[0] - command[1] * MOTOR_SIGN[1]) / 2 : command[1] * MOTOR_SIGN[1];
}

/** The unit takes what it sees in its first second for the centre. */
export function holdNeutral(holdS: number): void {
  learntS = now() + holdS;
}

export function afterNeutral(done: Done): void {
  if (now() < learntS) later(done, (learntS - now()) * 1000);
  else done();
}
