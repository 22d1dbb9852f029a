import { join } from 'node:path';
import { BOARDS } from '../../board/index.js';
import type { RobotConfig } from '../config/types.js';
import { BridgeError } from '../errors.js';
import { cached } from './cache.js';
import { compile, type Bundle } from './compile.js';
import { FIRMWARE, SETTINGS } from './paths.js';
import type { Sources } from './plugins.js';
import { settingsModule } from './settings.js';

export type { Bundle };

export interface BuildOptions {
  /** Also returns `map`. The bytes stay the same. */
  sourceMap?: boolean;
}

/** Storage puts a header before each file. */
const FILE_HEADER_BYTES = 32;

/** The largest bundle that the board can store. */
export function roomBytes({ board }: RobotConfig): number {
  return BOARDS[board].storageBytes - FILE_HEADER_BYTES;
}

export function describeSize({ bytes }: Pick<Bundle, 'bytes'>, config: RobotConfig): string {
  const percent = Math.ceil((100 * bytes.length) / roomBytes(config));
  return `The bundle takes ${bytes.length} of the ${roomBytes(config)} bytes on ${config.board} (${percent} %).`;
}

export function checkFits({ bytes }: Pick<Bundle, 'bytes'>, config: RobotConfig): void {
  if (bytes.length <= roomBytes(config)) return;
  throw new BridgeError(
    'too-big',
    `The bundle takes ${bytes.length} bytes, and the ${BOARDS[config.board].title} has room for ${roomBytes(config)}.`,
    'Remove outputs that the robot does not use, shorten the program, or use a board with more storage.',
  );
}

/** What goes into a robot's bundle. Throws if its program is at fault. */
export async function firmwareSources(config: RobotConfig): Promise<Sources> {
  const { program } = config;
  const { pins } = BOARDS[config.board];
  if (program) {
    await cached(['check', program, pins], async (inputs) =>
      (await import('./program/check.js')).checkProgram(program, pins, inputs),
    );
  }
  return {
    program,
    entry: join(FIRMWARE, 'main.ts'),
    replacements: { [SETTINGS]: settingsModule(config) },
  };
}

/** Builds the bundle for one robot. The same config and sources always give the same bytes. */
export async function buildFirmware(config: RobotConfig, options: BuildOptions = {}): Promise<Bundle> {
  const bundle = await compile(await firmwareSources(config), options.sourceMap);
  checkFits(bundle, config);
  return bundle;
}
