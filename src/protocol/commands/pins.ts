import { U16, U8 } from '../bytes.js';
import { during, read, write } from '../command.js';
import { BEFORE_4_1_29, CTRL_LEVELS, CTRL_MODES, newer, older, PINS, SHAPING } from '../eras.js';
import { choice, scaled } from '../field.js';
import { DISRUPTS } from '../flags.js';
import { CTRL_C, S3_A, S3_B, S3_C, S4_A, S4_B, S4_C } from '../pin-functions.js';
import { SHARE, UNSIGNED_16 } from '../quantities.js';
import { V4_1_29 } from '../version.js';

const CTRL_MODE = choice(U8, { off: 0, user: 1, 'voltage-clamp': 2, brake: 3 });
const CTRL_LEVEL = scaled(U16, 65535, 0, 1);
const DEADBAND = scaled(U8, 1000, 0, 0.25);

const FUNCTIONS = [
  during(newer(PINS), { s3: S3_C, s4: S4_C, s5: S4_C, ctrl1: CTRL_C, ctrl2: CTRL_C }),
  during(older(PINS, V4_1_29), { s3: S3_B, s4: S4_B, s5: S4_B }),
  during(BEFORE_4_1_29, { s3: S3_A, s4: S4_A, s5: S4_A }),
] as const;
const BOTH_CTRL_MODES = [during(older(CTRL_MODES), { ctrl1: CTRL_MODE, ctrl2: CTRL_MODE })];
const AUXILIARY = [
  during(newer(CTRL_LEVELS), { s3Duty: SHARE, s4Duty: SHARE, s5Duty: SHARE, ctrl1Duty: SHARE, ctrl2Duty: SHARE }),
];
const DEADBANDS = [during(older(SHAPING), { reverseShare: DEADBAND, forwardShare: DEADBAND })];
const INPUT_SHAPING = [
  during(newer(SHAPING), {
    s1ReverseDeadband: DEADBAND,
    s1ForwardDeadband: DEADBAND,
    s1ReverseLimit: UNSIGNED_16,
    s1ForwardLimit: UNSIGNED_16,
    s1Centre: UNSIGNED_16,
    s1Min: UNSIGNED_16,
    s1Max: UNSIGNED_16,
    s2ReverseDeadband: DEADBAND,
    s2ForwardDeadband: DEADBAND,
    s2ReverseLimit: UNSIGNED_16,
    s2ForwardLimit: UNSIGNED_16,
    s2Centre: UNSIGNED_16,
    s2Min: UNSIGNED_16,
    s2Max: UNSIGNED_16,
  }),
];

/** What each pin does. */
export const readPinFunctions = read(75, FUNCTIONS);
/** Sets what pins do. `estop` stops while the pin is low; `estop-latching`, until the unit restarts. */
export const setPinFunctions = write(74, DISRUPTS, FUNCTIONS, {
  read: readPinFunctions,
  offset: 0,
  names: ['s3', 's4', 's5', 'ctrl1', 'ctrl2'],
});

/** What CTRL1 and CTRL2 do, on models that have them. */
export const readCtrlModes = read(101, BOTH_CTRL_MODES);
/** Sets what CTRL1 and CTRL2 do. The frame is unconfirmed. From 4.3, use `setPinFunctions`. */
export const setCtrlModes = write(100, DISRUPTS, BOTH_CTRL_MODES);
/** The output of CTRL1 and CTRL2. */
export const readCtrlDuties = read(104, [during(older(CTRL_LEVELS), { ctrl1Duty: CTRL_LEVEL, ctrl2Duty: CTRL_LEVEL })]);
/** Sets the output of CTRL1 in its `user` mode. */
export const setCtrl1Duty = write(102, 0, [during(older(CTRL_LEVELS), { duty: CTRL_LEVEL })]);
/** Sets the output of CTRL2 in its `user` mode. */
export const setCtrl2Duty = write(103, 0, [during(older(CTRL_LEVELS), { duty: CTRL_LEVEL })]);

/** The duty of each auxiliary pin. */
export const readAuxiliaryDuties = read(104, AUXILIARY);
/** Sets the duty of `user` pins. On a home input it is the speed of automatic homing. */
export const setAuxiliaryDuties = write(102, 0, AUXILIARY, {
  read: readAuxiliaryDuties,
  offset: 0,
  names: ['s3Duty', 's4Duty', 's5Duty', 'ctrl1Duty', 'ctrl2Duty'],
});

/** The RC and analog deadband, as shares of the input's span. */
export const readDeadband = read(77, DEADBANDS);
/** Sets the RC and analog deadband. From 4.3, use `setInputShaping`. */
export const setDeadband = write(76, 0, DEADBANDS);
/** The RC and analog input shaping. */
export const readInputShaping = read(77, INPUT_SHAPING);
/** Sets the input shaping. Centre, min and max are in µs for RC and 0 to 2047 for analog; the limits are raw. */
export const setInputShaping = write(76, 0, INPUT_SHAPING);
