// The page is built in memory from its sources, which ship in the package, so a checkout and an install serve the same.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { rollup, type Plugin } from 'rollup';
import type TypeScript from 'typescript';
import { PACKAGE_ROOT } from '../package-root.js';

export interface Asset {
  type: string;
  body: string;
}

const PAGE = join(PACKAGE_ROOT, 'src', 'dashboard', 'page');
const require = createRequire(import.meta.url);

function pageSources(): Plugin {
  // An import would first scan its 9 MB for export names.
  const ts = require('typescript') as typeof TypeScript;
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022, verbatimModuleSyntax: true };
  return {
    name: 'page-sources',
    resolveId(source, importer) {
      if (source === 'uplot') return require.resolve('uplot/dist/uPlot.esm.js');
      return importer && join(dirname(importer), source.replace(/\.js$/, '.ts'));
    },
    transform: (code, id) => (id.endsWith('.ts') ? ts.transpileModule(code, { compilerOptions }).outputText : null),
  };
}

async function build(): Promise<Map<string, Asset>> {
  const bundle = await rollup({ input: join(PAGE, 'main.ts'), plugins: [pageSources()], treeshake: false });
  const { output } = await bundle.generate({ format: 'es' });
  await bundle.close();
  const read = (name: string): string => readFileSync(join(PAGE, name), 'utf8');
  const styles = readFileSync(require.resolve('uplot/dist/uPlot.min.css'), 'utf8') + read('style.css');
  return new Map([
    ['/', { type: 'text/html; charset=utf-8', body: read('index.html') }],
    ['/page.js', { type: 'text/javascript; charset=utf-8', body: output[0].code }],
    ['/page.css', { type: 'text/css; charset=utf-8', body: styles }],
    ['/icon.svg', { type: 'image/svg+xml', body: read('icon.svg') }],
  ]);
}

let built: Promise<Map<string, Asset>> | undefined;

/** Every file of the page, by its path after the token. */
export function pageAssets(): Promise<ReadonlyMap<string, Asset>> {
  return (built ??= build());
}
