import { configWord } from './config-word.js';
import type { Generation } from './generation.js';
import { FULL_DUTY, type Pair } from './numbers.js';

/** Deadbands are in 0.1 %. The rest are in µs (RC) or ADC counts (analog), and 0 leaves the mode's own value. */
export interface InputShape {
  reverseDeadband: number;
  forwardDeadband: number;
  reverseLimit: number;
  forwardLimit: number;
  centre: number;
  min: number;
  max: number;
}

export interface MotorSettings {
  /** Gains × 65536. */
  velocity: { p: number; i: number; d: number; qpps: number };
  /** Gains × 1024. */
  position: { p: number; i: number; d: number; maxI: number; deadzone: number; min: number; max: number };
  /** Duty counts a second, or counts/s² in a position move; 0 is at once. */
  defaultAccel: number;
  defaultDecel: number;
  defaultSpeedShare: number;
  encoderMode: number;
  maxCurrent10mA: number;
  minCurrent10mA: number;
  speedErrorLimit: number;
  positionErrorLimit: number;
  homingShare: number;
  homingTimeoutTicks: number;
  blankingShare: number;
  pwmMode: number;
  idleMode: number;
}

/** All that command 94 saves, as raw wire integers. */
export interface Settings {
  config: number;
  /** In 0.1 V, as are the trims. */
  mainBattery: { min: number; max: number; autoOffset: number };
  logicBattery: { min: number; max: number };
  trims: { main: number; logic: number };
  /** In 0.1 s; 0 is off. */
  serialTimeout: number;
  /** S3, S4, S5, CTRL1, CTRL2. */
  pinCodes: number[];
  auxDuties: number[];
  estopRule: number;
  inputs: Pair<InputShape>;
  motors: Pair<MotorSettings>;
}

export const ENCODER_MODE = { absolute: 0x01, reverseMotor: 0x20, reverseEncoder: 0x40, inRcAndAnalog: 0x80 };

export function factorySettings(generation: Generation): Settings {
  const input = (): InputShape => ({
    reverseDeadband: 25,
    forwardDeadband: 25,
    reverseLimit: 0,
    forwardLimit: 0,
    centre: 0,
    min: 0,
    max: 0,
  });
  const motor = (): MotorSettings => ({
    velocity: { p: 0x10000, i: 0x8000, d: 0x4000, qpps: 44000 },
    position: { p: 0, i: 0, d: 0, maxI: 0, deadzone: 0, min: 0, max: 0 },
    defaultAccel: 0,
    defaultDecel: 0,
    defaultSpeedShare: FULL_DUTY,
    encoderMode: 0,
    maxCurrent10mA: 3000,
    minCurrent10mA: generation.isNew(133) ? -3000 : 0,
    speedErrorLimit: 0,
    positionErrorLimit: 0,
    homingShare: 0,
    homingTimeoutTicks: 0,
    blankingShare: 0,
    pwmMode: generation.isNew(148) ? 0 : 1,
    idleMode: 10,
  });
  return {
    config: configWord(7, generation.atLeast('4.3.0') ? 1 : 4, false),
    mainBattery: { min: 60, max: 340, autoOffset: 20 },
    logicBattery: { min: 60, max: 340 },
    trims: { main: 0, logic: 0 },
    serialTimeout: 0,
    pinCodes: [0, 0, 0, 0, 0],
    auxDuties: [0, 0, 0, 0, 0],
    estopRule: 0,
    inputs: [input(), input()],
    motors: [motor(), motor()],
  };
}
