import { always, write } from '../command.js';
import { MOTION } from '../flags.js';
import { DUTY, DUTY_RAMP, SIGNED, UNSIGNED } from '../quantities.js';

const ONE_DUTY = [always({ duty: DUTY })];
const ONE_DUTY_RAMPED = [always({ duty: DUTY, rampPerS: DUTY_RAMP })];
const ONE_SPEED = [always({ speedCps: SIGNED })];
const ONE_SPEED_RAMPED = [always({ accelCps2: UNSIGNED, speedCps: SIGNED })];

/** Drives M1 open loop. */
export const driveM1Duty = write(32, MOTION, ONE_DUTY);
/** Drives M2 open loop. */
export const driveM2Duty = write(33, MOTION, ONE_DUTY);
/** Drives both motors open loop. Zeros stop them on every firmware. */
export const driveDuties = write(34, MOTION, [always({ m1Duty: DUTY, m2Duty: DUTY })]);

/** Ramps M1 to a duty. */
export const driveM1DutyRamped = write(52, MOTION, ONE_DUTY_RAMPED);
/** Ramps M2 to a duty. */
export const driveM2DutyRamped = write(53, MOTION, ONE_DUTY_RAMPED);
/** Ramps each motor to its duty. */
export const driveDutiesRamped = write(54, MOTION, [
  always({ m1Duty: DUTY, m1RampPerS: DUTY_RAMP, m2Duty: DUTY, m2RampPerS: DUTY_RAMP }),
]);

/** Drives M1 at a speed. Needs an encoder and velocity gains. */
export const driveM1Speed = write(35, MOTION, ONE_SPEED);
/** Drives M2 at a speed. */
export const driveM2Speed = write(36, MOTION, ONE_SPEED);
/** Drives each motor at its speed. */
export const driveSpeeds = write(37, MOTION, [always({ m1SpeedCps: SIGNED, m2SpeedCps: SIGNED })]);

/** Ramps M1 to a speed. */
export const driveM1SpeedRamped = write(38, MOTION, ONE_SPEED_RAMPED);
/** Ramps M2 to a speed. */
export const driveM2SpeedRamped = write(39, MOTION, ONE_SPEED_RAMPED);
/** Ramps both motors to their speeds at one acceleration. */
export const driveSpeedsRamped = write(40, MOTION, [
  always({ accelCps2: UNSIGNED, m1SpeedCps: SIGNED, m2SpeedCps: SIGNED }),
]);
/** Ramps each motor to its speed at its own acceleration. */
export const driveSpeedsRampedEach = write(50, MOTION, [
  always({ m1AccelCps2: UNSIGNED, m1SpeedCps: SIGNED, m2AccelCps2: UNSIGNED, m2SpeedCps: SIGNED }),
]);
