import assert from 'node:assert/strict';
import { busConfig } from './bus.js';
import { Robot } from './robot.js';

const one = busConfig('pi-pico', 1);
const { afterMs, minSpeedCps } = one.guards.runaway;

describe('the runaway guard', () => {
  for (const encoder of ['frozen', 'reversed'] as const) {
    // The unit winds up to full power however slow the command is.
    for (const speedCps of [4000, -minSpeedCps / 2]) {
      it(`latches for a ${encoder} encoder under a command of ${speedCps} counts a second`, async () => {
        const robot = await Robot.driving(one, `speed ${speedCps} ${speedCps}`);
        const { sim, motors } = robot;
        motors[1].encoder = encoder;
        sim.runUntil(() => Math.abs(motors[1].duty) > 0.5 || robot.still, 120_000, 'the motor to run away');
        sim.runUntil(() => robot.still, afterMs + 400, 'the stop');
        robot.assertFault('runaway');
        assert.equal(robot.status().detail, 'motor 2');
      });
    }
  }

  it('lets a sound motor creep, run flat out, reverse and rest', async () => {
    const robot = await Robot.armed(one);
    for (const [speedCps, forMs] of [
      [20, 1500],
      [one.motors[0].maxSpeedCps, 5500],
      [-4000, 5500],
      [0, 1500],
    ]) {
      robot.drive(`speed ${speedCps} ${speedCps}`, forMs);
      assert.equal(robot.status().fault, null, `at ${speedCps} counts a second`);
    }
  });
});
