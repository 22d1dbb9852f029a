import { dirname, relative, resolve } from 'node:path';
import type { InputOptions, OutputOptions, Plugin } from 'rollup';
import ts from 'typescript';
import { BridgeError } from '../errors.js';
import { ENTRY_POINTS, FIRMWARE, HELPERS, isInside, isOwn, PROGRAM_ENTRY, ROBOT } from './paths.js';
import { MODULE_PREFIX, moduleFile } from './program/link.js';
import { wrapModule, wrapProgram } from './program/wrap.js';
import { transpile } from './transpile.js';

/** What goes into one bundle. */
export interface Sources {
  entry: string;
  /** Texts that stand in for files, by path. */
  replacements: Record<string, string>;
  /** The user's main file. */
  program?: string;
}

/** Marks a file that is loaded as an Espruino module. */
const AS_MODULE = '?module';

function resolveFile(name: string, importer: string, { replacements }: Sources): string {
  const path = resolve(dirname(importer), name);
  const candidates = [path.replace(/\.js$/, '.ts'), `${path}.ts`, resolve(path, 'index.ts'), path, `${path}.js`];
  const found = candidates.find((file) => /\.[jt]s$/.test(file) && (file in replacements || ts.sys.fileExists(file)));
  if (found && name.startsWith('.')) return found;
  throw new BridgeError(
    'import',
    `${relative('.', importer)} imports ${JSON.stringify(name)}, which is not a file that can go on the board.`,
    `Import .ts or .js files by a relative path, or ${Object.keys(ENTRY_POINTS).join(' or ')}.`,
  );
}

function resolveImport(name: string, importer: string, sources: Sources): string {
  if (name === 'tslib') return HELPERS;
  if (Object.hasOwn(ENTRY_POINTS, name)) return ENTRY_POINTS[name];
  if (name.startsWith(MODULE_PREFIX)) {
    const module = name.slice(MODULE_PREFIX.length);
    const file = sources.program && moduleFile(module, sources.program);
    if (file) return file + AS_MODULE;
    throw new BridgeError(
      'import',
      `${relative('.', importer.replace(AS_MODULE, ''))} requires ${JSON.stringify(module)}, which was not found.`,
      `Save it as modules/${module}.js beside the program.`,
    );
  }
  const path = resolveFile(name, importer, sources);
  return path === PROGRAM_ENTRY ? (sources.program ?? path) : path;
}

function typescript(sources: Sources): Plugin {
  return {
    name: 'espruino-typescript',
    resolveId: (name, importer) => (importer ? resolveImport(name, importer, sources) : name),
    load(id) {
      const path = id.replace(AS_MODULE, '');
      let text = sources.replacements[path] ?? ts.sys.readFile(path);
      if (text === undefined) throw new BridgeError('import', `Cannot read ${path}.`, 'Check that the file exists.');
      if (id !== path) text = wrapModule(text);
      if (id === sources.program) text = wrapProgram(text);
      // Without a program, the placeholder has to export something for the branches that are about to be dropped.
      if (id === PROGRAM_ENTRY) text = wrapProgram('');
      const lower = !isInside(FIRMWARE, path) || isInside(ROBOT, path) || id === PROGRAM_ENTRY;
      const { code, map } = transpile(path, text, lower && path !== HELPERS);
      // Both comments are of one length, so the map still holds.
      return { code: isOwn(path) ? code.replaceAll('/** @class */', '/*@__PURE__*/') : code, map };
    },
  };
}

/** Joins the sources into one script, leaving out what the settings turn off. */
export function rollupOptions(sources: Sources): InputOptions & { output: OutputOptions; plugins: Plugin[] } {
  return {
    input: sources.entry,
    plugins: [typescript(sources)],
    preserveEntrySignatures: false,
    treeshake: { unknownGlobalSideEffects: false, moduleSideEffects: (path) => !isOwn(path) },
    onwarn(): void {},
    output: {
      format: 'es',
      freeze: false,
      generatedCode: { symbols: false },
      sourcemapPathTransform: (path, mapPath) => resolve(dirname(mapPath), path),
    },
  };
}
