import assert from 'node:assert/strict';
import { configFor, rigConfig } from '../support/configs.js';
import { assertAtMost, assertNear, MODES, Robot } from './robot.js';

const SHAPED = [
  { invert: true, dutyRampPerS: 1, speedRampCps2: 5000, maxSpeedCps: 12000 },
  { limit: 0.5, dutyRampPerS: 4, speedRampCps2: 20000, maxSpeedCps: 12000 },
];
const shaped = (mode) => configFor('pi-pico', mode, { motors: SHAPED });
const lastSpeeds = ({ packets }: Robot) => packets.findLast(({ command }) => command === 37).fields;

describe('motion', () => {
  for (const mode of MODES) {
    it(`inverts, limits and ramps each motor by itself in ${mode} mode`, async () => {
      const robot = await Robot.armed(shaped(mode));
      robot.drive('duty 0.9 -0.9', 100);
      assertNear(robot.duties[0], -0.09, 0.04, 'motor 1 after 0.1 s');
      assertNear(robot.duties[1], -0.34, 0.1, 'motor 2 after 0.1 s');
      robot.sim.run(400);
      robot.assertDuties([-0.49, -0.5], 0.04);
      robot.sim.run(600);
      robot.assertDuties([-0.9, -0.5], 0.02);
      robot.drive('duty -0.9 0.2', 900);
      robot.assertDuties([-0.01, 0.2], 0.04);
    });

    it(`ramps to a stop for a timeout and for disarm in ${mode} mode, and drops the stop line only then`, async () => {
      const robot = await Robot.armed(shaped(mode));
      const endings = {
        timeout: () => robot.awaitEvent('timeout', 300),
        disarm: () => robot.send('disarm'),
      };
      for (const [ending, begin] of Object.entries(endings)) {
        robot.drive('duty 0.9 0', 1000);
        robot.silence();
        begin();
        const startMs = robot.sim.nowMs;
        robot.sim.run(450);
        assertNear(robot.duties[0], -0.45, 0.05, `half way through the ${ending}, the duty`);
        robot.sim.run(650);
        assertNear(robot.stoppedAfterMs(startMs), 900, 60, `after the ${ending}, the time to stop`);
        assert.equal(robot.sim.stopLineHigh, ending === 'timeout');
      }
      assert.equal(robot.ask('duty 0.9 0'), 'err disarmed');
    });
  }

  it('inverts, limits and ramps speeds, and reports counts as positive forwards', async () => {
    const robot = await Robot.armed(shaped('packet'));
    robot.drive('speed 4000 9000', 200);
    assertNear(lastSpeeds(robot)[0], -1000, 150);
    assertNear(lastSpeeds(robot)[1], 4000, 500);
    robot.sim.run(1500);
    assert.deepEqual(lastSpeeds(robot), [-4000, 6000]);
    assertNear(robot.motors[0].speedCps, -4000, 80);
    const { counts } = robot.status();
    assertNear(counts[0], -robot.motors[0].positionCounts, 200, 'the count of motor 1');
    assertNear(counts[1], robot.motors[1].positionCounts, 300, 'the count of motor 2');
    assert.equal(robot.ask('speed 12001 0'), 'err out-of-range');
  });

  it('changes between duty and speed without a jolt', async () => {
    const robot = await Robot.driving(shaped('packet'), 'duty 0.4 0.4', {});
    for (const line of ['speed 4600 4600', 'duty 0.4 0.4']) {
      robot.stream(line);
      for (let step = 0; step < 50; step++) {
        robot.sim.run(10);
        assertNear(robot.motors[0].speedCps, -4600, 700, `after "${line}", the speed of motor 1`);
        assertNear(robot.motors[1].speedCps, 4600, 700, `after "${line}", the speed of motor 2`);
      }
    }
  });

  it('refuses speed where there are no encoders, and that renews nothing', async () => {
    const robot = await Robot.driving(shaped('serial'), 'duty 0.2 0.2');
    robot.stream('speed 100 100');
    assertAtMost(robot.awaitEvent('timeout', 1000), 270, 'the time to the timeout');
    assert.deepEqual([...new Set(robot.streamReplies)], ['err no-feedback']);
  });

  it('turns zero speed into zero duty after an idle time, on request, so that wheels stop chattering', async () => {
    for (const idleAfterMs of [undefined, 300]) {
      const robot = await Robot.driving(
        configFor('pi-pico', 'packet', { outputs: { packet: { idleAfterMs } } }),
        'speed 100 0',
      );
      const lastMotion = () => robot.packets.findLast(({ command }) => command === 34 || command === 37);
      robot.drive('speed 0 0', 250);
      assert.deepEqual([lastMotion().command, lastMotion().fields], [37, [0, 0]]);
      robot.sim.run(150);
      assert.deepEqual([lastMotion().command, lastMotion().fields], [idleAfterMs ? 34 : 37, [0, 0]]);
      robot.drive('speed 100 0', 60);
      assert.deepEqual([lastMotion().command, lastMotion().fields], [37, [100, 0]]);
    }
  });

  it('switches output only while disarmed', async () => {
    const robot = await Robot.driving(rigConfig('pi-pico'), 'duty 0.5 0.5');
    assert.equal(robot.ask('mode rc'), 'err armed');
    robot.must('disarm');
    const stoppedMs = robot.sim.nowMs;
    for (const mode of ['rc', 'analog', 'serial', 'packet']) {
      robot.must(`mode ${mode}`);
      robot.sim.run(200);
      const status = robot.status();
      assert.deepEqual([status.mode, status.state], [mode, 'disarmed']);
    }
    robot.assertStillSince(stoppedMs);
    robot.must('arm');
    robot.sim.run(500);
    robot.assertDuties([0.5, 0.5], 0.01);
  });
});
