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

// Nothing here moves a declaration or a function. `true` and `undefined` stay, as each is one byte once tokenised.
const OPTIONS: MinifyOptions = {
  ecma: 5,
  compress: { defaults: false, join_vars: true, properties: true },
  mangle: { reserved: ['of'], nth_identifier: { get: nthName } },
  format: { ascii_only: true, comments: false, wrap_func_args: false },
};

export function minify({ code, map }: Mapped): Mapped {
  const result = minify_sync(code, { ...OPTIONS, sourceMap: map ? { content: map } : false });
  return { code: result.code!, map: result.map as string | undefined };
}
