import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { scratchFiles } from './support.js';

function check(...args: string[]) {
  return spawnSync(process.execPath, ['--import', 'tsx', 'src/cli/main.ts', 'check', ...args], { encoding: 'utf8' });
}

describe('check', () => {
  const save = scratchFiles();

  it('prints the S3 set-up first, then settings, wiring and stop times, and warns on stderr', () => {
    const { status, stdout, stderr } = check('test/fixtures/configs/pico-serial.json');
    assert.equal(status, 0, stderr);
    assert.match(stdout, /First set S3.*unit 2 +mode 6 +option 4.*D7 +S2 of unit 2.*hang +\d+ ms.*cut-wire +never/s);
    assert.match(stderr, /Warning: .*pico-serial.json:4:\d+: .*nothing stops the motors/);
  });

  it('reports as JSON', () => {
    const report = JSON.parse(check('test/fixtures/configs/pico-packet.json', '--json').stdout);
    assert.deepEqual([report.ok, report.units[0].mode, report.stopTimes.packet.hang.layer], [true, 7, 'watchdog']);
    assert.deepEqual(
      report.wiring.map(({ pin }: any) => pin),
      ['D0', 'D1', 'D10', 'D11', 'GND'],
    );
  });

  it('fails with the problems on stderr, and as JSON on stdout', () => {
    const { status, stdout, stderr } = check(save('{\n"board": "esp23", "outputs": {}}'), '--json');
    assert.equal(status, 1);
    assert.match(stderr, /robot.json:2:1: board: .*\n +Did you mean "esp32"/);
    assert.deepEqual([JSON.parse(stdout).ok, JSON.parse(stdout).problems[0].line], [false, 2]);
  });
});
