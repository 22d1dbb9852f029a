import assert from 'node:assert/strict';
import { configFor } from '../support/configs.js';
import { assertAtMost, BOARD_NAMES, MODES, Robot } from './robot.js';

const LINE = 'duty 0.8 0.8';

describe('the fault latch', () => {
  for (const mode of MODES) {
    const config = configFor('pi-pico', mode);

    it(`moves nothing before clear and arm when the button is let go under a stream, in ${mode} mode`, async () => {
      const robot = await Robot.driving(config, LINE);
      robot.sim.setButton(true);
      robot.sim.run(15);
      const stoppedMs = robot.sim.nowMs;
      robot.sim.setButton(false);
      robot.sim.run(500);
      assert.equal(robot.streamReplies.at(-1), 'err fault');
      assert.equal(robot.ask('arm'), 'err fault');
      robot.must('clear');
      robot.sim.run(500);
      assert.equal(robot.streamReplies.at(-1), 'err disarmed');
      robot.assertStillSince(stoppedMs);
      robot.must('arm');
      robot.sim.run(100);
      assertAtMost(robot.duties[0], 0.25, 'after 0.1 s of a ramp from zero, the duty');
      robot.sim.run(500);
      robot.assertDuties([0.8, 0.8], 0.02);
    });

    // A unit whose e-stop does not latch goes back to the last command that it heard.
    it(`does not resume the old command when estop, clear and arm come at once, in ${mode} mode`, async () => {
      const slowSerial = configFor('pi-pico', 'serial', { outputs: { serial: { baud: 2400 } } });
      const robot = await Robot.armed(mode === 'serial' ? slowSerial : config);
      for (let phaseMs = 0; phaseMs < 20; phaseMs += 3) {
        robot.drive(LINE, 600 + phaseMs);
        robot.silence();
        robot.must('estop');
        const stoppedMs = robot.sim.nowMs;
        robot.must('clear', 'arm');
        robot.sim.run(100);
        robot.assertStillSince(stoppedMs);
      }
    });

    it(`is not undone by an arming that the button has overtaken, in ${mode} mode`, async () => {
      const robot = await Robot.create(config);
      const line = robot.sim.stopLine.record();
      for (let delayMs = 1; delayMs < 130; delayMs += 9) {
        robot.sim.inject('reset');
        robot.awaitBoot();
        robot.send('arm');
        robot.sim.run(delayMs);
        robot.sim.setButton(true);
        robot.sim.run(15);
        robot.sim.setButton(false);
        const edges = line.edges.length;
        robot.must('clear');
        robot.drive(LINE, 1700);
        assert.deepEqual([robot.status().state, robot.sim.stopLineHigh, line.edges.length], ['disarmed', false, edges]);
      }
      robot.assertStillSince(0);
    });
  }

  const config = configFor('pi-pico', 'serial');

  it('keeps its first cause, and lets neither the button nor the host cancel the stop of the other', async () => {
    const robot = await Robot.driving(config, LINE);
    robot.must('estop');
    robot.sim.setButton(true);
    robot.sim.run(50);
    assert.equal(robot.ask('clear'), 'err button-pressed');
    robot.sim.setButton(false);
    robot.sim.run(50);
    robot.assertFault('estop');

    robot.must('clear', 'arm');
    robot.sim.setButton(true);
    robot.sim.run(50);
    robot.must('estop', 'disarm');
    assert.deepEqual(
      ['clear', 'arm'].map((line) => robot.ask(line)),
      ['err button-pressed', 'err fault'],
    );
    robot.assertFault('button');
  });

  it('cuts a disarming ramp short', async () => {
    const robot = await Robot.driving(config, LINE);
    robot.send('disarm');
    robot.sim.run(100);
    assert.ok(!robot.still);
    robot.send('estop');
    robot.sim.run(15);
    assert.ok(robot.still);
    robot.assertFault('estop');
  });

  for (const board of BOARD_NAMES) {
    it(`catches a 1 ms press, a cut button wire and a press during boot, on ${board}`, async () => {
      const robot = await Robot.driving(configFor(board, 'serial'), LINE);
      const { sim } = robot;
      sim.setButton(true);
      sim.clock.schedule(1000, () => sim.setButton(false));
      sim.run(15);
      robot.assertFault('button');
      robot.must('clear', 'arm');
      sim.cut('button');
      sim.run(15);
      robot.assertFault('button');
      sim.inject('reset');
      robot.awaitBoot();
      robot.assertFault('button');
      assert.equal(robot.status().button, true);
    });
  }
});
