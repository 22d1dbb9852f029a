import type { RobotConfig } from '../config/types.js';
import { BAUDS, unitMode } from '../config/unit-mode.js';
import { BridgeError } from '../errors.js';
import type { SimulationOptions } from '../sim/simulation.js';

function wrongBaud(config: RobotConfig): SimulationOptions {
  if (config.mode === 'serial' || config.mode === 'packet') {
    return { units: [{ option: (unitMode(config, config.mode, 0).option % BAUDS.length) + 1 }] };
  }
  const cause = `The config starts in ${config.mode} mode, which has no baud.`;
  throw new BridgeError('bad-argument', cause, 'Set "mode" to "packet" or "serial".');
}

/** What `rig --sim --defect` can plant in the simulator. The rig is not told. */
export const DEFECTS = {
  swapped: () => ({ defects: { swapped: true } }),
  'reversed-encoder': () => ({ units: [{ motors: [{}, { encoder: 'reversed' }] }] }),
  'filter-resistor': () => ({ defects: { wrongFilterResistor: true } }),
  'select-high': () => ({ defects: { stuckSelect: 'high' } }),
  'select-low': () => ({ defects: { stuckSelect: 'low' } }),
  'no-stop-wire': () => ({ defects: { missingStopWire: true } }),
  'wrong-baud': wrongBaud,
  'wrong-mode': ({ mode }) => ({ units: [{ mode: mode === 'rc' ? 7 : 1, option: 1 }] }),
} satisfies Record<string, (config: RobotConfig) => SimulationOptions>;
