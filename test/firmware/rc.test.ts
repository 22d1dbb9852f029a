import assert from 'node:assert/strict';
import { configFor } from '../support/configs.js';
import { onBothEngines } from '../support/engines.js';
import { assertAtMost, assertNear, BOARD_NAMES, gaps, Robot } from './robot.js';

const QUICK = Array(2).fill({ dutyRampPerS: 1000 });
const rcConfig = (rc = {}, board: (typeof BOARD_NAMES)[number] = 'pi-pico') =>
  configFor(board, 'rc', { outputs: { rc }, motors: QUICK });

const tap = ({ sim }: Robot) => [sim.inputs[0].S1.record(), sim.inputs[0].S2.record()];

/** Every pulse of a few frames, once the line has taken effect. */
function assertWidths(robot: Robot, line: string, widthsUs: number[], toleranceUs = 5) {
  robot.drive(line, 80);
  const taps = tap(robot);
  robot.sim.run(65);
  taps.forEach(({ pulses }, channel) => {
    assert.ok(pulses.length >= 2, `S${channel + 1} has no pulses`);
    for (const { widthUs } of pulses)
      assertNear(widthUs, widthsUs[channel], toleranceUs, `S${channel + 1} for ${line}`);
  });
}

onBothEngines('RC pulses', (engine) => {
  for (const [profile, centreUs, spanUs] of [['failsafe', 1500, 250] as const, ['mcu', 1520, 400] as const]) {
    it(`are within 5 µs of ${centreUs} ± ${spanUs} with the ${profile} profile, and move the motors as asked`, async () => {
      const robot = await Robot.armed(rcConfig({ profile }), { engine });
      for (const duties of [
        [1, -1],
        [-0.5, 0.3],
        [0.1, 0.777],
        [0, 0],
      ]) {
        assertWidths(
          robot,
          `duty ${duties.join(' ')}`,
          duties.map((duty) => centreUs + duty * spanUs),
        );
        robot.assertDuties(duties, 0.005);
      }
    });
  }

  it('are whole and neutral from the first, after boot and after a reload at any moment of the frame', async () => {
    const robot = await Robot.create(rcConfig({ profile: 'failsafe' }), { engine, probe: true });
    const taps = tap(robot);
    robot.awaitBoot();
    for (let reload = 0; reload < 10; reload++) {
      robot.sim.inject('reload');
      robot.sim.run(181.9);
    }
    for (const { pulses } of taps) {
      assert.ok(pulses.length > 30);
      assert.deepEqual(
        pulses.filter(({ widthUs }) => Math.abs(widthUs - 1500) > 5),
        [],
      );
    }
  });

  it('keep their frame and are never cut while the command changes', async () => {
    const robot = await Robot.armed(rcConfig({ profile: 'mcu' }), { engine });
    const [{ pulses }] = tap(robot);
    let sign = 1;
    robot.stream(() => `duty ${(sign = -sign)} 0`);
    robot.sim.run(1000);
    for (const gapMs of gaps(pulses.map(({ timeMs }) => timeMs))) assertNear(gapMs, 20, 0.01, 'the frame');
    assert.deepEqual([...new Set(pulses.slice(2).map(({ widthUs }) => Math.round(widthUs / 10)))].sort(), [112, 192]);
  });

  it('carry throttle and steering to a unit that mixes, so that each motor still gets its own command', async () => {
    const robot = await Robot.armed(rcConfig({ profile: 'mcu', mixed: true }), { engine });
    for (const [m1, m2, s1Us, s2Us] of [
      [0.5, 0.5, 1720, 1520],
      [1, -1, 1520, 1920],
      [-0.8, 0.2, 1400, 1320],
    ]) {
      assertWidths(robot, `duty ${m1} ${m2}`, [s1Us, s2Us]);
      robot.assertDuties([m1, m2], 0.005);
    }
  });

  for (const flipBy of ['level', 'pulse']) {
    it(`flip by ${flipBy}, only at rest, with the stop line on S4`, async () => {
      const robot = await Robot.armed(rcConfig({ profile: 'mcu', flip: 'D6', flipBy }), { engine });
      const expectAfter = (flip: string, duties: number[]) => {
        robot.drive('duty 0 0', 80);
        robot.must(flip);
        robot.drive('duty 0.5 -0.25', 100);
        robot.assertDuties(duties, 0.005);
      };
      expectAfter('flip 1', [-0.5, 0.25]);
      assert.equal(robot.ask('flip 0'), 'err moving');
      expectAfter('flip 0', [0.5, -0.25]);
      robot.sim.cut('stop-line');
      assert.ok(robot.still);
    });
  }
});

describe('RC pulses on each board', () => {
  for (const board of BOARD_NAMES) {
    it(`${board}: arming waits until the unit has learnt neutral as its centre`, async () => {
      const robot = await Robot.create(rcConfig({ profile: 'failsafe' }, board));
      const [{ pulses }] = tap(robot);
      robot.awaitBoot();
      robot.must('arm');
      assertAtMost(1200, robot.sim.nowMs - pulses[0].timeMs, 'against the time for which neutral was held, 1200 ms');
      assertWidths(robot, 'duty 0 0', [1500, 1500]);
      robot.assertStillSince(0);
      // Finer than the 19.5 µs steps of an ESP32's PWM.
      assertWidths(robot, 'duty 0.5 -0.54', [1625, 1365], 2);
    });
  }

  it('esp32: pulses die with the loop, whole', async () => {
    const robot = await Robot.driving(rcConfig({ profile: 'failsafe' }, 'esp32'), 'duty 1 1');
    const taps = tap(robot);
    robot.sim.run(50);
    robot.sim.inject('hang');
    const hungMs = robot.sim.nowMs;
    robot.sim.run(500);
    for (const { pulses, edges } of taps) {
      assertAtMost(edges.at(-1).timeMs - hungMs, 3, 'the time to the last edge');
      for (const { widthUs } of pulses) assertNear(widthUs, 1750, 2);
    }
  });

  it('takes a centre and span of its own', async () => {
    assertWidths(await Robot.armed(rcConfig({ centreUs: 1480, spanUs: 300 })), 'duty 1 -0.5', [1780, 1330]);
  });

  it('refuses `flip` without a flip pin', async () => {
    assert.equal((await Robot.armed(rcConfig({ profile: 'mcu' }))).ask('flip 1'), 'err unsupported');
  });
});
