import { dirname, join, sep } from 'node:path';
import { PACKAGE_ROOT } from '../package-root.js';

const SOURCES = join(PACKAGE_ROOT, 'src');

export const FIRMWARE = join(SOURCES, 'firmware');
export const ROBOT = join(FIRMWARE, 'robot');
/** The placeholder whose place the user's program takes. */
export const PROGRAM_ENTRY = join(FIRMWARE, 'program-entry.ts');
export const SETTINGS = join(FIRMWARE, 'settings.ts');
export const HELPERS = join(SOURCES, 'build', 'program', 'helpers.ts');

/** Stands in for Espruino's timers, watches and console in the user's files, which import it under this name. */
export const GLOBALS = { name: 'espruino-globals:', path: join(ROBOT, 'globals.ts') };

/** What a program may import by name. */
export const ENTRY_POINTS: Record<string, string> = {
  'roboclaw-bridge/robot': join(ROBOT, 'index.ts'),
  'roboclaw-bridge/protocol': join(SOURCES, 'protocol', 'index.ts'),
};

export function isInside(folder: string, path: string): boolean {
  return join(path).startsWith(folder + sep);
}

/** Whether a file is this package's and not the user's. */
export function isOwn(path: string): boolean {
  return isInside(SOURCES, path) || isInside(join(PACKAGE_ROOT, 'board'), path);
}

/** Starts the name under which a `require` of an Espruino module is imported. */
export const MODULE_PREFIX = 'espruino-module:';

/** Where the Espruino module of that name belongs, unless no file can have such a name. */
export function modulePath(name: string, program: string): string | undefined {
  return /^\w[\w.-]*$/.test(name) ? join(dirname(program), 'modules', `${name.replace(/\.js$/, '')}.js`) : undefined;
}
