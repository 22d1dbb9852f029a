import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import * as acorn from 'acorn';

/**
 * Loads one plug-in of the `espruino` package in a context of its own. The package's own entry point would patch
 * globals, start Bluetooth and print as it goes.
 */
export function loadEspruinoPlugin<Plugin>(file: string, name: string, services: object): Plugin {
  const path = createRequire(import.meta.url).resolve(`espruino/plugins/${file}`);
  const Espruino = { Plugins: {} as Record<string, Plugin>, ...services };
  runInNewContext(readFileSync(path, 'utf8'), { Espruino, acorn, btoa, console: { log(): void {} } }, path);
  return Espruino.Plugins[name];
}
