import { U32 } from '../bytes.js';
import { always, during, read, write } from '../command.js';
import { newer, OLD_RAMP_READ, older, RAMPS, SINCE_4_1_29 } from '../eras.js';
import { scaled } from '../field.js';
import { DISRUPTS } from '../flags.js';
import { SHARE, SIGNED, UNSIGNED } from '../quantities.js';

const VELOCITY_GAIN = scaled(U32, 65536, 0, 65535);
const DEFAULT_RAMP = scaled(U32, 32767, 0, 131076);
const POSITION_GAIN = scaled(U32, 1024, 0, 4194303);

// Gains are written D, P, I but read P, I, D.
const VELOCITY_WRITE = [always({ d: VELOCITY_GAIN, p: VELOCITY_GAIN, i: VELOCITY_GAIN, maxSpeedCps: UNSIGNED })];
const VELOCITY_READ = [always({ p: VELOCITY_GAIN, i: VELOCITY_GAIN, d: VELOCITY_GAIN, maxSpeedCps: UNSIGNED })];
const POSITION_WRITE = [
  always({
    d: POSITION_GAIN,
    p: POSITION_GAIN,
    i: POSITION_GAIN,
    maxI: UNSIGNED,
    deadzoneCounts: UNSIGNED,
    minCounts: SIGNED,
    maxCounts: SIGNED,
  }),
];
const POSITION_READ = [
  always({
    p: POSITION_GAIN,
    i: POSITION_GAIN,
    d: POSITION_GAIN,
    maxI: UNSIGNED,
    deadzoneCounts: UNSIGNED,
    minCounts: SIGNED,
    maxCounts: SIGNED,
  }),
];
const ONE_RAMP = [
  during(newer(RAMPS), { accelPerS: DEFAULT_RAMP, decelPerS: DEFAULT_RAMP }),
  during(older(RAMPS), { accelPerS: DEFAULT_RAMP }),
] as const;

/** Sets M1's velocity gains. `maxSpeedCps` is the speed at full power, the manual's QPPS. */
export const setM1VelocityPid = write(28, 0, VELOCITY_WRITE);
/** Sets M2's velocity gains. */
export const setM2VelocityPid = write(29, 0, VELOCITY_WRITE);
/** M1's velocity gains. */
export const readM1VelocityPid = read(55, VELOCITY_READ);
/** M2's velocity gains. */
export const readM2VelocityPid = read(56, VELOCITY_READ);

/** Sets M1's position gains and the ends of its travel. */
export const setM1PositionPid = write(61, 0, POSITION_WRITE);
/** Sets M2's position gains and the ends of its travel. */
export const setM2PositionPid = write(62, 0, POSITION_WRITE);
/** M1's position gains and the ends of its travel. */
export const readM1PositionPid = read(63, POSITION_READ);
/** M2's position gains and the ends of its travel. */
export const readM2PositionPid = read(64, POSITION_READ);

/** The default duty ramps. Their unit is unconfirmed. */
export const readDefaultRamps = read(81, [
  during(newer(RAMPS), {
    m1AccelPerS: DEFAULT_RAMP,
    m1DecelPerS: DEFAULT_RAMP,
    m2AccelPerS: DEFAULT_RAMP,
    m2DecelPerS: DEFAULT_RAMP,
  }),
  during(OLD_RAMP_READ, { m1AccelPerS: DEFAULT_RAMP, m2AccelPerS: DEFAULT_RAMP }),
]);
/** Sets M1's ramp for duty commands, standard serial, RC and analog. It slows stops too. Its unit is unconfirmed. */
export const setM1DefaultRamp = write(68, DISRUPTS, ONE_RAMP, {
  read: readDefaultRamps,
  offset: 0,
  names: ['decelPerS'],
});
/** Sets M2's default ramp. */
export const setM2DefaultRamp = write(69, DISRUPTS, ONE_RAMP, {
  read: readDefaultRamps,
  offset: 2,
  names: ['decelPerS'],
});

/** Sets M1's speed for position moves that carry none, as a share of its top speed. */
export const setM1DefaultSpeed = write(70, 0, [during(SINCE_4_1_29, { share: SHARE })]);
/** Sets M2's speed for position moves that carry none. */
export const setM2DefaultSpeed = write(71, 0, [during(SINCE_4_1_29, { share: SHARE })]);
/** The default speeds. */
export const readDefaultSpeeds = read(72, [during(SINCE_4_1_29, { m1Share: SHARE, m2Share: SHARE })]);
