import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { Simulation } from '../../src/sim/simulation.js';
import { testDrive } from '../../src/sim/test-drive.js';
import { configFor } from '../support/configs.js';

describe('the test drive', () => {
  const motors = [{ invert: true }, { limit: 0.35 }];
  const cases: Parameters<typeof configFor>[] = [
    ['esp32', 'packet', { motors, host: { requireChecksum: true } }],
    ['espruino-pico', 'packet', { outputs: { packet: { addresses: [128, 129] } }, loopHz: 25 }],
    ['esp32', 'rc', { outputs: { rc: { mixed: true } } }],
    ['pi-pico', 'packet', { motors, host: { protocol: 'ros-arduino-bridge' } }],
  ];
  for (const each of cases) {
    it(`passes for ${JSON.stringify(each)}`, async () => {
      const drive = testDrive(await Simulation.create(configFor(...each)));
      assert.ok(drive.ok, JSON.stringify(drive));
    });
  }

  it('fails when the signal wires have changed places', async () => {
    const config = configFor('esp32', 'rc', { outputs: { rc: { mixed: true } } });
    assert.equal(testDrive(await Simulation.create(config, { defects: { swapped: true } })).ok, false);
  });
});

describe('the demo', function () {
  this.timeout(600_000);
  it('drives and hangs each of the four modes', () => {
    const demo = spawnSync(process.execPath, ['--import', 'tsx', 'src/cli/demo.ts'], { encoding: 'utf8' });
    assert.equal(demo.status, 0, demo.stderr);
    const modes = [...demo.stdout.matchAll(/RoboClaw mode (\d+)/g)].map((match) => Number(match[1]));
    assert.deepEqual(modes, [1, 3, 5, 7]);
    const measured = [...demo.stdout.matchAll(/M1 +0\.600 +(\S+)/g)].map((match) => Number(match[1]).toFixed(1));
    assert.deepEqual(measured, Array(4).fill('0.6'));
    const hangsMs = [...demo.stdout.matchAll(/hung, .* in ([\d.]+) ms/g)].map((match) => Number(match[1]));
    assert.equal(hangsMs.filter((ms) => ms > 40 && ms <= 100).length, 4, demo.stdout);
  });
});
