import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildFirmware } from '../../src/build/build.js';
import { writeBundle } from '../../src/build/output.js';
import { PACKAGE_ROOT } from '../../src/package-root.js';
import { configFor, fileFor } from '../support/configs.js';
import { writeProgram } from './support.js';

function project(config: object, files: Record<string, string> = {}) {
  const folder = dirname(writeProgram({ 'robot.json': JSON.stringify(config), 'old.bootcde': 'old', ...files }));
  const path = (name: string) => join(folder, name);
  const contents = () => readdirSync(folder).map((name) => [name, readFileSync(path(name), 'latin1')]);
  return { path, contents };
}

function node(...args: string[]) {
  return spawnSync(process.execPath, ['--import', 'tsx', ...args], { cwd: PACKAGE_ROOT, encoding: 'utf8' });
}

const build = (...args: string[]) => node('src/cli/main.ts', 'build', ...args);
const expected = async () => Buffer.from((await buildFirmware(configFor('pi-pico', 'rc'))).bytes);

describe('the build command', function () {
  // The first build fills the cache.
  this.timeout(400_000);
  it('writes the bundle under any name, and reports its size', async () => {
    const { path } = project(fileFor('pi-pico', 'rc'));
    const out = path("new folder/it's $(x) `y`.bootcde");
    const bytes = await expected();
    const { status, stdout, stderr } = build(path('robot.json'), '--out', out, '--json');
    assert.equal(status, 0, stderr);
    assert.deepEqual(readFileSync(out), bytes);
    assert.equal(JSON.parse(stdout).bytes, bytes.length);
  });

  const withProgram = fileFor('espruino-pico', 'rc', { program: './main.ts' });
  for (const [title, config, main, message] of [
    ['a bad config', fileFor('pi-pico', 'rc', { loopHz: -1 }), '', /loopHz/],
    ['a type error', withProgram, '\nconst x: string = 1;', /main\.ts:2:7: Type 'number'/],
    ['a bundle too big', withProgram, `console.log('${'x'.repeat(50_000)}');`, /has room for \d+/],
  ] as const) {
    it(`writes nothing for ${title}`, () => {
      const { path, contents } = project(config, { 'main.ts': main });
      const before = contents();
      const { status, stdout, stderr } = build(path('robot.json'), '--out', path('old.bootcde'));
      assert.deepEqual([status, stdout], [1, '']);
      assert.match(stderr, message);
      assert.deepEqual(contents(), before);
    });
  }

  it('replaces no source file or folder', () => {
    const { path, contents } = project({}, { 'main.js': '', 'other.ts': '' });
    const before = contents();
    for (const name of ['robot.json', 'main.js', 'other.ts', '.', 'old.bootcde/inside']) {
      assert.throws(() => writeBundle(path(name), 'new', [path('main.js')]), { code: 'cannot-write' }, name);
    }
    assert.deepEqual(contents(), before);
  });
});

describe('rollup -c', () => {
  /** Runs the real configuration file, pointed at the sources so that it needs no compiled copy. */
  function rollup(path: (name: string) => string) {
    const text = readFileSync(join(PACKAGE_ROOT, 'rollup.config.js'), 'utf8');
    const sources = text.replace(
      /\.\/dist\/(.*)\.js/,
      (_, file) => pathToFileURL(join(PACKAGE_ROOT, `${file}.ts`)).href,
    );
    writeFileSync(path('rollup.config.mjs'), sources);
    const environment = `CONFIG:${path('robot.json')},OUT:${path('old.bootcde')}`;
    return node('node_modules/rollup/dist/bin/rollup', '-c', path('rollup.config.mjs'), '--environment', environment);
  }

  it('writes the same bytes as the build command, and no other file', async () => {
    const { path, contents } = project(fileFor('pi-pico', 'rc'));
    const { status, stderr } = rollup(path);
    assert.equal(status, 0, stderr);
    assert.deepEqual(readFileSync(path('old.bootcde')), await expected());
    assert.deepEqual(
      contents().map(([name]) => name),
      ['old.bootcde', 'robot.json', 'rollup.config.mjs'],
    );
  });
});
