import assert from 'node:assert/strict';
import { configFor } from '../support/configs.js';
import { onBothEngines } from '../support/engines.js';
import { assertAtMost, gaps, Robot } from './robot.js';

const STEP = 1 / 63;
const SELECTS = {
  'pi-pico': ['D2', 'D3', 'D4', 'D5', 'D6', 'D7', 'D8', 'D9'],
  'espruino-pico': ['A4', 'A5', 'A6', 'A7', 'B1', 'B13', 'B14', 'B15'],
  esp32: ['D4', 'D13', 'D18', 'D19', 'D21', 'D25', 'D26', 'D27'],
};
const SIXTEEN = Array.from({ length: 16 }, (_, motor) => ((motor % 2 ? -1 : 1) * (motor + 4)) / 20);

const oneUnit = configFor('pi-pico', 'serial', { motors: Array(2).fill({ dutyRampPerS: 1000 }) });
const eightUnits = (board, baud = 38400, loopHz = 14) =>
  configFor(board, 'serial', { loopHz, outputs: { serial: { baud, select: SELECTS[board] } } });

function assertEightUnitsServed(robot: Robot) {
  robot.stream(`duty ${SIXTEEN.join(' ')}`, 150);
  robot.sim.run(1000);
  robot.assertDuties(SIXTEEN, STEP);
  // A byte heard by the wrong unit would show as a step backwards, or beyond the command.
  SIXTEEN.forEach((wanted, motor) => {
    const shares = robot.changes.filter((change) => change.motor === motor).map(({ duty }) => duty / wanted);
    assert.deepEqual(
      shares,
      shares.toSorted((a, b) => a - b),
      `the ramp of motor ${motor + 1}`,
    );
  });
}

onBothEngines('standard serial', (engine) => {
  it('sends 1 to 127 for M1 and 129 to 255 for M2, on every tick', async () => {
    const robot = await Robot.armed(oneUnit, { engine });
    const rows = {
      '1 1': [127, 255],
      '-1 -1': [1, 129],
      '0 0': [64, 192],
      '0.34 -0.34': [85, 171],
      '0.007 -0.007': [64, 192],
    };
    for (const [duties, expected] of Object.entries(rows)) {
      robot.drive(`duty ${duties}`, 50);
      const { bytes } = robot.sim.pin('D0').record();
      robot.sim.run(100);
      assert.deepEqual(
        [...new Set(bytes.map(({ byte }) => byte))].sort((a, b) => a - b),
        expected,
      );
      assertAtMost(Math.max(...gaps(bytes.map(({ timeMs }) => timeMs))), 27, 'the longest pause');
    }
  });

  it('gives each of eight selected units its own command, and a stop to all at once', async () => {
    const robot = await Robot.armed(eightUnits('pi-pico'), { engine });
    assertEightUnitsServed(robot);
    for (const unit of robot.sim.units) unit.defects.ignoresS3 = true;
    const pressedMs = robot.sim.nowMs;
    robot.sim.setButton(true);
    robot.sim.run(200);
    assertAtMost(robot.stoppedAfterMs(pressedMs), 30, 'on units that ignore S3, the time to stop');
  });
});

describe('standard serial', () => {
  for (const [board, baud, loopHz, clockError] of [
    ['esp32', 38400, 25, 0],
    ['espruino-pico', 2400, 8, 0.1],
    ['espruino-pico', 2400, 8, -0.1],
    ['pi-pico', 460800, 14, 0],
  ] as const) {
    it(`holds select for the whole of each byte at ${baud} baud on ${board}, clock error ${clockError}`, async () => {
      assertEightUnitsServed(await Robot.armed(eightUnits(board, baud, loopHz), { clockError }));
    });
  }

  it('stops the units that a line leaves out', async () => {
    const robot = await Robot.driving(eightUnits('pi-pico'), `duty ${SIXTEEN.join(' ')}`);
    robot.drive('duty 0.5 0.5 -1 1', 1200);
    robot.assertDuties([0.5, 0.5, -1, 1, ...Array(12).fill(0)], STEP);
  });

  it("never gives one unit another's command while it selects them all for a stop", async () => {
    const robot = await Robot.booted(eightUnits('espruino-pico', 2400, 8));
    for (const unit of robot.sim.units) unit.defects.ignoresS3 = true;
    for (let phaseMs = 0; phaseMs < 20; phaseMs += 1.3) {
      robot.must('clear', 'arm');
      robot.drive('duty 1 1');
      const select = robot.sim.pin(SELECTS['espruino-pico'][0]);
      robot.sim.runUntil(() => !select.high, 200);
      robot.sim.runUntil(() => select.high, 200);
      robot.sim.run(phaseMs);
      robot.must('estop');
      robot.sim.run(200);
    }
    assert.deepEqual(robot.changes.filter(({ motor }) => motor > 1).slice(0, 4), []);
  });

  for (const [damage, bytes] of Object.entries({ lost: [], corrupted: [1] })) {
    it(`corrects a ${damage} byte at the next refresh, and repeats the stop`, async () => {
      const robot = await Robot.driving(oneUnit, 'duty 0 0');
      const { sim } = robot;
      sim.units[0].defects.ignoresS3 = true;
      const spoil = (matches: (byte: number) => boolean, count: number) => {
        sim.filterBus((byte) => (matches(byte) && count-- > 0 ? { bytes } : undefined));
        return () => count <= 0;
      };
      const spoiled = spoil((byte) => byte === 127, 1);
      robot.stream('duty 1 1');
      sim.runUntil(spoiled, 100);
      sim.run(2);
      assert.notEqual(robot.duties[0], 1);
      sim.run(20);
      robot.assertDuties([1, 1], 0);

      spoil(() => true, 6);
      robot.must('estop');
      sim.run(2);
      assert.ok(!robot.still);
      sim.run(60);
      assert.ok(robot.still);
    });
  }
});
