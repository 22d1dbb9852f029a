import assert from 'node:assert/strict';
import type { SimulatedRoboClaw } from '../../src/sim/unit/roboclaw.js';
import { configFor } from '../support/configs.js';
import { assertStopped, begin, isDriven, pathOf, powerUp } from './support.js';

type Upset = (unit: SimulatedRoboClaw) => unknown;

const reverse: Upset = (unit) => (unit.motors[1].encoder = 'reversed');
const freeze: Upset = (unit) => (unit.motors[1].encoder = 'frozen');
const block: Upset = (unit) => (unit.motors[1].blocked = true);
const drain: Upset = (unit) => (unit.battery.volts = 10.3);
const heat: Upset = (unit) => (unit.temperatureC = 72);

const UNGUARDED = configFor('pi-pico', 'packet', {
  program: pathOf('programs/main.ts'),
  motors: [{ maxSpeedCps: 12000 }, { maxSpeedCps: 12000 }],
  guards: { runaway: false, stall: false, lowBattery: false, overTemperature: false },
});

describe('the guards', () => {
  // Each window begins at the configured delay. It allows for the reads taking turns.
  const cases: [what: string, scenario: string, upset: Upset, fault: string, detail: string, window: number[]][] = [
    ['a reversed encoder in a move', 'longMove', reverse, 'runaway', 'motor 2', [500, 800]],
    ['a frozen encoder in a move', 'longMove', freeze, 'runaway', 'motor 2', [500, 800]],
    ['a reversed encoder in a queue', 'longQueue', reverse, 'runaway', 'motor 2', [500, 800]],
    ['a frozen encoder in a queue', 'longQueue', freeze, 'runaway', 'motor 2', [500, 800]],
    ['a blocked motor under duty', 'pushOn', block, 'stall', 'motor 2', [1000, 1350]],
    ['a blocked motor in a move', 'longMove', block, 'stall', 'motor 2', [1000, 1600]],
    ['a low battery', 'longMove', drain, 'low-battery', '128', [1000, 1350]],
    ['a hot unit', 'longMove', heat, 'over-temperature', '128', [0, 250]],
  ];
  for (const [what, scenario, upset, fault, detail, [fromMs, toMs]] of cases) {
    it(`stop for ${what} within ${toMs} ms, as ${fault}, and reject what the program awaits`, async () => {
      const run = await begin(scenario);
      run.robot.run(1500);
      assert.ok(isDriven(run.robot));
      upset(run.sim.units[0]);
      const tookMs = run.robot.runUntil(() => !run.sim.stopLineHigh, toMs);
      assert.ok(tookMs >= fromMs, `${tookMs} ms`);
      assert.equal(assertStopped(run, fault).detail, detail);
      assert.deepEqual(run.robot.logs, [`threw ${fault}`]);
    });
  }

  it('are not needed to stop a move that gets nowhere, as stall', async () => {
    const run = await begin('creep', UNGUARDED);
    run.robot.run(1000);
    run.sim.units[0].motors[0].encoder = 'frozen';
    run.robot.runUntil(() => !run.sim.stopLineHigh, 2600);
    assertStopped(run, 'stall');
    assert.deepEqual(run.robot.logs, ['threw stall']);
  });

  it('let a short dip of the battery and a brief jam pass', async () => {
    const { sim, robot } = await begin('pushOn');
    robot.run(1000);
    const [unit] = sim.units;
    for (const upset of [drain, block]) upset(unit);
    robot.run(600);
    Object.assign(unit.battery, { volts: 12 });
    unit.motors[1].blocked = false;
    robot.run(2000);
    assert.deepEqual([robot.fault, isDriven(robot)], [null, true]);
  });

  it('can each be turned off', async () => {
    const { sim, robot } = await powerUp(UNGUARDED);
    robot.request('arm');
    for (const upset of [block, drain]) upset(sim.units[0]);
    sim.units[0].temperatureC = 86;
    sim.every(100, () => sim.host.write('speed 2000 2000\n'));
    robot.run(3000);
    assert.deepEqual([robot.fault, isDriven(robot)], [null, true]);
  });
});
