import { BridgeError } from '../errors.js';
import type { Mode, RobotConfig } from './types.js';

/** In the order of the unit's options 1 to 8. */
export const BAUDS: readonly number[] = [2400, 9600, 19200, 38400, 57600, 115200, 230400, 460800];
export const MODES: readonly Mode[] = ['rc', 'analog', 'serial', 'packet'];

/** What a unit's buttons are set to. */
export interface UnitMode {
  /** 1 to 14. */
  mode: number;
  /** 1 to 8. */
  option: number;
  multiUnit: boolean;
}

const MCU_OPTION = 2;
const PULSE_FLIP_OPTION = 4;

/** How many units an output drives; none if the config lacks it. */
export function unitCount({ outputs }: Pick<RobotConfig, 'outputs'>, mode: Mode): number {
  if (mode === 'packet') return outputs.packet?.addresses.length ?? 0;
  if (mode === 'serial' && outputs.serial) return Math.max(1, outputs.serial.select.length);
  return outputs[mode] ? 1 : 0;
}

export function unitMode(config: RobotConfig, mode: Mode, unitIndex: number): UnitMode {
  const { rc, analog, serial, packet } = config.outputs;
  if (unitIndex >= 0 && unitIndex < unitCount(config, mode)) {
    if (mode === 'rc' && rc) {
      const pulseFlip = rc.flip !== undefined && rc.flipBy === 'pulse';
      const option = 1 + (rc.profile === 'mcu' ? MCU_OPTION : 0) + (pulseFlip ? PULSE_FLIP_OPTION : 0);
      return { mode: rc.mixed ? 2 : 1, option, multiUnit: false };
    }
    // Without the MCU option the unit would learn its centre and range from whatever it sees at power-up.
    if (mode === 'analog' && analog) return { mode: analog.mixed ? 4 : 3, option: 1 + MCU_OPTION, multiUnit: false };
    if (mode === 'serial' && serial) {
      return { mode: serial.select.length ? 6 : 5, option: BAUDS.indexOf(serial.baud) + 1, multiUnit: false };
    }
    if (mode === 'packet' && packet) {
      const { addresses, baud } = packet;
      return { mode: 7 + addresses[unitIndex] - 128, option: BAUDS.indexOf(baud) + 1, multiUnit: addresses.length > 1 };
    }
  }
  throw new BridgeError(
    'no-such-unit',
    `The config has no unit ${unitIndex + 1} in ${mode} mode.`,
    `Add it under "outputs.${mode}", or choose a mode and unit that the config has.`,
  );
}
