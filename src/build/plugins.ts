import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import type { InputOptions, OutputOptions, Plugin } from 'rollup';
import { BridgeError } from '../errors.js';
import { PACKAGE_ROOT } from '../package-root.js';
import { transpile } from './transpile.js';

export const FIRMWARE = join(PACKAGE_ROOT, 'src', 'firmware');

/** What goes into one bundle. */
export interface Sources {
  entry: string;
  /** Texts that stand in for files, by path. */
  replacements: Record<string, string>;
}

function typescript({ replacements }: Sources): Plugin {
  return {
    name: 'espruino-typescript',
    resolveId(name, importer) {
      const path = importer ? resolve(dirname(importer), name.replace(/\.js$/, '.ts')) : name;
      if (path in replacements || existsSync(path)) return path;
      throw new BridgeError('import', `${importer} imports ${name}, which does not exist.`, 'Correct the import.');
    },
    load(path) {
      const firmware = path.startsWith(FIRMWARE + sep);
      return transpile(path, replacements[path] ?? readFileSync(path, 'utf8'), !firmware && false);
    },
  };
}

export function rollupOptions(sources: Sources): InputOptions & { output: OutputOptions; plugins: Plugin[] } {
  return {
    input: sources.entry,
    plugins: [typescript(sources)],
    preserveEntrySignatures: false,
    treeshake: { unknownGlobalSideEffects: false, moduleSideEffects: (path) => !path.startsWith(FIRMWARE + sep) },
    onwarn(): void {},
    output: {
      format: 'es',
      freeze: false,
      generatedCode: { symbols: false },
      sourcemapPathTransform: (path) => resolve(path),
    },
  };
}
