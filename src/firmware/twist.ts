import { abs } from './builtins.js';
import { DUTY, SPEED } from './motion.js';
import {
  COUNTS_PER_M,
  DUTY_LIMIT,
  DUTY_PER_MPS,
  HALF_TRACK_M,
  HAS_PACKET,
  MOTOR_SIDE,
  MOTORS,
  SPEED_LIMIT_CPS,
} from './settings.js';
import { drive, output } from './supervisor.js';

const wheels: number[] = [];

/**
 * Closed loop where there is feedback, otherwise by the config's top speed. Beyond a motor's limit all wheels slow
 * down together, so that the robot keeps to its curve.
 * @warm
 */
export function driveTwist(speedMps: number, turnRadPerS: number): string | undefined {
  const closedLoop = HAS_PACKET && !!output.measure;
  const perMps = closedLoop ? COUNTS_PER_M : DUTY_PER_MPS;
  if (!perMps) return 'no-geometry';
  let excess = 1;
  for (let motor = 0; motor < MOTORS; motor++) {
    wheels[motor] = MOTOR_SIDE[motor] && (speedMps + turnRadPerS * (MOTOR_SIDE[motor] * HALF_TRACK_M)) * perMps;
    const share = abs(wheels[motor]) / (closedLoop ? SPEED_LIMIT_CPS[motor] : DUTY_LIMIT[motor]);
    if (share > excess) excess = share;
  }
  if (excess > 1) for (let motor = 0; motor < MOTORS; motor++) wheels[motor] /= excess;
  return drive(closedLoop ? SPEED : DUTY, wheels);
}
