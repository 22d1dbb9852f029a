import { BOARDS } from '../../board/index.js';
import { quote } from '../config/problems.js';
import type { RobotConfig } from '../config/types.js';
import { BridgeError } from '../errors.js';
import type { SimClock } from './clock.js';
import type { BoardWires, Engine } from './engine.js';
import { ModelEngine } from './model/engine.js';
import type { Esp32InputVariant } from './model/esp32-input.js';
import { PROBE_PINS, probeSource } from './probe.js';
import type { UnitOptions } from './unit/roboclaw.js';
import type { WiringDefects } from './wiring/options.js';

export type EngineName = 'model' | 'pico';
export type EngineMaker = (clock: SimClock, wires: BoardWires) => Engine;

export interface SimulationOptions {
  /** By default `model`. */
  engine?: EngineName;
  /** Stored as `.bootcde`. By default the config is built; `null` is a blank board. */
  bundle?: Uint8Array | null;
  /** Further files in Storage. */
  bootFiles?: Record<string, Uint8Array | string>;
  /** How each unit differs from one that has been set up for the config. */
  units?: (Partial<UnitOptions> | undefined)[];
  /** By default true. */
  usbConnected?: boolean;
  /** Model engine only. By default `2v29`. */
  esp32Input?: Esp32InputVariant;
  /** Model engine only: how much faster than true time the board's clock runs. By default the board's worst. */
  clockError?: number;
  /** Stores the `.boot0` that `inject` needs. By default on for a model board with firmware, and otherwise off. */
  probe?: boolean;
  defects?: WiringDefects;
  /** A world file's path or contents, in place of the config's `sim.world`. */
  world?: string | object;
}

const KEPT_BUILDS = 64;
const builds = new Map<string, Uint8Array>();

/** A build takes far longer than most simulations. A user's program may have been edited, so it is never reused. */
async function bundleFor(config: RobotConfig): Promise<Uint8Array> {
  const key = JSON.stringify(config);
  const bytes = builds.get(key) ?? (await (await import('../build/build.js')).buildFirmware(config)).bytes;
  if (builds.size >= KEPT_BUILDS) builds.clear();
  if (!config.program) builds.set(key, bytes);
  return bytes;
}

export function usesProbe({ probe, engine, bundle }: SimulationOptions): boolean {
  return probe ?? (engine !== 'pico' && bundle !== null);
}

async function storedFiles(config: RobotConfig, options: SimulationOptions): Promise<Record<string, Uint8Array>> {
  const files = { ...options.bootFiles };
  if (options.bundle !== null) files['.bootcde'] = options.bundle ?? (await bundleFor(config));
  if (usesProbe(options)) {
    const ownCode = files['.boot0'] ?? '';
    const text = typeof ownCode === 'string' ? ownCode : Buffer.from(ownCode).toString('latin1');
    files['.boot0'] = probeSource(PROBE_PINS[config.board]) + text;
  }
  const toBytes = (file: Uint8Array | string): Uint8Array =>
    typeof file === 'string' ? Buffer.from(file, 'latin1') : file;
  return Object.fromEntries(Object.entries(files).map(([name, file]) => [name, toBytes(file)]));
}

export async function prepareEngine(config: RobotConfig, options: SimulationOptions): Promise<EngineMaker> {
  const { engine, usbConnected = true, esp32Input, clockError } = options;
  const board = BOARDS[config.board];
  if (engine !== undefined && engine !== 'model' && engine !== 'pico') {
    throw new BridgeError('wrong-engine', `There is no engine ${quote(engine)}.`, 'Use "model" or "pico".');
  }
  if (engine === 'pico' && board.name !== 'pi-pico') {
    const cause = `The pico engine emulates the Raspberry Pi Pico, and this config is for the ${board.title}.`;
    throw new BridgeError('wrong-engine', cause, 'Use the model engine.');
  }
  const files = await storedFiles(config, options);
  if (engine !== 'pico') {
    return (clock, wires) => new ModelEngine(clock, wires, { board, files, usbConnected, esp32Input, clockError });
  }
  const { PicoEngine } = await import('./pico/engine.js');
  return (clock, wires) => new PicoEngine(clock, wires, { files, usbConnected });
}
