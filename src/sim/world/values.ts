import { nearest, oneOf, quote } from '../../config/problems.js';
import type { RobotConfig } from '../../config/types.js';
import { DEFAULT_RANGE_M, nameOf, type WorldFile } from './file.js';

/** By name, a part's largest value, or `switch` for one that is pressed or not. */
export type Ranges = Map<string, number | 'switch'>;

export function rangesOf(file: WorldFile, { safety, start }: RobotConfig): Ranges {
  const { bumpers = [], switches = [], buttons = [], potentiometers = [], rangeSensors = [] } = file;
  const ranges: Ranges = new Map();
  if (safety.button) ranges.set('estop', 'switch');
  if (start.button) ranges.set('start', 'switch');
  for (const part of [...bumpers, ...switches, ...buttons]) ranges.set(nameOf(part), 'switch');
  for (const part of potentiometers) ranges.set(nameOf(part), 1);
  for (const part of rangeSensors) ranges.set(nameOf(part), part.maxM ?? DEFAULT_RANGE_M);
  return ranges;
}

/** Why a part cannot be set to a value, if it cannot. `null` suits any part. */
export function refusal(ranges: Ranges, name: string, value: unknown): { cause: string; remedy: string } | undefined {
  const range = ranges.get(name);
  if (range === undefined) {
    const names = [...ranges.keys()];
    const guess = nearest(String(name), names);
    const listing = names.length ? `Use ${oneOf(names.map(quote))}.` : 'Add it to the world file.';
    return {
      cause: `The world has nothing named ${quote(name)}.`,
      remedy: guess ? `Did you mean ${quote(guess)}?` : listing,
    };
  }
  const fits =
    range === 'switch' ? typeof value === 'boolean' : typeof value === 'number' && value >= 0 && value <= range;
  if (fits || value === null) return undefined;
  const remedy = range === 'switch' ? 'Use true for pressed, or false.' : `Use a number from 0 to ${range}.`;
  return { cause: `${quote(name)} cannot be set to ${quote(value)}.`, remedy };
}
