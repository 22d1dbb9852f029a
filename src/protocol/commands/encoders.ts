import { S32, U8 } from '../bytes.js';
import { always, during, read, write } from '../command.js';
import { CTRL_LEVELS, newer, SINCE_4_1_29 } from '../eras.js';
import { bits, type Field } from '../field.js';
import { DISRUPTS, SETS_COUNTS } from '../flags.js';
import { BOOLEAN, SIGNED } from '../quantities.js';

const FLAGS = bits(U8, ['underflow', 'backward', 'overflow']);
const MODE = bits(U8, ['absolute', '', '', '', '', 'reverse-motor', 'reverse-encoder', 'use-in-rc-and-analog']);

/** Sources differ on whether the speed is signed or a magnitude, so the direction byte after it has the last word. */
const DIRECTED_SPEED: Field<never, number> = {
  type: S32,
  toWire: () => NaN,
  fromWire: (raw, all) => (all[1] && raw > 0 ? -raw : raw),
};

const ONE_ENCODER = [always({ counts: SIGNED, flags: FLAGS })];
const ONE_SPEED = [always({ speedCps: DIRECTED_SPEED, backward: BOOLEAN })];
const BOTH_SPEEDS = { m1SpeedCps: SIGNED, m2SpeedCps: SIGNED };

/** M1's count, which wraps at 32 bits. An absolute encoder gives 0 to 2047. Reading clears under- and overflow. */
export const readM1Encoder = read(16, ONE_ENCODER);
/** M2's count. */
export const readM2Encoder = read(17, ONE_ENCODER);
/** Both counts. */
export const readEncoders = read(78, [always({ m1Counts: SIGNED, m2Counts: SIGNED })]);
/** The flags of both encoders. */
export const readEncoderFlags = read(103, [during(newer(CTRL_LEVELS), { m1Flags: FLAGS, m2Flags: FLAGS })]);

/** M1's filtered speed, signed. */
export const readM1Speed = read(18, ONE_SPEED);
/** M2's filtered speed, signed. */
export const readM2Speed = read(19, ONE_SPEED);
/** Both speeds, averaged over a second. */
export const readSpeeds = read(108, [during(SINCE_4_1_29, BOTH_SPEEDS)]);
/** M1's speed over the latest 1/300 s, signed. */
export const readM1RawSpeed = read(30, ONE_SPEED);
/** M2's speed over the latest 1/300 s, signed. */
export const readM2RawSpeed = read(31, ONE_SPEED);
/** Both speeds over the latest 1/300 s. */
export const readRawSpeeds = read(79, [always(BOTH_SPEEDS)]);

/** Zeroes both quadrature counts. */
export const resetEncoders = write(20, SETS_COUNTS, [always({})]);
/** Sets M1's quadrature count. */
export const setM1Encoder = write(22, SETS_COUNTS, [always({ counts: SIGNED })]);
/** Sets M2's quadrature count. */
export const setM2Encoder = write(23, SETS_COUNTS, [always({ counts: SIGNED })]);

/** The kind and direction of each encoder. An empty list is a plain quadrature encoder. */
export const readEncoderModes = read(91, [always({ m1Mode: MODE, m2Mode: MODE })]);
/** Sets M1's encoder mode. Only the manual for 4.1.34 lists the two reversals. */
export const setM1EncoderMode = write(92, SETS_COUNTS | DISRUPTS, [always({ mode: MODE })]);
/** Sets M2's encoder mode. */
export const setM2EncoderMode = write(93, SETS_COUNTS | DISRUPTS, [always({ mode: MODE })]);
