import { relative } from 'node:path';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { rollup } from 'rollup';
import { parse, print, type Mapped } from './ast.js';
import { dialectError, findDialectProblems, findMissingSyntax, type DialectProblem } from './dialect.js';
import { minify } from './minify.js';
import { optimise } from './optimiser/optimise.js';
import { rollupOptions, type Sources } from './plugins.js';
import { tokenise } from './tokenise.js';

export interface Bundle {
  /** Minified JavaScript. */
  source: string;
  /** The same, pretokenised: what is stored on the board. */
  bytes: Uint8Array;
  /** The same before minifying, to show what the optimiser did. */
  readable: string;
  /** From `source` to the TypeScript files, in JSON, if asked for. */
  map?: string;
}

const KEPT_BUNDLES = 64;
const finished = new Map<string, Bundle>();

function refuse(problems: DialectProblem[], { map }: Mapped): void {
  if (problems.length === 0) return;
  const trace = map ? new TraceMap(map) : undefined;
  throw dialectError(problems, (problem) => {
    const origin = trace && originalPositionFor(trace, problem);
    return origin?.source ? `${relative('.', origin.source)}:${origin.line}` : `At "${problem.excerpt}"`;
  });
}

/** Takes what rollup joined through the optimiser, the minifier, the dialect check and the tokeniser. */
export function finish(joined: Mapped): Bundle {
  const program = parse(joined.code);
  refuse(findMissingSyntax(program, joined.code), joined);
  const readable = print(optimise(program), joined);
  const minified = minify(readable);
  refuse(findDialectProblems(minified.code), minified);
  return { source: minified.code, bytes: tokenise(minified.code), readable: readable.code, map: minified.map };
}

async function join(sources: Sources, sourcemap: boolean): Promise<Mapped> {
  const { output, ...input } = rollupOptions(sources);
  const [{ code, map }] = (await (await rollup(input)).generate({ ...output, sourcemap })).output;
  return { code: code.replace(/\/\/# sourceMappingURL=.*\s*$/, ''), map: map?.toString() };
}

export async function compile(sources: Sources, sourceMap = false): Promise<Bundle> {
  const joined = await join(sources, sourceMap);
  if (sourceMap) return finish(joined);
  try {
    const bundle = finished.get(joined.code) ?? finish(joined);
    if (finished.size >= KEPT_BUNDLES) finished.delete(finished.keys().next().value!);
    finished.set(joined.code, bundle);
    return { ...bundle, bytes: bundle.bytes.slice() };
  } catch (error) {
    // Maps cost time, so they are made only once there is a fault to place.
    if ((error as { code?: string }).code === 'dialect') return compile(sources, true);
    throw error;
  }
}
