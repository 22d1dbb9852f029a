import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { RobotConfig } from '../../src/config/types.js';
import { loadConfig } from '../../src/config/load.js';
import { chooseModes } from '../../src/host/rig/modes.js';
import { runRig, type RigOptions, type RigPorts } from '../../src/host/rig/rig.js';
import { PACKAGE_ROOT } from '../../src/package-root.js';
import { Simulation, type SimulationOptions } from '../../src/sim/simulation.js';

export const examplePath = (board: string) => join(PACKAGE_ROOT, 'examples/rig', `${board}.json`);
export const example = (board: string) => loadConfig(examplePath(board)).config;

let root: string | undefined;

/** A new empty folder, removed when the process ends. */
export function scratch(): string {
  if (!root) {
    root = mkdtempSync(join(tmpdir(), 'rig-'));
    process.once('exit', () => rmSync(root!, { recursive: true, force: true }));
  }
  return mkdtempSync(join(root, 'case-'));
}

export async function simulatedRig(config: RobotConfig, simulated: SimulationOptions = {}) {
  const sim = await Simulation.create(config, simulated);
  const [unit] = sim.units;
  const ports: RigPorts = { openBoard: async () => sim.hostPort(), openUnit: async () => sim.unitPort() };
  const run = (modes?: string, options: Partial<RigOptions> = {}) => {
    const backup = join(scratch(), 'backup.json');
    return sim.drive(
      runRig(config, ports, { backup, modes: chooseModes(config, modes), source: 'modelled', ...options }),
    );
  };
  /** Without the serial timeout, which the board sets whenever it connects. */
  const settings = () => ({ ...unit.settings, serialTimeout: undefined });
  const duties = () => unit.motors.map(({ duty }) => duty);
  /** Calls `action` once, when M1 first passes this duty. */
  const whenDriven = (duty: number, action: () => void) => {
    const cancel = sim.every(5, () => {
      if (unit.motors[0].duty < duty) return;
      cancel();
      action();
    });
  };
  return { sim, unit, ports, run, settings, duties, whenDriven };
}
