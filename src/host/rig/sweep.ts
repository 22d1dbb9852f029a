import type { StatusFlag } from '../../protocol/index.js';
import type { Bench } from './bench.js';
import type { RigMode } from './modes.js';
import type { Pair, SweepPoint } from './types.js';

/** Duties, close together, that show where the deadband ends. */
const NEAR_ZERO = [0.02, 0.04, 0.07, 0.1];
/** Shares of the top duty. */
const STEPS = [0.25, 0.5, 0.75, 1];

/** Takes each motor in turn out to full forward and full reverse, adding to `points` as it goes. */
export async function sweep(
  bench: Bench,
  mode: RigMode,
  points: SweepPoint[],
  onStep: (step: string) => void,
): Promise<StatusFlag[]> {
  const conditions: StatusFlag[] = [];
  for (const motor of [0, 1]) {
    const top = bench.topDuty(motor);
    const sizes = [...NEAR_ZERO.filter((duty) => duty < STEPS[0] * top), ...STEPS.map((share) => share * top)];
    for (const sign of [1, -1]) {
      onStep(`M${motor + 1} ${sign > 0 ? 'forward' : 'reverse'}`);
      for (const size of sizes) {
        const command = sign * size;
        const commands: Pair = motor ? [0, command] : [command, 0];
        points.push({ motor, command, duties: await bench.settleAt(mode, commands) });
      }
      points[points.length - 1].speedsCps = await bench.speedsCps();
      conditions.push(...(await bench.conditions()));
      points.push({ motor, command: 0, duties: await bench.settleAt(mode, [0, 0]) });
    }
  }
  return conditions;
}
