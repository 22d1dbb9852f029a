// Per-motor values as plain arrays of whole numbers, positive forwards. Espruino prints fractions slowly.
import { command, kind } from '../motion.js';
import { counts, speedCps } from '../packet/encoders.js';
import { centiamps } from '../packet/polls.js';
import { MOTORS } from '../settings.js';

const round: (value: number) => number = Math.round;

/**
 * Thousandths of full duty, or counts a second.
 * @warm
 */
export function commandList(): number[] {
  const list: number[] = [];
  for (let motor = 0; motor < MOTORS; motor++) list[motor] = round(kind ? command[motor] : command[motor] * 1000) | 0;
  return list;
}

/** @warm */
export function countList(): number[] {
  const list: number[] = [];
  for (let motor = 0; motor < MOTORS; motor++) list[motor] = counts[motor] || 0;
  return list;
}

/** @warm */
export function speedList(): number[] {
  const list: number[] = [];
  for (let motor = 0; motor < MOTORS; motor++) list[motor] = speedCps[motor] | 0;
  return list;
}

/** @warm */
export function currentList(): number[] {
  const list: number[] = [];
  for (let motor = 0; motor < MOTORS; motor++) list[motor] = centiamps[motor] | 0;
  return list;
}
