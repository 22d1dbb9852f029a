// These check the instruments. The figures themselves are the bench's to report.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { type BenchOptions, runBench } from '../../src/bench/bench.js';
import { formatReport, problemsOf } from '../../src/bench/report.js';
import { Session } from '../../src/bench/session.js';
import { spreadMs } from '../../src/bench/statistics.js';
import { loadConfig } from '../../src/config/load.js';
import { assertNear } from '../firmware/robot.js';
import { configFor } from '../support/configs.js';
import { onPico } from '../support/engines.js';

const PACKET = 'test/fixtures/configs/pico-packet.json';
const { config } = loadConfig(PACKET);
const bench = (robot, options: Partial<BenchOptions>) =>
  runBench(robot, { measurements: ['cpu'], seconds: 1, soakMinutes: 0, profile: false, ...options });

describe('bench', () => {
  it('refuses a board that is not emulated', async () => {
    await assert.rejects(bench(configFor('esp32', 'packet'), {}), { code: 'bench-board' });
  });

  it('names the measurements when asked for one that it lacks', () => {
    const args = ['--import', 'tsx', 'src/cli/main.ts', 'bench', PACKET, '--only', 'speed'];
    const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    assert.notEqual(status, 0);
    assert.match(stderr, /Choose among cpu, rate/);
  });
});

onPico('bench, on the pico engine', () => {
  it("agrees with the firmware's own tick count, tick time and free variables", async () => {
    const session = await Session.start(config, {});
    const tookUs: number[] = [];
    const before = session.status();
    session.probe.ticks.listen(({ startUs, endUs }) => tookUs.push(endUs - startUs));
    session.sim.run(1000);
    const { loop, freeVariables } = session.status();
    assertNear(tookUs.length, loop.ticks - before.loop.ticks, 2, 'the number of ticks');
    assertNear(spreadMs(tookUs)!.median * 1000, loop.tickUs, 1000, 'the time of a tick');
    assertNear(session.probe.heap.countFree(), freeVariables, 100, 'the number of free variables');
  });

  it('repeats exactly, and its profile adds up to the CPU share', async () => {
    const report = await bench(config, { profile: true });
    assert.deepEqual(await bench(config, { profile: true }), report);
    const { profile, cpuPercent } = report.cpu!;
    const sum = profile!.reduce((total, entry) => total + entry.cpuPercent, 0);
    assertNear(sum, cpuPercent, 0.5, "the profile's sum");
    assert.match(formatReport(report), /^Emulated[^]*routineTick +src\/firmware\/packet\/routine\.ts:\d+/);
  });

  it("tells a program's functions from the firmware's", async () => {
    const { cpu } = await bench(loadConfig('examples/joystick/robot.json').config, { profile: true });
    const places = cpu!.profile!.filter(({ program }) => program).map(({ place }) => place!.split(':')[0]);
    assert.deepEqual([...new Set(places)], ['examples/joystick/main.ts']);
  });

  it("counts a program's top level as its own", async () => {
    const { cpu } = await bench(loadConfig('examples/square/robot.json').config, { profile: true, seconds: 8 });
    const own = cpu!.profile!.filter(({ program }) => program).map(({ name, place }) => `${name} ${place}`);
    assert.deepEqual(own, ['top level examples/square/main.ts:1']);
  });

  it('reports a loop that cannot keep its rate', async () => {
    const report = await bench({ ...configFor('pi-pico', 'analog'), loopHz: 400 }, {});
    assert.match(problemsOf(report).join(), /missed \d+ ticks at 400 Hz/);
  });

  it("sees the baseline's garbage collections, and the unit accepts its frames", async () => {
    const { baseline } = await bench(config, { measurements: ['baseline'], seconds: 10 });
    assert.ok(baseline!.collections > 0 && baseline!.highestHz > 0 && baseline!.latencyMs);
  });

  it('finds that reconnecting to a unit leaves no garbage', async () => {
    const { sim, probe } = await Session.start(config, {});
    const freeAfterCut = () => {
      sim.cut('signal');
      sim.run(800);
      sim.mend('signal');
      sim.run(800);
      let free = 0;
      for (let look = 0; look < 16; look++) {
        probe.whenIdle(() => (free = Math.max(free, probe.heap.countFree())));
        sim.run(30);
      }
      return free;
    };
    const free = Array.from({ length: 5 }, freeAfterCut);
    assertNear(free[4], free[2], 8, 'the number of free variables');
  });
});
