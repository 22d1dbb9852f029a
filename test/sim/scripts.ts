import type { BoardName } from '../../board/types.js';
import { tokenise } from '../../src/build/tokenise.js';
import type { RobotConfig } from '../../src/config/types.js';
import { Simulation, type SimulationOptions } from '../../src/sim/simulation.js';
import { configFor } from '../support/configs.js';

/** A simulation whose board runs a small script in place of the firmware. */
export function withScript(
  target: BoardName | RobotConfig,
  source: string,
  options: SimulationOptions = {},
): Promise<Simulation> {
  const config = typeof target === 'string' ? configFor(target, 'packet') : target;
  return Simulation.create(config, { bundle: tokenise(source), ...options });
}

/** What scripts have sent with `say`. */
export const SAY = 'function say(v){(global.USB||Serial1).println("#"+JSON.stringify(v));}';

export function said(sim: Simulation): any[] {
  return sim.host.lines
    .filter((line) => line.includes('#'))
    .map((line) => JSON.parse(line.slice(line.indexOf('#') + 1)));
}

export function near(actual: number, expected: number, tolerance: number): void {
  if (!(Math.abs(actual - expected) <= tolerance))
    throw new Error(`${actual} is not within ${tolerance} of ${expected}`);
}
