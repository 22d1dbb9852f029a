import { relative } from 'node:path';
import type { Bundle } from '../build/build.js';
import { PACKAGE_ROOT } from '../package-root.js';
import { isUsersFile, originFinder } from './origins.js';
import type { Session } from './session.js';
import { round } from './statistics.js';

/** No loop rate has a period that is a multiple of this. */
const SAMPLE_US = 23.7;
const BETWEEN = 'Espruino, between callbacks';

export interface ProfileEntry {
  name: string;
  /** `file:line`, or null for time spent outside the bundle's text. */
  place: string | null;
  /** Whether it is the user's code. */
  program: boolean;
  cpuPercent: number;
  msPerTick: number;
}

/** Samples where the lexer is while the board is busy. Returns a function that ends the sampling and sums it up. */
export function startProfile({ sim, probe }: Session, bundle: Bundle): () => ProfileEntry[] {
  const bundleAt = probe.engine.fileOffset('.bootcde') ?? 0;
  const samples = new Map<number, number>();
  let total = 0;
  const stop = sim.clock.every(SAMPLE_US, () => {
    total++;
    if (!probe.busy) return;
    // The lexer holds one character more than it has used.
    const offset = probe.engine.storageRead - bundleAt - 1;
    samples.set(offset, (samples.get(offset) ?? 0) + 1);
  });

  return () => {
    stop();
    const originOf = originFinder({ ...bundle, map: bundle.map ?? '' });
    const entries = new Map<string, ProfileEntry>();
    for (const [offset, count] of samples) {
      const origin = offset >= 0 && offset < bundle.bytes.length ? originOf(offset) : undefined;
      const program = !!origin && isUsersFile(origin.file);
      const place = origin ? `${relative(program ? '.' : PACKAGE_ROOT, origin.file)}:${origin.line}` : null;
      const name = origin?.name ?? BETWEEN;
      const entry = entries.get(`${name} ${place}`) ?? { name, place, program, cpuPercent: 0, msPerTick: 0 };
      entry.cpuPercent += (100 * count) / total;
      entries.set(`${name} ${place}`, entry);
    }
    return [...entries.values()]
      .sort((a, b) => b.cpuPercent - a.cpuPercent)
      .map((entry) => ({
        ...entry,
        cpuPercent: round(entry.cpuPercent, 2),
        msPerTick: round((10 * entry.cpuPercent) / sim.config.loopHz),
      }));
  };
}
