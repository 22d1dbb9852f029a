import type { Side } from '../messages.js';

/** Each from -1 to 1. */
export interface Stick {
  forward: number;
  right: number;
}

/** The stick's travel beyond a dead centre, held to the unit circle. */
export function shape(forward: number, right: number, deadband: number): Stick {
  const length = Math.hypot(forward, right);
  const scale = length > deadband ? (Math.min(1, length) - deadband) / (1 - deadband) / length : 0;
  return { forward: forward * scale, right: right * scale };
}

/** On the move a turn counts for half, so that a diagonal gives a curve and not a pivot about one wheel. */
export function mix({ forward, right }: Stick, sides: Side[]): number[] {
  const turn = right * (1 - Math.min(1, 2 * Math.abs(forward)) / 2);
  const excess = Math.max(1, Math.abs(forward) + Math.abs(turn));
  return sides.map((side) => (side === 'none' ? 0 : (forward + (side === 'left' ? turn : -turn)) / excess));
}
