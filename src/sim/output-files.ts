import { accessSync, constants, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { BridgeError } from '../errors.js';

/** The same for every name of one file, links included. */
function identity(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
  return stats ? `${stats.dev} ${stats.ino}` : resolve(path);
}

function obstacle(path: string): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (path === '' || stats?.isDirectory()) return 'it is a folder';
    accessSync(stats ? path : dirname(path), constants.W_OK);
    return undefined;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'ENOENT' || code === 'ENOTDIR' ? 'its folder does not exist' : `writing is refused (${code})`;
  }
}

/** Refuses, before a long run, a result that could not be saved or that would overwrite one of the run's own files. */
export function checkOutputFiles(outputs: (string | undefined)[], inputs: (string | undefined)[]): void {
  const taken = new Set(inputs.flatMap((path) => (path ? identity(path) : [])));
  for (const path of outputs) {
    if (path === undefined) continue;
    const why = obstacle(path) ?? (taken.has(identity(path)) && 'this run uses it for something else');
    if (why) throw new BridgeError('sim-output', `${path} cannot be written: ${why}.`, 'Name another file.');
    taken.add(identity(path));
  }
}
