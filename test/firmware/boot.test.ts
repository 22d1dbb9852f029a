import assert from 'node:assert/strict';
import { configFor } from '../support/configs.js';
import { onBothEngines } from '../support/engines.js';
import { assertAtMost, BOARD_NAMES, gaps, MODES, Robot } from './robot.js';

const SERIAL_STOPS = [0, 64, 192];
const bareSerial = configFor('pi-pico', 'serial', { safety: { stopLine: undefined } });

describe('boot', () => {
  for (const board of BOARD_NAMES) {
    for (const mode of MODES) {
      it(`moves nothing through a reset, a reload or a brown-out, on ${board} in ${mode} mode`, async () => {
        const robot = await Robot.booted(configFor(board, mode));
        const { sim } = robot;
        for (const fault of ['reset', 'reload', 'brown-out'] as const) {
          robot.must('arm');
          sim.inject(fault);
          sim.run(30);
          const line = sim.stopLine.record();
          robot.drive('duty 1 1', 1500);
          robot.awaitBoot();
          assert.deepEqual([robot.status().state, sim.stopLineHigh, line.edges], ['disarmed', false, []], fault);
        }
        robot.assertStillSince(0);
      });
    }

    it(`${board === 'esp32' ? 'cannot tell' : 'reports'} a watchdog reset on ${board}, and forgets it at the next`, async () => {
      const robot = await Robot.booted(configFor(board, 'serial'));
      const reported = (fault) => {
        robot.sim.inject(fault);
        robot.sim.run(1200);
        robot.awaitBoot();
        const status = robot.status();
        return [status.watchdogReset, status.fault];
      };
      assert.deepEqual(reported('hang'), board === 'esp32' ? [false, null] : [true, 'watchdog']);
      robot.must('clear', 'arm');
      assert.deepEqual(reported('reset'), [false, null]);
      assert.deepEqual(robot.sim.engine.resets, ['watchdog', 'pin']);
    });
  }

  it('esp32: does not let a boot pull-up on the heartbeat pin start the motors again', async () => {
    for (const pin of ['D4', 'D21']) {
      let config;
      try {
        config = configFor('esp32', 'serial', { safety: { heartbeat: { pin } } });
      } catch (error) {
        assert.match(`${pin} ${error.message}`, /^D21 .*safety\.heartbeat\.pin/s);
        continue;
      }
      const robot = await Robot.driving(config, 'duty 1 1');
      robot.sim.inject('hang');
      robot.sim.run(150);
      const stoppedMs = robot.sim.nowMs;
      robot.sim.run(3000);
      assert.deepEqual(robot.sim.engine.resets, ['watchdog']);
      robot.assertStillSince(stoppedMs);
    }
  });
});

onBothEngines('boot', (engine) => {
  it("keeps console text off the RoboClaw's pin without USB, when USB goes, and through a reload", async () => {
    const robot = await Robot.create(bareSerial, { engine, usbConnected: false, probe: true });
    const { sim } = robot;
    const { bytes } = sim.pin('D0').record();
    const steps = [
      () => undefined,
      () => sim.inject('uncaught'),
      () => sim.inject('reload'),
      () => sim.mend('host'),
      () => sim.cut('host'),
    ];
    for (const step of steps) {
      step();
      sim.run(400);
    }
    assert.ok(bytes.length > 100);
    const text = bytes.filter(({ byte }) => !SERIAL_STOPS.includes(byte)).map(({ byte }) => byte);
    assert.equal(String.fromCharCode(...text), '');
    robot.assertStillSince(0);
  });

  it('stays stopped through an upload: `console`, `reset()`, a long wait, and USB pulled out', async () => {
    const robot = await Robot.driving(bareSerial, 'duty 0.3 0.3', { engine });
    const { sim } = robot;
    robot.silence();
    robot.must('console');
    const stoppedMs = sim.nowMs;
    sim.host.write('reset()\n');
    sim.run(1000);
    // As `flash` does: the reset has freed the console to move to the unit's UART.
    sim.host.write('USB.setConsole(true)\n');
    sim.host.write('print("sum",6*7)\n');
    sim.runUntil(() => sim.host.lines.some((line) => line.includes('sum 42')), 500);
    sim.cut('host');
    sim.run(500);
    assert.deepEqual(sim.engine.resets, []);
    robot.assertStillSince(stoppedMs);
  });

  it('leaves the console free and the pins alone in safe mode, with the stop line low', async () => {
    const robot = await Robot.create(configFor('pi-pico', 'rc', { safety: { safeModePin: 'D15' } }), { engine });
    const { sim } = robot;
    const taps = [sim.pin('D2').record(), sim.pin('D3').record(), sim.stopLine.record()];
    sim.pin('D15').set(false);
    sim.run(800);
    sim.host.write('print("sum",6*7)\n');
    sim.runUntil(() => sim.host.lines.some((line) => line.includes('sum 42')), 500);
    assert.deepEqual([taps.flatMap(({ edges }) => edges), sim.stopLineHigh, sim.engine.resets], [[], false, []]);

    sim.pin('D15').set(undefined);
    sim.inject('reset');
    robot.awaitBoot();
    assert.equal(robot.status().state, 'disarmed');
  });

  it('beats the heartbeat on every tick while armed, and at no other time', async () => {
    const robot = await Robot.create(configFor('pi-pico', 'serial', { safety: { heartbeat: { pin: 'D15' } } }), {
      engine,
    });
    const { sim } = robot;
    const { pulses } = sim.pin('D15').record();
    const line = sim.stopLine.record();
    robot.awaitBoot();
    assert.deepEqual(pulses, []);
    for (const ending of ['disarm', 'estop']) {
      robot.must('arm');
      robot.drive('duty 0.1 0.1', 300);
      assert.ok(!robot.still);
      robot.must(ending);
      const beats = pulses.splice(0).map(({ timeMs }) => timeMs);
      assertAtMost(Math.max(...gaps(beats)), 30, 'the longest pause');
      sim.run(200);
      assert.deepEqual(pulses, []);
    }
    assert.deepEqual(
      line.edges.map(({ high }) => high),
      [true, false, true, false],
    );
  });
});
