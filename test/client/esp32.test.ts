import assert from 'node:assert/strict';
import type { Simulation } from '../../src/sim/simulation.js';
import { configFor } from '../support/configs.js';
import { withRobot, type Robot } from './support.js';

const PERIOD_MS = 50;
const STEP = 0.02;
const STEPS = 40;

/** Streams a rising duty at 20 Hz without waiting for replies, and gives how far the motor fell behind it, in ms. */
async function worstLagMs({ sim, bridge, wait, duties }: Robot) {
  let worstMs = 0;
  const startMs = sim.nowMs;
  const stopWatching = sim.every(1, () => {
    const reached = Math.round(duties()[0] / STEP);
    worstMs = Math.max(worstMs, sim.nowMs - startMs - reached * PERIOD_MS);
  });
  const replies = [];
  for (let step = 1; step <= STEPS; step++) {
    replies.push(bridge.duty(step * STEP, step * STEP));
    await wait(PERIOD_MS);
  }
  stopWatching();
  return { worstMs, sent: (await Promise.all(replies)).filter(Boolean).length };
}

async function estopMs(sim: Simulation, estop: () => Promise<void>) {
  assert.ok(sim.stopLineHigh);
  const startMs = sim.nowMs;
  let tookMs = Infinity;
  const stopWatching = sim.every(
    0.25,
    () => void (sim.stopLineHigh || (tookMs = Math.min(tookMs, sim.nowMs - startMs))),
  );
  await estop();
  stopWatching();
  return tookMs;
}

for (const esp32Input of ['2v29', 'later'] as const) {
  describe(`The client on a modelled ESP32 with the input delay of ${esp32Input}`, () => {
    for (const mode of ['serial', 'packet'] as const) {
      const run = (work: (robot: Robot) => Promise<void>) => withRobot(configFor('esp32', mode), work, { esp32Input });

      it(`streams duty at 20 Hz in ${mode} mode, each line acted on within 100 ms`, () =>
        run(async (robot) => {
          assert.equal(robot.bridge.link.padded, esp32Input === '2v29');
          await robot.bridge.arm();
          const { worstMs, sent } = await worstLagMs(robot);
          assert.equal(sent, STEPS);
          assert.ok(worstMs < 100, `${worstMs} ms`);
        }));

      it(`stops within 150 ms in ${mode} mode, at any point in a stream and after a long silence`, () =>
        run(async ({ sim, bridge, wait }) => {
          for (const afterMs of [0, 3, 11, 24, 49, 26_000]) {
            await bridge.arm();
            for (let count = 0; count < 4; count++) await Promise.all([bridge.duty(0.5, 0.5), wait(PERIOD_MS)]);
            const others = Promise.allSettled([bridge.duty(0.5, 0.5), bridge.status()]);
            await wait(afterMs);
            const tookMs = await estopMs(sim, () => bridge.estop());
            assert.ok(tookMs <= 150, `${tookMs} ms`);
            await others;
            await bridge.clear();
          }
        }));
    }
  });
}

describe('The client on a modelled ESP32 with 2v29', () => {
  it('without padding loses half of a 20 Hz stream, which is why it pads', () =>
    withRobot(
      configFor('esp32', 'serial'),
      async (robot) => {
        await robot.bridge.arm();
        const { worstMs, sent } = await worstLagMs(robot);
        assert.ok(worstMs > 150 && sent < 0.6 * STEPS, `${worstMs} ms, ${sent} sent`);
      },
      { pad: false },
    ));

  it('does not pad on a second UART, where it would not help, and still stops within 150 ms', () =>
    withRobot(configFor('esp32', 'rc', { host: { uart: { tx: 'D17', rx: 'D16' } } }), async (robot) => {
      assert.equal(robot.bridge.link.padded, false);
      await robot.bridge.arm();
      assert.ok((await estopMs(robot.sim, () => robot.bridge.estop())) <= 150);
    }));
});
