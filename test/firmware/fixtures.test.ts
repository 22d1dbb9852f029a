import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { loadConfig } from '../../src/config/load.js';
import { onPico } from '../support/engines.js';
import { assertNear, MODES, Robot } from './robot.js';

onPico('the four fixed configs, stored as .bootcde on the pico engine', () => {
  for (const mode of MODES) {
    it(`pico-${mode}.json boots, arms and drives, and misses no tick in 10 s of duty at 20 Hz`, async () => {
      const path = fileURLToPath(new URL(`../fixtures/configs/pico-${mode}.json`, import.meta.url));
      const robot = await Robot.booted((await loadConfig(path)).config, { engine: 'pico' });
      const { sim, motors } = robot;
      const booted = robot.status();
      assert.deepEqual([booted.state, booted.mode, booted.fault], ['disarmed', mode, null]);
      robot.must('arm');
      robot.assertStillSince(0);

      // Always changing, so that every tick has a ramp to work out and a new value to send.
      const wanted = () => motors.map((_, motor) => 0.8 * Math.sin(sim.nowMs / 1000 + motor));
      const before = robot.status().loop;
      const startMs = sim.nowMs;
      robot.stream(
        () =>
          `duty ${wanted()
            .map((duty) => duty.toFixed(3))
            .join(' ')}`,
      );
      for (let second = 0; second < 10; second++) {
        sim.run(1000);
        robot.assertDuties(wanted(), 0.1);
      }
      robot.silence();
      const { state, loop, link } = robot.status();
      assert.equal(state, 'armed');
      assert.equal(loop.missed - before.missed, 0);
      assertNear(loop.ticks - before.ticks, (sim.nowMs - startMs) / 20, 3, 'the number of ticks');
      assert.deepEqual(robot.streamReplies, Array(201).fill('ok'));
      assert.deepEqual(sim.engine.resets, []);
      if (link) assert.deepEqual([link.crc, link.timeouts, link.crcErrors], ['thumb', 0, 0]);
    });
  }
});
