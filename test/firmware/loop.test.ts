import assert from 'node:assert/strict';
import { configFor } from '../support/configs.js';
import { onBothEngines } from '../support/engines.js';
import { assertAtMost, assertNear, BOARD_NAMES, gaps, Robot } from './robot.js';

const STALL_PIN = 'D20';
const FLOOD_PIN = 'D21';
/** Other code on the board: one watch keeps the interpreter busy while its pin is high, and one does nothing. */
const bootFiles = {
  '.boot1': `setWatch(function(){while(${STALL_PIN}.read());},${STALL_PIN},{repeat:true,edge:"rising",debounce:0});
setWatch(function(){},${FLOOD_PIN},{repeat:true,edge:"both",debounce:0});`,
};
const config = configFor('pi-pico', 'serial');

function stall({ sim }: Robot, durationMs: number) {
  sim.pin(STALL_PIN).set(true);
  sim.clock.schedule(durationMs * 1000, () => sim.pin(STALL_PIN).set(false));
  sim.run(durationMs);
}

/** Standard serial sends M1's byte once on each tick. */
function tickTimes({ sim }: Robot) {
  const { bytes } = sim.pin(sim.config.outputs.serial.tx).record();
  return () => bytes.filter(({ byte }) => byte > 0 && byte < 128).map(({ timeMs }) => timeMs);
}

onBothEngines('the loop', (engine) => {
  it('counts the ticks that a stall costs, does not replay them, and ramps by the clock', async () => {
    const robot = await Robot.armed(config, { engine, bootFiles });
    const times = tickTimes(robot);
    robot.drive('duty 1 1', 100);
    robot.sim.runUntil(
      (
        (count) => () =>
          times().length > count
      )(times().length),
      30,
    );
    robot.sim.run(4);
    stall(robot, 64);
    robot.sim.run(40);
    assertNear(robot.duties[0], (2 * (robot.sim.nowMs - times()[0])) / 1000, 0.08, 'the duty');
    robot.sim.run(100);
    assertAtMost(12, Math.min(...gaps(times())), 'against the shortest time between ticks, 12 ms');
    const { state, loop } = robot.status();
    assert.deepEqual([state, loop.missed], ['armed', 2]);
  });

  it('forgives rare misses, and latches `overrun` when they persist', async () => {
    const robot = await Robot.driving(config, 'duty 0.3 0.3', { engine, bootFiles });
    for (let count = 0; count < 7; count++) {
      stall(robot, 42);
      robot.sim.run(400);
    }
    const { state, loop } = robot.status();
    assert.equal(state, 'armed');
    assertAtMost(7, loop.missed, 'against the missed ticks, the number of stalls');
    for (let count = 0; count < 7; count++) {
      stall(robot, 42);
      robot.sim.run(25);
    }
    robot.assertFault('overrun');
    assert.deepEqual(robot.sim.engine.resets, []);
  });

  it('notices an input pin that overflows the event queue, and stops', async () => {
    const robot = await Robot.driving(config, 'duty 0.3 0.3', { engine, bootFiles });
    const { sim } = robot;
    const pin = sim.pin(FLOOD_PIN);
    const startMs = sim.nowMs;
    const endFlood = sim.every(0.02, () => pin.set(!pin.high));
    stall(robot, 30);
    sim.run(120);
    endFlood();
    assertAtMost(robot.stoppedAfterMs(startMs), 130, 'the time to stop');
    sim.run(600);
    robot.awaitBoot();
    // Working the queue off can take longer than the watchdog allows.
    robot.assertFault(sim.engine.resets.length ? 'watchdog' : 'event-overflow');
  });
});

describe('the loop', () => {
  for (const loopHz of [2, 33, 200]) {
    it(`runs at ${loopHz} Hz without drift, and its watchdog stays short`, async () => {
      const robot = await Robot.armed(configFor('pi-pico', 'serial', { loopHz }));
      const times = tickTimes(robot);
      robot.drive('duty 1 1', 20_000);
      assertNear(times().length, 20 * loopHz, 1, 'the number of ticks');
      for (const gapMs of gaps(times())) assertNear(gapMs, 1000 / loopHz, 1, 'the period');
      assert.equal(robot.status().loop.missed, 0);
      robot.sim.inject('lost-timer');
      robot.sim.runUntil(() => robot.still, 100);
    });
  }

  for (const board of BOARD_NAMES) {
    it(`never times out a host that keeps within three quarters of the timeout, on ${board}`, async () => {
      const robot = await Robot.armed(configFor(board, 'serial'));
      for (let count = 0; count < 40; count++) {
        robot.send('duty 0.5 0.5');
        robot.sim.run(0.75 * robot.sim.config.safety.commandTimeoutMs - count / 7);
      }
      assert.deepEqual(robot.events, ['state armed']);
    });
  }
});
