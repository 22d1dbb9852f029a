export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value));
}

/** Moves `value` toward `target` by `step` at most. */
export function approach(value: number, target: number, step: number): number {
  return Math.abs(target - value) <= step ? target : value + Math.sign(target - value) * step;
}

/** Full duty on the wire. */
export const FULL_DUTY = 32767;

/** The rate of the unit's control loop. */
export const TICK_HZ = 300;

export type Pair<T> = [T, T];
