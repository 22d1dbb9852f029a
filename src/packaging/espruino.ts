// As a dependency, `espruino` would make every user's install fetch and compile its optional Bluetooth packages:
// `overrides` do not reach them, and `bundleDependencies` breaks their `npm ci`. So the package carries the part it uses.
import { cpSync, existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { PACKAGE_ROOT } from '../package-root.js';

const SHIPPED = join(PACKAGE_ROOT, 'dist', 'espruino');
const PARTS = ['LICENSE', 'package.json', 'espruino.js', 'core', 'plugins'];

function installed(): string {
  return dirname(createRequire(import.meta.url).resolve('espruino/package.json'));
}

/** The path of a file of the `espruino` package, such as `plugins/assembler.js`. */
export function espruinoFile(name: string): string {
  return join(existsSync(SHIPPED) ? SHIPPED : installed(), name);
}

export function shipEspruino(): void {
  for (const part of PARTS) cpSync(join(installed(), part), join(SHIPPED, part), { recursive: true });
}
