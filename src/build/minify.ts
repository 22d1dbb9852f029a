import { minify_sync, type MinifyOptions } from 'terser';
import type { Mapped } from './ast.js';

const FIRST = 'abcdefghijklmnopqrstuvwxyzFGIJKLMNOPQRSTUVWXYZ$_ABCDH';
const LATER = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** Shortest first. None is E or looks like a pin. */
function nthName(index: number): string {
  let name = FIRST[index % FIRST.length];
  for (let rest = Math.floor(index / FIRST.length); rest > 0; rest = Math.floor((rest - 1) / LATER.length)) {
    name += LATER[(rest - 1) % LATER.length];
  }
  return name;
}

// No `compress`: it drops the braces that make skipping fast, and writes `undefined` as the slower `void 0`.
const OPTIONS: MinifyOptions = {
  ecma: 5,
  compress: false,
  mangle: { reserved: ['of'], nth_identifier: { get: nthName } },
  format: { ascii_only: true, comments: false, wrap_func_args: false },
};

export function minify({ code, map }: Mapped): Mapped {
  const result = minify_sync(code, { ...OPTIONS, sourceMap: map ? { content: map } : false });
  return { code: result.code!, map: result.map as string | undefined };
}
