import type { WrittenPin } from '../../config/file.js';
import { spellPin } from '../../config/pins.js';
import type { MotorOptions } from '../unit/motor.js';
import type { PinFunction } from '../unit/pin-functions.js';

/** `true` is pressed. A potentiometer runs from 0 to 1, and a range is in metres. */
export type Value = boolean | number;

export interface Part {
  name?: string;
  pin?: WrittenPin;
}

interface Contact extends Part {
  normallyClosed?: boolean;
}

export interface Bumper extends Contact {
  fromDeg?: number;
  toDeg?: number;
  travelM?: number;
}

export interface RangeSensor extends Part {
  trigger?: WrittenPin;
  directionDeg?: number;
  maxM?: number;
}

export interface TravelSwitch extends Contact {
  input?: 'S4' | 'S5';
  function?: PinFunction;
  motor: number;
  belowCounts?: number;
  aboveCounts?: number;
}

export interface Potentiometer extends Part {
  value?: number;
  motor?: number;
  minCounts?: number;
  maxCounts?: number;
}

export interface TimelineEntry {
  atMs: number;
  set?: string;
  to?: Value | null;
  overMs?: number;
  send?: string;
}

/** A world file that has passed every check. world.schema.json describes each key. */
export interface WorldFile {
  room?: { lengthM: number; widthM: number };
  walls?: [xM: number, yM: number][][];
  robot?: {
    xM?: number;
    yM?: number;
    headingDeg?: number;
    radiusM?: number;
    wheelsSlip?: boolean;
    wheelDiameterM?: number;
    trackWidthM?: number;
  };
  motors?: Partial<MotorOptions>[];
  batteryVolts?: number;
  bumpers?: Bumper[];
  rangeSensors?: RangeSensor[];
  switches?: TravelSwitch[];
  potentiometers?: Potentiometer[];
  buttons?: Contact[];
  timeline?: TimelineEntry[];
}

export const DEFAULT_RADIUS_M = 0.15;
export const DEFAULT_RANGE_M = 2;

export function nameOf({ name, pin, input, motor }: Part & Partial<TravelSwitch>): string {
  return name ?? (pin === undefined ? `M${motor} ${input}` : spellPin(pin));
}
