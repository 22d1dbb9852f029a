import type { Controller } from './controller.js';
import { FULL_DUTY, TICK_HZ } from './numbers.js';

type Reading = (controller: Controller) => number[];
type MotorReading = (controller: Controller, side: number) => number;

const count: MotorReading = (c, side) => c.channels[side].counter.count;
const flags: MotorReading = (c, side) => c.channels[side].counter.takeFlags();
const backward: MotorReading = (c, side) => Number(c.channels[side].counter.backward);
const speed: MotorReading = (c, side) => c.channels[side].counter.speedCps();
const rawSpeed: MotorReading = (c, side) => c.channels[side].counter.speedCps(1);
const averageSpeed: MotorReading = (c, side) => c.channels[side].counter.speedCps(TICK_HZ);
const duty: MotorReading = (c, side) => c.hardware.motors[side].duty * c.polarity(side) * FULL_DUTY;
const speedError: MotorReading = (c, side) => Math.min(Math.abs(c.channels[side].speedErrorCps), 0x7fff);
const positionError: MotorReading = (c, side) => Math.min(Math.abs(c.channels[side].positionErrorCounts), 0x7fff);

/** Positive while the motor draws power, whichever way it turns; negative while it brakes. */
const current: MotorReading = (c, side) => {
  const motor = c.hardware.motors[side];
  if (Math.abs(motor.duty) * FULL_DUTY < c.settings.motors[side].blankingShare) return 0;
  return motor.currentA * Math.sign(motor.duty || motor.speedCps) * 100;
};

function both(reading: MotorReading): Reading {
  return (c) => [reading(c, 0), reading(c, 1)];
}

function one(side: number, ...readings: MotorReading[]): Reading {
  return (c) => readings.map((reading) => reading(c, side));
}

const batteries: Reading = (c) => [c.mainVolts * 10, c.logicVolts * 10];
const temperatures: Reading = (c) => [c.hardware.temperatureC * 10, c.hardware.temperature2C * 10];

/** The commands that report measurements. */
export const READINGS: Record<number, Reading | undefined> = {
  16: one(0, count, flags),
  17: one(1, count, flags),
  18: one(0, speed, backward),
  19: one(1, speed, backward),
  24: (c) => [batteries(c)[0]],
  25: (c) => [batteries(c)[1]],
  30: one(0, rawSpeed, backward),
  31: one(1, rawSpeed, backward),
  47: both((c, side) => c.channels[side].queueDepth),
  48: both(duty),
  49: both(current),
  73: (c) => [
    (c.ticks * 20000) / TICK_HZ,
    c.status,
    ...temperatures(c),
    ...batteries(c),
    ...[duty, current, count, speed, rawSpeed, speedError, positionError].flatMap((reading) => both(reading)(c)),
  ],
  78: both(count),
  79: both(rawSpeed),
  82: (c) => [temperatures(c)[0]],
  83: (c) => [temperatures(c)[1]],
  90: (c) => [c.status],
  108: both(averageSpeed),
  111: both(speedError),
  114: both(positionError),
};

/** Numbers that belonged to the CTRL pins before 4.3. */
export const NEW_READINGS: Record<number, Reading | undefined> = {
  100: batteries,
  101: temperatures,
  103: both(flags),
};
