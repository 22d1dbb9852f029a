import assert from 'node:assert/strict';
import { configFor } from '../support/configs.js';
import { onPico } from '../support/engines.js';
import { assertAtMost, assertNear, BOARD_NAMES, Robot } from './robot.js';

const QUICK = Array(2).fill({ dutyRampPerS: 1000 });
const DEADBAND_VOLTS = 0.025;
const DAC = { s1: 'D25', s2: 'D26' };

const analogConfig = (board, analog = {}) => configFor(board, 'analog', { outputs: { analog }, motors: QUICK });

/** The lowest and highest voltage on S1 and S2 from now on. */
function watchVolts({ sim }: Robot) {
  const seen = { lowest: Infinity, highest: -Infinity };
  const note = (volts: number) => {
    seen.lowest = Math.min(seen.lowest, volts);
    seen.highest = Math.max(seen.highest, volts);
  };
  for (const input of Object.values(sim.inputs[0])) {
    note(input.volts);
    input.voltages.listen(note);
  }
  return seen;
}

function levelTests(config, engine, stepVolts: number) {
  it('gives 1 V plus the duty, and never more than 2 V', async () => {
    const robot = await Robot.armed(config, { engine });
    const seen = watchVolts(robot);
    for (const duties of [
      [1, -1],
      [-1, 1],
      [0.5, -0.3],
      [0.06, -0.9],
      [0, 0],
    ]) {
      robot.drive(`duty ${duties.join(' ')}`, 140);
      Object.values(robot.sim.inputs[0]).forEach(({ volts }, channel) => {
        // The series resistor keeps the input just above 0 V, and the ceiling leaves room for ripple.
        const tolerance = Math.abs(duties[channel]) === 1 ? 0.035 : stepVolts;
        assertNear(volts, 1 + duties[channel], tolerance, `S${channel + 1} for ${duties}`);
      });
      robot.assertDuties(duties, 0.035);
    }
    assert.equal(robot.ask('duty 1.01 0'), 'err out-of-range');
    assertAtMost(seen.highest, 2, 'the highest voltage');
  });

  it('stays within the deadband through boot, reload and reset', async () => {
    const robot = await Robot.create(config, { engine, probe: true });
    const seen = watchVolts(robot);
    robot.awaitBoot();
    for (const fault of ['reload', 'reset', 'brown-out'] as const) {
      robot.sim.inject(fault);
      robot.awaitBoot();
    }
    assertNear(seen.lowest, 1, DEADBAND_VOLTS, 'the lowest voltage');
    assertNear(seen.highest, 1, DEADBAND_VOLTS, 'the highest voltage');
  });
}

describe('analog levels', () => {
  for (const board of BOARD_NAMES)
    describe(`from PWM on ${board}`, () => levelTests(analogConfig(board), 'model', 0.004));
  describe("from the ESP32's DAC", () => levelTests(analogConfig('esp32', DAC), 'model', 0.013));
  onPico('from PWM on the pico engine', () => levelTests(analogConfig('pi-pico'), 'pico', 0.004));

  it('mix for a unit that mixes, with a trim that does not lift the ceiling', async () => {
    const robot = await Robot.driving(analogConfig('pi-pico', { mixed: true, trimMv: 15 }), 'duty -0.8 0.2');
    const { S1, S2 } = robot.sim.inputs[0];
    assertNear(S1.volts, 0.715, 0.004, 'the throttle');
    assertNear(S2.volts, 0.515, 0.004, 'the steering');
    robot.assertDuties([-0.8, 0.2], 0.035);
    const seen = watchVolts(robot);
    robot.drive('duty 1 1');
    robot.drive('duty 1 -1');
    assertNear(seen.highest, 1.99, 0.01, 'the highest voltage');
  });
});
