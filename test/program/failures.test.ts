import assert from 'node:assert/strict';
import { Heap } from '../../src/bench/heap.js';
import type { PicoEngine } from '../../src/sim/pico/engine.js';
import type { EngineName } from '../../src/sim/simulation.js';
import { onBothEngines, onPico } from '../support/engines.js';
import { assertNear, assertStopped, begin, isDriven, LIFT } from './support.js';

const TICK_MS = 20;

/** Runs to the moment at which the program misbehaves, with its motors running. */
async function toMisdeed(scenario: string, engine: EngineName, config?: typeof LIFT) {
  const run = await begin(scenario, config, { engine });
  const { sim, robot } = run;
  let markMs: number | undefined;
  let wasDriving = false;
  sim.pin('D15').edges.listen(() => {
    if (markMs === undefined) wasDriving = sim.stopLineHigh && robot.motors[0].speedCps > 1500;
    markMs ??= sim.clock.nowUs / 1000;
  });
  const stopLine = sim.stopLine.record();
  robot.runUntil(() => markMs !== undefined, 2000);
  assert.ok(wasDriving);
  /** Runs until the stop line has dropped, and returns the ms from the misdeed. */
  const timeStop = (): number => {
    robot.runUntil(() => stopLine.edges.length > 0, 5000);
    return stopLine.edges[0].timeMs - markMs!;
  };
  return { ...run, timeStop };
}

onBothEngines('a program that fails', (engine) => {
  const cases: [what: string, scenario: string, fault: string, limitMs: number, detail?: RegExp][] = [
    ['throws at its top level', 'throwAtTopLevel', 'exception', TICK_MS, /oops/],
    ['throws in a tick callback', 'throwInTick', 'exception', TICK_MS, /oops/],
    ['throws in a timer', 'throwInTimer', 'exception', TICK_MS, /oops/],
    ['throws in a condition', 'throwInCondition', 'exception', TICK_MS, /oops/],
    ['throws in a task that nothing awaits', 'throwInForgottenTask', 'exception', TICK_MS],
    ['reads a property of undefined', 'readUndefined', 'exception', 100, /undefined/],
    ['passes NaN as a duty', 'passNaN', 'exception', TICK_MS, /out-of-range: duty is NaN/],
    ['hangs', 'hang', 'watchdog', 100],
    ['hangs in a loop of awaits', 'hangInAwaits', 'watchdog', 100],
    ['overruns the tick', 'overrun', 'overrun', 400],
  ];
  for (const [what, scenario, fault, limitMs, detail] of cases) {
    it(`is stopped within ${limitMs} ms, as ${fault}, when it ${what}`, async () => {
      const run = await toMisdeed(scenario, engine);
      const tookMs = run.timeStop();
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
  for (const [what, scenario] of Object.entries({ buffers: 'leakBuffers', numbers: 'leakNumbers' })) {
    it(`is stopped, as out-of-memory, when it fills the memory with ${what}`, async () => {
      const run = await toMisdeed(scenario, 'pico');
      const heap = new Heap((run.sim.engine as PicoEngine).ram);
      // Espruino collects garbage when it has no free variable left.
      let fullMs = 0;
      run.sim.every(0.5, () => heap.collecting && (fullMs ||= run.sim.nowMs));
      run.timeStop();
      const tookMs = run.sim.nowMs - fullMs;
      assert.ok(tookMs <= 100, `${tookMs} ms`);
      assertStopped(run, 'out-of-memory');
      assert.deepEqual([run.sim.host.request('clear'), run.sim.host.request('start')], ['ok', 'ok']);
      run.robot.run(300);
      assert.deepEqual([isDriven(run.robot), run.sim.engine.resets], [true, []]);
    });
  }

  it('is stopped within 100 ms, as watchdog, when it takes more than all the memory at once', async () => {
    const run = await toMisdeed('takeAllAtOnce', 'pico');
    assert.ok(run.timeStop() <= 100);
    assertStopped(run, 'watchdog');
  });

  it('keeps time while it logs to a host that has stopped reading', async () => {
    const { sim, robot } = await toMisdeed('logFlood', 'pico');
    sim.host.setReading(false);
    robot.run(1200);
    assert.deepEqual([sim.stopLineHigh, sim.engine.resets], [true, []]);
    sim.host.setReading(true);
    // Espruino's Pi Pico port sends what is stuck in its queue only at the next write.
    sim.host.write('info\n');
    robot.runUntil(() => robot.logs.some((line) => /^\(\d+ lines dropped\)$/.test(line)), 2000);
  });

  it('gives way to the button and to estop within 15 ms, at any moment of a move', async () => {
    const { sim, robot } = await begin('longMove', undefined, { engine: 'pico' });
    for (const [index, phaseMs] of [0, 5, 10, 15, 2, 7, 12, 17].entries()) {
      robot.run(120 + phaseMs);
      if (index < 4) sim.setButton(true);
      else sim.host.write('estop\n');
      robot.runUntil(() => !sim.stopLineHigh, 15);
      sim.setButton(false);
      robot.run(150);
      assert.deepEqual([sim.host.request('clear'), sim.host.request('start')], ['ok', 'ok']);
    }
  });
});
