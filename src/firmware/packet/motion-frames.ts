import { tickS } from '../clock.js';
import { command, isAtRest, kind } from '../motion.js';
import { IDLE_AFTER_S, MOTOR_SIGN } from '../settings.js';
import { armed } from '../supervisor.js';
import { DRIVE_DUTY, DRIVE_SPEED, dutyFrame, seal, speedFrame } from './frames.js';
import { motorOf, type Unit } from './units.js';
import { transmit } from './wire.js';

const FULL_DUTY = 32767;

let movedS: number = 0;

/** @inline */
export function noteMovement(): void {
  if (IDLE_AFTER_S && !isAtRest()) movedS = tickS;
}

/** @inline */
function isDriving(): boolean {
  return IDLE_AFTER_S ? armed && tickS - movedS <= IDLE_AFTER_S : armed;
}

/** @hot */
function sendDuty(unit: Unit): void {
  if (!isDriving()) return transmit(unit.stopFrame, 9);
  seal(
    (unit.address << 8) | DRIVE_DUTY,
    command[motorOf(unit, 0)] * (FULL_DUTY * MOTOR_SIGN[motorOf(unit, 0)]),
    command[motorOf(unit, 1)] * (FULL_DUTY * MOTOR_SIGN[motorOf(unit, 1)]),
  );
  transmit(dutyFrame, 9);
}

/**
 * One frame with the commands of both motors, or a stop when disarmed or idle.
 * @inline
 */
export function sendMotion(unit: Unit, address: number): void {
  if (kind && isDriving()) {
    seal(
      (address << 8) | DRIVE_SPEED,
      command[motorOf(unit, 0)] * MOTOR_SIGN[motorOf(unit, 0)],
      command[motorOf(unit, 1)] * MOTOR_SIGN[motorOf(unit, 1)],
    );
    transmit(speedFrame, 13);
  } else sendDuty(unit);
}
