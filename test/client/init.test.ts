import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { BOARDS } from '../../board/index.js';
import type { BoardName } from '../../board/types.js';
import { loadConfig } from '../../src/config/load.js';
import { MODES } from '../../src/config/unit-mode.js';
import { createProject } from '../../src/host/init/project.js';
import { askChoices } from '../../src/host/init/questions.js';
import { PACKAGE_ROOT } from '../../src/package-root.js';
import { withRobot } from './support.js';

const PLAIN = { board: 'pi-pico', mode: 'packet', program: false } as const;

describe('init', () => {
  let folder: string;
  beforeEach(() => void (folder = realpathSync(mkdtempSync(join(tmpdir(), 'init-')))));
  afterEach(() => rmSync(folder, { recursive: true }));
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');

  for (const board of Object.keys(BOARDS) as BoardName[]) {
    for (const mode of MODES) {
      it(`gives a program that drives both ways, for ${board} in ${mode} mode`, () => {
        createProject(folder, { board, mode, program: true });
        return withRobot(loadConfig(join(folder, 'robot.json')).config, async ({ sim, bridge, wait, duties }) => {
          const heard: string[] = [];
          bridge.on('log', (text) => heard.push(text));
          bridge.on('program', ({ state }) => heard.push(state));
          await bridge.start();
          await wait(600);
          assert.ok(
            duties().every((duty) => Math.abs(duty - 0.2) < 0.04),
            `${duties()}`,
          );
          await wait(1200);
          assert.ok(
            duties().every((duty) => Math.abs(duty + 0.2) < 0.04),
            `${duties()}`,
          );
          await wait(1500);
          assert.deepEqual(heard, ['started', 'forwards', 'backwards', 'done']);
          assert.deepEqual([sim.stopLineHigh, ...duties()], [false, 0, 0]);
        });
      });
    }
  }

  it('gives a program that keeps the host from driving, and ends on stop or when the client closes', () => {
    createProject(folder, { ...PLAIN, program: true });
    return withRobot(loadConfig(join(folder, 'robot.json')).config, async ({ sim, bridge, wait }) => {
      await bridge.start();
      await wait(300);
      await assert.rejects(bridge.duty(1, 1), { code: 'program-running' });
      assert.equal((await bridge.status()).program, 'running');
      await bridge.stop();
      assert.deepEqual([(await bridge.status()).program, sim.stopLineHigh], ['stopped', false]);
      await bridge.start();
      await bridge.close();
      assert.equal(sim.stopLineHigh, false);
    });
  });

  it('depends on this copy of the package when the folder cannot see one', () => {
    const { written } = createProject(folder, PLAIN);
    assert.deepEqual(readdirSync(folder).sort(), written.sort());
    assert.equal(loadConfig(join(folder, 'robot.json')).config.program, undefined);
    const dependency = JSON.parse(read('package.json')).dependencies['roboclaw-bridge'];
    assert.equal(resolve(folder, dependency.replace('file:', '')), PACKAGE_ROOT);
  });

  it('finds the schema of a copy installed further up', () => {
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(PACKAGE_ROOT, join(folder, 'node_modules', 'roboclaw-bridge'));
    assert.equal(createProject(join(folder, 'a', 'b'), PLAIN).install, null);
    assert.ok(existsSync(resolve(folder, 'a/b', JSON.parse(read('a/b/robot.json')).$schema)));
    assert.equal(existsSync(join(folder, 'a/b/package.json')), false);
  });

  it('keeps files that exist, and writes through no link', () => {
    const mine = ['package.json', '.gitignore', 'program.ts'];
    for (const name of mine) writeFileSync(join(folder, name), 'mine');
    symlinkSync(join(folder, 'elsewhere'), join(folder, 'tsconfig.json'));
    const { kept } = createProject(folder, { ...PLAIN, program: true });
    assert.deepEqual(kept.sort(), [...mine, 'tsconfig.json'].sort());
    assert.deepEqual(mine.map(read), ['mine', 'mine', 'mine']);
    assert.equal(existsSync(join(folder, 'elsewhere')), false);
  });

  it('writes nothing beside a robot.json, or into a file', () => {
    writeFileSync(join(folder, 'robot.json'), 'mine');
    assert.throws(() => createProject(folder, PLAIN), { code: 'project-exists' });
    assert.throws(() => createProject(join(folder, 'robot.json'), PLAIN), { code: 'cannot-write' });
    assert.deepEqual([readdirSync(folder), read('robot.json')], [['robot.json'], 'mine']);
  });

  it('asks for what was not given, again after an unclear answer', async () => {
    const ask = (given: object, answers: string) => askChoices(given, Readable.from([answers]), new PassThrough());
    assert.deepEqual(await ask({}, 'esp\n9\n2\nRC\ny\n'), { board: 'esp32', mode: 'rc', program: true });
    assert.deepEqual(await ask({ board: 'pi-pico' }, '\n\n'), PLAIN);
    await assert.rejects(ask({}, '1\n'), { code: 'not-answered' });
  });

  it('prints steps that can be pasted into a shell', () => {
    const project = join(folder, "Ann's $robot");
    const args = ['--import', 'tsx', 'src/cli/main.ts', 'init', project, '--mode', 'rc'];
    const { stdout } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    const shell = spawnSync('sh', ['-c', `${/cd .*/.exec(stdout)?.[0]} && cat robot.json`], { encoding: 'utf8' });
    assert.equal(JSON.parse(shell.stdout).mode, 'rc');
  });
});
