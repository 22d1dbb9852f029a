import { relative } from 'node:path';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { parse, print, type Mapped } from './ast.js';
import type { Bundle } from './compile.js';
import { dialectError, findDialectProblems, findMissingSyntax, type DialectProblem } from './dialect.js';
import { minify } from './minify.js';
import { optimise } from './optimiser/optimise.js';
import { tokenise } from './tokenise.js';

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
