import assert from 'node:assert/strict';
import { execFile, type ChildProcess } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadConfig } from '../../src/config/load.js';
import { PACKAGE_ROOT } from '../../src/package-root.js';
import { examplePath, scratch } from './support.js';

const TSX = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
const CONFIG = examplePath('pi-pico');

function run(args: string[], attend: (child: ChildProcess) => unknown = (child) => child.stdin!.end()) {
  const folder = scratch();
  const node = ['--import', TSX, join(PACKAGE_ROOT, 'src/cli/main.ts'), ...args];
  return new Promise<{ code: unknown; stdout: string; stderr: string; folder: string }>((resolve) => {
    const done = (error: any, stdout: string, stderr: string) =>
      resolve({ code: error?.code ?? 0, stdout, stderr, folder });
    attend(execFile(process.execPath, node, { cwd: folder }, done));
  });
}

describe('rig and calibrate on the command line', () => {
  it('passes, shows progress, and writes the three reports and the backup', async () => {
    const { code, stdout, stderr, folder } = await run(['rig', CONFIG, '--sim', '--modes', '5', '--json']);
    const report = JSON.parse(stdout);
    assert.deepEqual([code, report.outcome, report.source], [0, 'passed', 'modelled']);
    assert.match(stderr, /\[1\/1\] Standard serial: M2 reverse/);
    const files = readdirSync(join(folder, 'rig-report')).map((name) => name.replace(/-\d.*/, ''));
    assert.deepEqual(files.sort(), ['junit.xml', 'report.html', 'report.json', 'unit-settings']);
    assert.deepEqual(JSON.parse(readFileSync(join(folder, 'rig-report/report.json'), 'utf8')), report);
  });

  it('exits non-zero with the cause and the remedy on stderr', async () => {
    const { code, stderr } = await run(['rig', CONFIG, '--sim', '--modes', '1', '--defect', 'swapped']);
    assert.equal(code, 1);
    assert.match(stderr, /S1 and S2 are swapped.*\n {2}Exchange the wires/);
  });

  it('restores the unit and writes the report after Ctrl-C', async function () {
    if (process.platform === 'win32') this.skip();
    const { code, folder } = await run(['rig', CONFIG, '--sim'], (child) =>
      child.stderr!.on('data', (text) => !child.killed && text.includes('M1 reverse') && child.kill('SIGINT')),
    );
    const { outcome, restored } = JSON.parse(readFileSync(join(folder, 'rig-report/report.json'), 'utf8'));
    assert.deepEqual([code, outcome, restored], [1, 'interrupted', true]);
  });

  it('asks about the wheels before it opens a port', async () => {
    for (const args of [['rig', '--unit', 'no-such-unit'], ['calibrate']]) {
      const { code, stderr } = await run([...args, CONFIG, '--port', 'no-such-board'], (child) =>
        child.stdin!.end('n\n'),
      );
      assert.equal(code, 1);
      assert.match(stderr, /wheels off the ground.*Nothing was moved or changed/s);
    }
  });

  it('calibrates, and writes the values into the config when told to', async () => {
    const path = join(scratch(), 'robot.json');
    copyFileSync(CONFIG, path);
    const { code, stdout } = await run(['calibrate', path, '--sim', '--motors', '2', '--write', '--json']);
    const [{ maxSpeedCps, velocityPid }] = JSON.parse(stdout).motors;
    const [first, second] = loadConfig(path).config.motors;
    assert.deepEqual(
      [code, first.velocityPid, second.maxSpeedCps, second.velocityPid],
      [0, undefined, maxSpeedCps, velocityPid],
    );
  });
});
