import { BridgeError } from '../../errors.js';
import type { BatteryOptions } from './battery.js';
import { configWord } from './config-word.js';
import type { Generation, Layouts } from './generation.js';
import type { MotorOptions } from './motor.js';
import { AUX_PINS, pinCode, type PinFunction } from './pin-functions.js';
import { factorySettings, type Settings } from './settings.js';

/** Faults of the unit itself. Those of a motor or its encoder are properties of the motor. */
export interface UnitDefects {
  /** S3 always reads high. */
  ignoresS3: boolean;
  /** Sends nothing on S2, as with a cut return wire. It still obeys. */
  silent: boolean;
  /** Answers reads, but acknowledges no write on S2. It still obeys. */
  noAck: boolean;
}

export interface UnitOptions {
  /** 1 to 14, as the MODE button counts. */
  mode: number;
  /** 1 to 8, as the SET button counts. */
  option: number;
  multiUnit?: boolean;
  /** The input that is set up as a non-latching e-stop. The default, `factory`, sets up none. */
  stopInput?: 'S3' | 'S4' | 'S5' | 'factory';
  /** Other functions for S3 to S5, by name. */
  pins?: Partial<Record<'S3' | 'S4' | 'S5', PinFunction>>;
  /** Changes any other saved setting before the first start. */
  configure?: (settings: Settings) => void;
  /** By default 4.1.34. */
  firmware?: string;
  /** For 4.2 firmware; by default `old`. */
  layouts?: Layouts;
  /** Also answer 115, 116 and 200 to 202. */
  mcpCommands?: boolean;
  /** From the end of a request to the start of its reply. By default 1000 up to 38400 baud, and 200 above. */
  turnaroundUs?: number;
  motors?: Partial<MotorOptions>[];
  battery?: Partial<BatteryOptions>;
  defects?: Partial<UnitDefects>;
}

function refuse(cause: string, remedy: string): never {
  throw new BridgeError('sim-unit-option', cause, remedy);
}

/** The settings that a unit has saved when the simulation begins. */
export function initialSettings(options: UnitOptions, generation: Generation): Settings {
  for (const [name, most] of [['mode', 14] as const, ['option', 8] as const]) {
    const value = options[name];
    if (!Number.isInteger(value) || value < 1 || value > most) {
      refuse(`A RoboClaw has no ${name} ${value}.`, `Give a whole number from 1 to ${most}.`);
    }
  }
  const settings = factorySettings(generation);
  settings.config = configWord(options.mode, options.option, options.multiUnit ?? false);
  AUX_PINS.slice(0, 3).forEach((pin, index) => {
    const role = options.pins?.[pin as 'S3' | 'S4' | 'S5'] ?? (options.stopInput === pin ? 'estop' : undefined);
    if (!role || (role === 'off' && pin !== 'S3')) return;
    settings.pinCodes[index] =
      pinCode(role, generation) ??
      refuse(`This firmware cannot set ${pin} to "${role}".`, 'Choose another function or a later firmware.');
  });
  options.configure?.(settings);
  return settings;
}
