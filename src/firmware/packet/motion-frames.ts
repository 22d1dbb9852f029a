import { tickS } from '../clock.js';
import { command, isAtRest, kind } from '../motion.js';
import { ADDRESSES, IDLE_AFTER_S, MOTOR_SIGN, RIG } from '../settings.js';
import { armed } from '../supervisor.js';
import { DRIVE_DUTY, DRIVE_SPEED, dutyFrame, seal, speedFrame } from './frames.js';
import { motorOf, units, type Unit } from './units.js';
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
  const first = motorOf(unit, 0);
  seal(
    (unit.address << 8) | DRIVE_DUTY,
    command[first] * (FULL_DUTY * MOTOR_SIGN[first]),
    command[first + 1] * (FULL_DUTY * MOTOR_SIGN[first + 1]),
  );
  transmit(dutyFrame, 9);
}

/**
 * One frame with the commands of both motors of the unit at `index`, or a stop when disarmed or idle.
 * @inline
 */
export function sendMotion(index: number): void {
  if (kind && isDriving()) {
    const first = 2 * index;
    seal(
      ((RIG ? units[index].address : ADDRESSES[index]) << 8) | DRIVE_SPEED,
      command[first] * MOTOR_SIGN[first],
      command[first + 1] * MOTOR_SIGN[first + 1],
    );
    transmit(speedFrame, 13);
  } else sendDuty(units[index]);
}
