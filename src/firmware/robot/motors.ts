// Which motors there are, and what can be asked of them. Programs number them from 1, and the firmware from 0.
import { counts } from '../packet/encoders.js';
import { HAS_ODOMETRY, HAS_PACKET, MOTORS } from '../settings.js';
import { output } from '../supervisor.js';
import { checkRange, robotError } from './errors.js';

export const ALL_MOTORS = (1 << MOTORS) - 1;

/** Whether encoders, currents, the battery and the temperature can be read: only in packet mode. */
export function hasFeedback(): boolean {
  return HAS_PACKET && !!output.measure;
}

export function requireFeedback(): void {
  if (!hasFeedback()) throw robotError('no-feedback', output.name + ' mode reads nothing back; use packet mode');
}

export function requireOdometry(): void {
  requireFeedback();
  if (!HAS_ODOMETRY) throw robotError('no-geometry', 'robot.json needs "drive"');
}

/** The index of one of `count` things that are numbered from 1. */
export function indexOf(number: number, count: number, name: string): number {
  return checkRange(number, 1, number % 1 ? 0 : count, name) - 1;
}

export function motorIndex(motor: number): number {
  requireFeedback();
  return indexOf(motor, MOTORS, 'motor');
}

/** A variable index would keep the build from turning the firmware's arrays into plain variables. */
export function countsOf(index: number): number {
  let found = 0;
  for (let motor = 0; motor < MOTORS; motor++) if (motor === index) found = counts[motor];
  return found;
}
