import { basename } from 'node:path';
import type { Plugin, RollupOptions } from 'rollup';
import { loadConfig } from '../config/load.js';
import { BridgeError } from '../errors.js';
import { checkFits, describeSize, firmwareSources } from './build.js';
import { finish } from './finish.js';
import { Inputs } from './inputs.js';
import { checkTarget } from './output.js';
import { rollupOptions } from './plugins.js';

/** Rollup prints an error's message alone. */
async function withRemedy<T>(step: () => Promise<T> | T): Promise<T> {
  try {
    return await step();
  } catch (error) {
    if (error instanceof BridgeError) error.message += `\n${error.remedy}`;
    throw error;
  }
}

/** The steps of `buildFirmware` as a configuration for rollup's own command line. */
export function rollupConfig(configPath: string, out: string): Promise<RollupOptions> {
  return withRemedy(async () => {
    const { config, warnings } = loadConfig(configPath);
    for (const warning of warnings) console.error(warning);
    checkTarget(out, [configPath, config.program]);
    const { output, plugins, ...input } = rollupOptions(await firmwareSources(config), new Inputs(), true);
    const espruino: Plugin = {
      name: 'espruino-bundle',
      generateBundle(_, files) {
        return withRemedy(() => {
          const [chunk] = Object.values(files).filter((file) => file.type === 'chunk');
          const bundle = finish({ code: chunk.code, map: chunk.map?.toString() });
          checkFits(bundle, config);
          for (const name of Object.keys(files)) delete files[name];
          this.emitFile({ type: 'asset', fileName: basename(out), source: bundle.bytes });
          this.info(describeSize(bundle, config));
        });
      },
    };
    return { ...input, plugins: [...plugins, espruino], output: { ...output, file: out, sourcemap: 'hidden' } };
  });
}
