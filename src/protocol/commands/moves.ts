import { U8 } from '../bytes.js';
import { always, during, read, write } from '../command.js';
import { SINCE_4_1_29, SINCE_4_3 } from '../eras.js';
import type { Field } from '../field.js';
import { BUFFERED, MOTION } from '../flags.js';
import { BOOLEAN, DUTY, SIGNED, UNSIGNED } from '../quantities.js';

const MOVE = MOTION | BUFFERED;

const QUEUE_DEPTH: Field<never, number | 'idle'> = {
  type: U8,
  toWire: () => NaN,
  fromWire: (raw) => (raw === 0x80 ? 'idle' : raw),
};

const DISTANCE = [always({ speedCps: SIGNED, distanceCounts: UNSIGNED, now: BOOLEAN })];
const DISTANCE_RAMPED = [always({ accelCps2: UNSIGNED, speedCps: SIGNED, distanceCounts: UNSIGNED, now: BOOLEAN })];
const POSITION = [
  always({ accelCps2: UNSIGNED, speedCps: UNSIGNED, decelCps2: UNSIGNED, positionCounts: SIGNED, now: BOOLEAN }),
];
const POSITION_ONLY = [during(SINCE_4_1_29, { positionCounts: SIGNED, now: BOOLEAN })];
const POSITION_AT_SPEED = [during(SINCE_4_1_29, { speedCps: UNSIGNED, positionCounts: SIGNED, now: BOOLEAN })];
const TRAVEL_SHARE = [during(SINCE_4_3, { share: DUTY, now: BOOLEAN })];

/** Moves M1 by a distance. The sign of the speed gives the direction. */
export const moveM1Distance = write(41, MOVE, DISTANCE);
/** Moves M2 by a distance. */
export const moveM2Distance = write(42, MOVE, DISTANCE);
/** Moves each motor by its distance. */
export const moveDistances = write(43, MOVE, [
  always({
    m1SpeedCps: SIGNED,
    m1DistanceCounts: UNSIGNED,
    m2SpeedCps: SIGNED,
    m2DistanceCounts: UNSIGNED,
    now: BOOLEAN,
  }),
]);

/** Moves M1 by a distance, with a ramp. */
export const moveM1DistanceRamped = write(44, MOVE, DISTANCE_RAMPED);
/** Moves M2 by a distance, with a ramp. */
export const moveM2DistanceRamped = write(45, MOVE, DISTANCE_RAMPED);
/** Moves each motor by its distance, at one acceleration. */
export const moveDistancesRamped = write(46, MOVE, [
  always({
    accelCps2: UNSIGNED,
    m1SpeedCps: SIGNED,
    m1DistanceCounts: UNSIGNED,
    m2SpeedCps: SIGNED,
    m2DistanceCounts: UNSIGNED,
    now: BOOLEAN,
  }),
]);
/** Moves each motor by its distance, at its own acceleration. */
export const moveDistancesRampedEach = write(51, MOVE, [
  always({
    m1AccelCps2: UNSIGNED,
    m1SpeedCps: SIGNED,
    m1DistanceCounts: UNSIGNED,
    m2AccelCps2: UNSIGNED,
    m2SpeedCps: SIGNED,
    m2DistanceCounts: UNSIGNED,
    now: BOOLEAN,
  }),
]);

/** Moves M1 to a position and holds it there. Needs position gains. */
export const moveM1ToPosition = write(65, MOVE, POSITION);
/** Moves M2 to a position and holds it there. */
export const moveM2ToPosition = write(66, MOVE, POSITION);
/** Moves each motor to its position and holds it there. */
export const moveToPositions = write(67, MOVE, [
  always({
    m1AccelCps2: UNSIGNED,
    m1SpeedCps: UNSIGNED,
    m1DecelCps2: UNSIGNED,
    m1PositionCounts: SIGNED,
    m2AccelCps2: UNSIGNED,
    m2SpeedCps: UNSIGNED,
    m2DecelCps2: UNSIGNED,
    m2PositionCounts: SIGNED,
    now: BOOLEAN,
  }),
]);

/** Moves M1 to a position, at the default speed and ramps. */
export const moveM1ToPositionByDefaults = write(119, MOVE, POSITION_ONLY);
/** Moves M2 to a position, at the default speed and ramps. */
export const moveM2ToPositionByDefaults = write(120, MOVE, POSITION_ONLY);
/** Moves each motor to its position, at the default speed and ramps. */
export const moveToPositionsByDefaults = write(121, MOVE, [
  during(SINCE_4_1_29, { m1PositionCounts: SIGNED, m2PositionCounts: SIGNED, now: BOOLEAN }),
]);

/** Moves M1 to a position at a speed, with the default ramps. */
export const moveM1ToPositionAtSpeed = write(122, MOVE, POSITION_AT_SPEED);
/** Moves M2 to a position at a speed, with the default ramps. */
export const moveM2ToPositionAtSpeed = write(123, MOVE, POSITION_AT_SPEED);
/** Moves each motor to its position at its speed, with the default ramps. */
export const moveToPositionsAtSpeeds = write(124, MOVE, [
  during(SINCE_4_1_29, {
    m1SpeedCps: UNSIGNED,
    m1PositionCounts: SIGNED,
    m2SpeedCps: UNSIGNED,
    m2PositionCounts: SIGNED,
    now: BOOLEAN,
  }),
]);

/** Moves M1 to a share of the travel set with its position gains. Unconfirmed: whether the low end is 0 or -1. */
export const moveM1ToShare = write(125, MOVE, TRAVEL_SHARE);
/** Moves M2 to a share of its travel. */
export const moveM2ToShare = write(126, MOVE, TRAVEL_SHARE);
/** Moves each motor to a share of its travel. */
export const moveToShares = write(127, MOVE, [during(SINCE_4_3, { m1Share: DUTY, m2Share: DUTY, now: BOOLEAN })]);

/** How many moves wait behind the running one. 0 means that the last is still running; `'idle'`, that it has ended. */
export const readQueueDepths = read(47, [always({ m1Waiting: QUEUE_DEPTH, m2Waiting: QUEUE_DEPTH })]);
