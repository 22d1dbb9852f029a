import assert from 'node:assert/strict';
import fc from 'fast-check';
import type { BoardName } from '../../board/types.js';
import { sleep } from '../../src/host/port.js';
import { routeTo, setMode } from '../../src/host/unit/apply.js';
import { connectUnit } from '../../src/host/unit/connect.js';
import { configWordOf } from '../../src/host/unit/desired.js';
import { framed } from '../../src/sim/framing.js';
import { Simulation, type SimulationOptions } from '../../src/sim/simulation.js';
import { rigConfig } from '../support/configs.js';

const REQUESTS = ['rc unmixed', 'rc mixed', 'analog unmixed', 'analog mixed', 'serial plain', 'serial select'];
const OPTIONS = [1, 1, 3, 3, 4, 4];

const step = fc.record({
  // The eight packet modes differ only by address, so they are not drawn more often than the rest.
  mode: fc.oneof({ arbitrary: fc.integer({ min: 1, max: 6 }), weight: 3 }, fc.integer({ min: 7, max: 14 })),
  unitFirst: fc.boolean(),
  pauseMs: fc.integer({ min: 0, max: 60 }),
  arms: fc.constantFrom(true, false, false),
  byEstop: fc.boolean(),
});

async function bench(board: BoardName, options: SimulationOptions = {}) {
  const sim = await Simulation.create(rigConfig(board), options);
  const route = await sim.drive(connectUnit(sim.unitPort()).then(routeTo));
  const { motors } = sim.units[0];
  const ask = (line: string) => {
    const reply = sim.host.request(framed(sim.config, line));
    if (reply !== 'ok') assert.fail(`${line} gave ${reply}. Status: ${sim.host.request('status')}`);
  };
  const switchBoard = (mode: number) => ask(`mode ${REQUESTS[mode - 1] ?? `packet ${121 + mode}`}`);
  const switchUnit = (mode: number) =>
    sim.drive(setMode(route, configWordOf({ mode, option: OPTIONS[mode - 1] ?? 6, multiUnit: false })));
  await sim.drive(sleep(route.unit.link.clock, 2000));
  return { sim, ask, switchBoard, switchUnit, positions: () => motors.map((motor) => motor.positionCounts), motors };
}

/** Gives the largest duty that a motor had. A position shows even a twitch between two looks at the duty. */
async function switchAtRandom(board: BoardName, count: number, seed: number, options?: SimulationOptions) {
  const { sim, ask, switchBoard, switchUnit, positions, motors } = await bench(board, options);
  let peakDuty = 0;
  sim.every(1, () => (peakDuty = Math.max(peakDuty, Math.abs(motors[0].duty), Math.abs(motors[1].duty))));
  for (const drawn of fc.sample(step, { numRuns: count, seed, unbiased: true })) {
    const { mode, pauseMs, arms, byEstop } = drawn;
    // A unit learns its RC centre from whatever it sees first, so there the board must lead.
    const unitFirst = drawn.unitFirst && mode > 2;
    if (unitFirst) await switchUnit(mode);
    else switchBoard(mode);
    sim.run(pauseMs);
    if (unitFirst) switchBoard(mode);
    else await switchUnit(mode);
    if (peakDuty) break;
    if (!arms || options?.defects) continue;
    // With the stop line high, only the signal holds the motors.
    ask('arm');
    sim.run(40 + pauseMs);
    for (const line of byEstop ? ['estop', 'clear'] : ['disarm']) ask(line);
  }
  return { peakDuty, positions: positions() };
}

describe('switching modes, on the model engine', () => {
  const still = { peakDuty: 0, positions: [0, 0] };

  for (const [seed, board] of (['pi-pico', 'esp32', 'espruino-pico'] as const).entries()) {
    it(`moves no motor in 1,000 seeded random switches on the ${board}`, async () => {
      assert.deepEqual(await switchAtRandom(board, 1000, 6 + seed), still);
    });
  }

  it('does move one without the stop wire, so the check can fail', async () => {
    const { peakDuty, positions } = await switchAtRandom('pi-pico', 100, 6, { defects: { missingStopWire: true } });
    assert.ok(peakDuty > 0 && positions.some((counts) => counts !== 0));
  });

  for (const board of ['pi-pico', 'esp32', 'espruino-pico'] as const) {
    it(`drives after each change of output on the ${board}, and carries no command across`, async () => {
      const { sim, ask, switchBoard, switchUnit, positions, motors } = await bench(board);
      // Every ordered pair of the four outputs.
      for (const mode of [7, 1, 3, 5, 8, 4, 2, 6, 3, 9, 6, 1, 2, 10, 7]) {
        const before = positions();
        switchBoard(mode);
        await switchUnit(mode);
        ask('arm');
        sim.run(100);
        assert.deepEqual(positions(), before, `mode ${mode}`);
        for (let count = 0; count < 5; count++) {
          ask('duty 0.4 -0.2');
          sim.run(60);
        }
        const duties = motors.map(({ duty }) => duty);
        assert.ok(Math.abs(duties[0] - 0.4) < 0.03 && Math.abs(duties[1] + 0.2) < 0.03, `mode ${mode}: ${duties}`);
        ask('estop');
        ask('clear');
        sim.runUntil(() => motors.every(({ speedCps }) => speedCps === 0), 1000);
      }
    });
  }
});
