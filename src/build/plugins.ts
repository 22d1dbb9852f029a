import { dirname, relative, resolve } from 'node:path';
import type { InputOptions, OutputOptions, Plugin } from 'rollup';
import { BridgeError } from '../errors.js';
import type { Mapped } from './ast.js';
import { cached } from './cache.js';
import type { Inputs } from './inputs.js';
import { ENTRY_POINTS, FIRMWARE, GLOBALS, HELPERS, isInside, isOwn, MODULE_PREFIX, modulePath } from './paths.js';
import { PROGRAM_ENTRY, ROBOT, SETTINGS } from './paths.js';
import type { Role } from './transpile.js';

/** What goes into one bundle. */
export interface Sources {
  entry: string;
  /** Texts that stand in for files, by path. The one for the settings is plain JavaScript. */
  replacements: Record<string, string>;
  /** The user's main file. */
  program?: string;
}

/** Marks a file that is loaded as an Espruino module. */
const AS_MODULE = '?module';

function resolveFile(name: string, importer: string, { replacements }: Sources, inputs: Inputs): string {
  const path = resolve(dirname(importer), name);
  const candidates = [path.replace(/\.js$/, '.ts'), `${path}.ts`, resolve(path, 'index.ts'), path, `${path}.js`];
  const found = candidates.find((file) => /\.[jt]s$/.test(file) && (file in replacements || inputs.has(file)));
  if (found && name.startsWith('.')) return found;
  throw new BridgeError(
    'import',
    `${relative('.', importer)} imports ${JSON.stringify(name)}, which is not a file that can go on the board.`,
    `Import .ts or .js files by a relative path, or ${Object.keys(ENTRY_POINTS).join(' or ')}.`,
  );
}

function resolveImport(name: string, importer: string, sources: Sources, inputs: Inputs): string {
  if (name === 'tslib') return HELPERS;
  if (name === GLOBALS.name) return GLOBALS.path;
  if (Object.hasOwn(ENTRY_POINTS, name)) return ENTRY_POINTS[name];
  if (name.startsWith(MODULE_PREFIX)) {
    const module = name.slice(MODULE_PREFIX.length);
    const file = sources.program && modulePath(module, sources.program);
    if (file && inputs.has(file)) return file + AS_MODULE;
    throw new BridgeError(
      'import',
      `${relative('.', importer.replace(AS_MODULE, ''))} requires ${JSON.stringify(module)}, which was not found.`,
      `Save it as modules/${module}.js beside the program.`,
    );
  }
  const path = resolveFile(name, importer, sources, inputs);
  return path === PROGRAM_ENTRY ? (sources.program ?? path) : path;
}

function roleOf(id: string, { program }: Sources): Role {
  if (id.endsWith(AS_MODULE)) return 'module';
  if (id === program || id === PROGRAM_ENTRY) return 'program';
  return id === HELPERS || (isInside(FIRMWARE, id) && !isInside(ROBOT, id)) ? 'firmware' : 'library';
}

async function load(id: string, sources: Sources, inputs: Inputs): Promise<Mapped> {
  const path = id.replace(AS_MODULE, '');
  // Without a program, the placeholder has to export something for the branches that are about to be dropped.
  const text = id === PROGRAM_ENTRY ? '' : (sources.replacements[path] ?? inputs.read(path));
  if (text === undefined) throw new BridgeError('import', `Cannot read ${path}.`, 'Check that the file exists.');
  if (path === SETTINGS && path in sources.replacements) return { code: text };
  const role = roleOf(id, sources);
  // Only a robot's firmware, which has settings, can supervise the user's code.
  const supervised = !isOwn(path) && SETTINGS in sources.replacements;
  return cached(['transpile', path, text, role, supervised], async () =>
    (await import('./transpile.js')).transpile(path, text, role, supervised),
  );
}

function typescript(sources: Sources, inputs: Inputs, sourcemap: boolean): Plugin {
  return {
    name: 'espruino-typescript',
    resolveId: (name, importer) => (importer ? resolveImport(name, importer, sources, inputs) : name),
    async load(id) {
      const { code, map } = await load(id, sources, inputs);
      return { code, map: sourcemap ? map : undefined };
    },
  };
}

/** Joins the sources into one script, leaving out what the settings turn off. */
export function rollupOptions(
  sources: Sources,
  inputs: Inputs,
  sourcemap: boolean,
): InputOptions & { output: OutputOptions; plugins: Plugin[] } {
  return {
    input: sources.entry,
    plugins: [typescript(sources, inputs, sourcemap)],
    preserveEntrySignatures: false,
    treeshake: { unknownGlobalSideEffects: false, moduleSideEffects: (path) => !isOwn(path) },
    onwarn(): void {},
    output: {
      format: 'es',
      sourcemap,
      freeze: false,
      generatedCode: { symbols: false },
      sourcemapPathTransform: (path, mapPath) => resolve(dirname(mapPath), path),
    },
  };
}
