import assert from 'node:assert/strict';
import type { EngineName } from '../../src/sim/simulation.js';
import { onBothEngines, onPico } from '../support/engines.js';
import { assertNear, assertStopped, begin, isDriven, LIFT } from './support.js';

const TICK_MS = 20;

/** Runs to the moment at which the program misbehaves, with its motors running. */
async function toMisdeed(scenario: string, engine: EngineName, config?: typeof LIFT) {
  const run = await begin(scenario, config, { engine });
  run.robot.runUntil(() => run.sim.pin('D15').high, 2000);
  assert.ok(run.sim.stopLineHigh && run.robot.motors[0].speedCps > 1500);
  return run;
}

onBothEngines('a program that fails', (engine) => {
  const cases: [what: string, scenario: string, fault: string, limitMs: number, detail?: RegExp][] = [
    ['throws at its top level', 'throwAtTopLevel', 'exception', TICK_MS, /oops/],
    ['throws in a tick callback', 'throwInTick', 'exception', TICK_MS, /oops/],
    ['throws in a timer', 'throwInTimer', 'exception', TICK_MS, /oops/],
    ['throws in a condition', 'throwInCondition', 'exception', TICK_MS, /oops/],
    ['throws in a task that nothing awaits', 'throwInForgottenTask', 'exception', TICK_MS],
    ['passes NaN as a duty', 'passNaN', 'exception', TICK_MS, /out-of-range: duty is NaN/],
    ['hangs', 'hang', 'watchdog', 100],
    ['hangs in a loop of awaits', 'hangInAwaits', 'watchdog', 100],
    ['overruns the tick', 'overrun', 'overrun', 400],
  ];
  for (const [what, scenario, fault, limitMs, detail] of cases) {
    it(`is stopped within ${limitMs} ms, as ${fault}, when it ${what}`, async () => {
      const run = await toMisdeed(scenario, engine);
      const tookMs = run.robot.runUntil(() => !run.sim.stopLineHigh, 1000);
      if (process.env.SHOW) console.log(tookMs);
      assert.ok(tookMs <= limitMs, `${tookMs} ms`);
      const status = assertStopped(run, fault);
      if (detail) assert.match(status.detail, detail);
      assert.equal(status.program, fault === 'watchdog' ? 'idle' : 'failed');
    });
  }

  it('leaves no command running when it is stuck on an await', async () => {
    const { robot } = await toMisdeed('stuck', engine);
    robot.runUntil(() => robot.motors[0].duty < 0.49, 200 + TICK_MS);
    robot.runUntil(() => !isDriven(robot), 300);
    assert.deepEqual([robot.logs, robot.fault, robot.running], [['timeout'], null, true]);
  });
});

describe('a program that misbehaves', () => {
  it('loses a stuck command even while a move keeps another motor going', async () => {
    const { robot } = await toMisdeed('stuckBesideAMove', 'model', LIFT);
    robot.run(700);
    assertNear(robot.motors[0].speedCps, 0, 20);
    assertNear(robot.motors[2].speedCps, 1200, 100);
  });

  it("cannot clear the firmware's timers", async () => {
    const { robot } = await begin('clearAllTimers');
    robot.run(1500);
    assert.deepEqual([robot.fault, isDriven(robot)], [null, true]);
  });

  it('cannot get round a fault by catching it and trying again', async () => {
    const run = await begin('retryForEver');
    run.robot.run(500);
    run.sim.host.request('estop');
    assertStopped(run, 'estop');
    assert.deepEqual([run.robot.request('clear'), run.robot.request('arm')], ['ok', 'ok']);
    run.robot.run(500);
    assert.deepEqual([isDriven(run.robot), run.sim.engine.resets], [false, []]);
  });
});

onPico('a program on the real interpreter', () => {
  it('is stopped, as out-of-memory, when it runs out of memory', async () => {
    const run = await toMisdeed('leak', 'pico');
    run.robot.runUntil(() => !run.sim.stopLineHigh, 2000);
    assertStopped(run, 'out-of-memory');
  });

  it('keeps time while it logs to a host that has stopped reading', async () => {
    const { sim, robot } = await toMisdeed('logFlood', 'pico');
    sim.host.setReading(false);
    robot.run(1200);
    assert.deepEqual([sim.stopLineHigh, sim.engine.resets], [true, []]);
    sim.host.setReading(true);
    robot.runUntil(() => robot.logs.some((line) => /^\(\d+ lines dropped\)$/.test(line)), 2000);
  });

  it('gives way to the button and to estop within 15 ms, at any moment of a move', async () => {
    const { sim, robot } = await begin('longMove', undefined, { engine: 'pico' });
    for (const [index, phaseMs] of [0, 5, 10, 15, 2, 7, 12, 17].entries()) {
      robot.run(120 + phaseMs);
      if (index < 4) sim.setButton(true);
      else sim.host.write('estop\n');
      const tookMs = robot.runUntil(() => !sim.stopLineHigh, 15);
      if (process.env.SHOW) console.log(tookMs);
      sim.setButton(false);
      robot.run(150);
      assert.deepEqual([sim.host.request('clear'), sim.host.request('start')], ['ok', 'ok']);
    }
  });
});
