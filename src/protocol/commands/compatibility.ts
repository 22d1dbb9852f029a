import { U8 } from '../bytes.js';
import { during, write } from '../command.js';
import { BEFORE_4_3 } from '../eras.js';
import { scaled, within, type Field } from '../field.js';
import { MOTION } from '../flags.js';

const ONE_WAY = scaled(U8, 127, 0, 1);

/** 64 is stop, which leaves 64 steps backward and 63 forward. */
const EITHER_WAY: Field<number> = {
  type: U8,
  min: -1,
  max: 1,
  toWire: (value) => (within(value, -1, 1) ? Math.round(64 + value * (value < 0 ? 64 : 63)) : NaN),
  fromWire: (raw) => (raw - 64) / (raw < 64 ? 64 : 63),
};

const VOLTS_ABOVE_SIX: Field<number> = {
  type: U8,
  min: 6,
  max: 34,
  toWire: (volts) => (within(volts, 6, 34) ? Math.round((volts - 6) * 5) : NaN),
  fromWire: (raw) => raw / 5 + 6,
};

const DUTY_ONE_WAY = [during(BEFORE_4_3, { duty: ONE_WAY })];
const DUTY_EITHER_WAY = [during(BEFORE_4_3, { duty: EITHER_WAY })];
const TURN_ONE_WAY = [during(BEFORE_4_3, { turn: ONE_WAY })];
const LOWER_LIMIT = [during(BEFORE_4_3, { volts: VOLTS_ABOVE_SIX })];
const UPPER_LIMIT = [during(BEFORE_4_3, { volts: scaled(U8, 5.12, 6, 34) })];

/** Drives M1 forward, in 127 steps. */
export const driveM1Forward = write(0, MOTION, DUTY_ONE_WAY);
/** Drives M1 backward, in 127 steps. */
export const driveM1Backward = write(1, MOTION, DUTY_ONE_WAY);
/** Drives M2 forward, in 127 steps. */
export const driveM2Forward = write(4, MOTION, DUTY_ONE_WAY);
/** Drives M2 backward, in 127 steps. */
export const driveM2Backward = write(5, MOTION, DUTY_ONE_WAY);
/** Drives M1 either way, in 7 bits. */
export const driveM1Coarse = write(6, MOTION, DUTY_EITHER_WAY);
/** Drives M2 either way, in 7 bits. */
export const driveM2Coarse = write(7, MOTION, DUTY_EITHER_WAY);

/** Mixed drive forward. Nothing moves until the unit has had both a drive and a turn. */
export const driveMixedForward = write(8, MOTION, DUTY_ONE_WAY);
/** Mixed drive backward. */
export const driveMixedBackward = write(9, MOTION, DUTY_ONE_WAY);
/** Mixed turn to the right. */
export const turnMixedRight = write(10, MOTION, TURN_ONE_WAY);
/** Mixed turn to the left. */
export const turnMixedLeft = write(11, MOTION, TURN_ONE_WAY);
/** Mixed drive either way, in 7 bits. */
export const driveMixed = write(12, MOTION, DUTY_EITHER_WAY);
/** Mixed turn either way, in 7 bits. Right is positive. */
export const turnMixed = write(13, MOTION, [during(BEFORE_4_3, { turn: EITHER_WAY })]);

/** Sets the main battery's lower limit, in steps of 0.2 V. Prefer `setMainBatteryLimits`. */
export const setMainBatteryMinimum = write(2, 0, LOWER_LIMIT);
/** Sets the main battery's upper limit, in steps of about 0.2 V. Prefer `setMainBatteryLimits`. */
export const setMainBatteryMaximum = write(3, 0, UPPER_LIMIT);
/** Sets the logic battery's lower limit, in steps of 0.2 V. Prefer `setLogicBatteryLimits`. */
export const setLogicBatteryMinimum = write(26, 0, LOWER_LIMIT);
/** Sets the logic battery's upper limit, in steps of about 0.2 V. Prefer `setLogicBatteryLimits`. */
export const setLogicBatteryMaximum = write(27, 0, UPPER_LIMIT);
