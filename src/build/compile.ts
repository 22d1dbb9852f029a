import type { Mapped } from './ast.js';
import { cached } from './cache.js';
import type { Inputs } from './inputs.js';
import { rollupOptions, type Sources } from './plugins.js';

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

type StoredBundle = Omit<Bundle, 'bytes'> & { bytes: string };

async function join(sources: Sources, inputs: Inputs, sourcemap: boolean): Promise<Mapped> {
  const { rollup } = await import('rollup');
  const { output, ...input } = rollupOptions(sources, inputs, sourcemap);
  const [{ code, map }] = (await (await rollup(input)).generate(output)).output;
  return { code: code.replace(/\/\/# sourceMappingURL=.*\s*$/, ''), map: map?.toString() };
}

async function make(sources: Sources, inputs: Inputs, sourceMap: boolean): Promise<StoredBundle> {
  const joined = await join(sources, inputs, sourceMap);
  // Many edits, to comments or to code that this robot leaves out, change nothing from here on.
  return cached(['finish', joined], async () => {
    const bundle = (await import('./finish.js')).finish(joined);
    return { ...bundle, bytes: Buffer.from(bundle.bytes).toString('base64') };
  });
}

export async function compile(sources: Sources, sourceMap = false): Promise<Bundle> {
  try {
    const stored = await cached(['bundle', sources, sourceMap], (inputs) => make(sources, inputs, sourceMap));
    return { ...stored, bytes: new Uint8Array(Buffer.from(stored.bytes, 'base64')) };
  } catch (error) {
    // Maps cost time, so they are made only once there is a fault to place.
    if (!sourceMap && (error as { code?: string }).code === 'dialect') return compile(sources, true);
    throw error;
  }
}
