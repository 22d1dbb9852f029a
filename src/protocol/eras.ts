import { NEVER, V4_1_17, V4_1_29, V4_2, V4_3 } from './version.js';

/** A read whose reply length tells which layout a unit has. */
export interface Probe {
  read: number;
  /** Longest first. */
  lengths: number[];
  /** The sources disagree, so the version settles nothing. Otherwise only 4.2 is probed. */
  always?: boolean;
}

/** The firmware that has a layout: `from` up to but not including `until`, and with a probe, the one it picks. */
export interface Era {
  from: number;
  until: number;
  probe?: Probe;
  /** Index into the probe's lengths. */
  variant?: number;
}

export const ALL: Era = { from: 0, until: NEVER };
export const BEFORE_4_1_29: Era = { from: 0, until: V4_1_29 };
export const BEFORE_4_2: Era = { from: 0, until: V4_2 };
export const BEFORE_4_3: Era = { from: 0, until: V4_3 };
export const SINCE_4_1_29: Era = { from: V4_1_29, until: NEVER };
export const SINCE_4_2: Era = { from: V4_2, until: NEVER };
export const SINCE_4_3: Era = { from: V4_3, until: NEVER };

/** The layout of 4.3, which 4.2 may have already. */
export function newer(probe: Probe): Era {
  return { from: V4_2, until: NEVER, probe, variant: 0 };
}

/** The layout of 4.1, which 4.2 may still have. */
export function older(probe: Probe, from?: number): Era {
  return { from: from || 0, until: V4_3, probe, variant: 1 };
}

/** A layout that any firmware since 4.1.29 may have. */
export function disputed(probe: Probe, variant: number): Era {
  return { from: V4_1_29, until: NEVER, probe, variant };
}

export const MAIN_LIMITS: Probe = { read: 59, lengths: [5, 4] };
export const EVERYTHING: Probe = { read: 73, lengths: [56] };
export const PINS: Probe = { read: 75, lengths: [5, 3] };
export const SHAPING: Probe = { read: 77, lengths: [24, 2] };
export const RAMPS: Probe = { read: 81, lengths: [16, 8] };
export const CTRL_MODES: Probe = { read: 101, lengths: [4, 2] };
export const CTRL_LEVELS: Probe = { read: 104, lengths: [10, 4] };
export const HOMING: Probe = { read: 107, lengths: [8] };
export const SPEED_LIMITS: Probe = { read: 110, lengths: [8, 4], always: true };
export const POSITION_LIMITS: Probe = { read: 113, lengths: [8, 4], always: true };
export const TRIMS: Probe = { read: 116, lengths: [2], always: true };
export const BLANKING: Probe = { read: 118, lengths: [4] };
export const PWM: Probe = { read: 149, lengths: [2, 1] };
export const IDLE: Probe = { read: 161, lengths: [2] };
export const ESTOP_RULE: Probe = { read: 202, lengths: [1], always: true };

export const OLD_RAMP_READ: Era = { from: V4_1_17, until: V4_3, probe: RAMPS, variant: 1 };
export const BLANKING_ERA: Era = { from: V4_1_29, until: V4_3, probe: BLANKING, variant: 0 };

export function covers(era: Era, version: number): boolean {
  return version >= era.from && version < era.until;
}
