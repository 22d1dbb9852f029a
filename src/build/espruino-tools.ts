import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import * as acorn from 'acorn';
import { espruinoFile } from '../packaging/espruino.js';

/**
 * Loads one plug-in of the `espruino` package in a context of its own. The package's own entry point would patch
 * globals, start Bluetooth and print as it goes.
 */
export function loadEspruinoPlugin<Plugin>(file: string, name: string, services: object): Plugin {
  const path = espruinoFile(`plugins/${file}`);
  const Espruino = { Plugins: {} as Record<string, Plugin>, ...services };
  runInNewContext(readFileSync(path, 'utf8'), { Espruino, acorn, btoa, console: { log(): void {} } }, path);
  return Espruino.Plugins[name];
}
