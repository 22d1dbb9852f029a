import assert from 'node:assert/strict';
import { assertNear, begin, complete, COUNTS_PER_M, isDriven, LIFT, OPEN_LOOP, SKID, WHEELS } from './support.js';

type Pose = { xM: number; yM: number; headingRad: number };

function assertPose(actual: Pose, [xM, yM, headingRad]: number[], toleranceM: number) {
  assertNear(actual.xM, xM, toleranceM, 'x');
  assertNear(actual.yM, yM, toleranceM, 'y');
  assertNear(actual.headingRad, headingRad, 0.01, 'the heading');
}

/** Of an arc of 0.5 m through a quarter turn. */
const RADIUS_M = 1 / Math.PI;

describe('open-ended commands', () => {
  it('drive by duty, speed and twist for as long as they are held', async () => {
    const { robot } = await begin('commands');
    robot.run(900);
    robot.motors.forEach(({ duty }, motor) => assertNear(duty, [0.3, -0.2][motor], 0.001));
    robot.run(1000);
    robot.motors.forEach(({ speedCps }, motor) => assertNear(speedCps, [2000, 1000][motor], 50));
    robot.run(1000);
    robot.motors.forEach(({ speedCps }, motor) => assertNear(speedCps / COUNTS_PER_M, [0.05, 0.35][motor], 0.01));
    robot.runToEnd();
    assert.deepEqual([robot.logs, robot.state, isDriven(robot)], [['at rest'], 'disarmed', false]);
    assert.ok(!robot.lines.includes('!timeout'));
  });

  it('refuse bad arguments and move nothing', async () => {
    const { robot } = await complete('badArguments');
    assert.deepEqual(robot.logs, Array(12).fill('threw out-of-range'));
    assertPose(robot.pose, [0, 0, 0], 0);
  });
});

describe('moves', () => {
  it('keep to their speed and acceleration, and do not overshoot', async () => {
    const { sim, robot } = await begin('gentle');
    const speeds = [0];
    let furthestM = 0;
    sim.every(200, () => speeds.push(robot.motors[0].speedCps / COUNTS_PER_M));
    sim.every(20, () => (furthestM = Math.min(furthestM, robot.pose.xM)));
    robot.runToEnd();
    assertNear(Math.min(...speeds), -0.4, 0.01);
    assertNear(Math.max(...speeds.slice(1).map((speed, at) => Math.abs(speed - speeds[at]) / 0.2)), 0.25, 0.04);
    assertNear(furthestM, -1, 0.001);
  });

  it("keep to their curve when asked for more than the motors' limits", async () => {
    const { robot } = await complete('tooFast');
    assertPose(robot.pose, [4 / Math.PI, 4 / Math.PI, Math.PI / 2], 0.02);
  });

  it('do not let small errors add up', async () => {
    assertNear((await complete('smallSteps')).robot.pose.headingRad, 0.2, 0.004);
  });

  it('can be cancelled, refuse to overlap, and end early on a condition', async () => {
    const { robot } = await complete('cancel');
    assert.deepEqual(robot.logs, ['threw cancelled', 'threw busy', 'gave false']);
    assertPose(robot.pose, [0.56, 0, 0], 0.05);
  });

  it('run together on different motors', async () => {
    const { robot } = await complete('together');
    robot.motors.forEach(({ positionCounts }, motor) => assertNear(positionCounts, [3000, -1000][motor], 5));
  });

  it('carry on while twist drives the wheels', async () => {
    const { robot } = await complete('driveAndLift', LIFT);
    assertNear(robot.motors[2].positionCounts, 3000, 5);
    assert.ok(robot.pose.xM > 0.3);
  });
});

describe('queued moves', () => {
  for (const [name, config] of Object.entries({ 'one unit': WHEELS, 'two units': SKID })) {
    it(`run from the buffers of ${name}, and stop only where a wheel reverses`, async () => {
      const { sim, robot } = await begin('path', config);
      const buffered = sim.units.map(() => [] as number[]);
      sim.units.forEach((unit, index) => {
        unit.onCommand = ({ command, fields }) => void (command === 51 && buffered[index].push(fields[6]));
      });
      robot.runUntil(() => robot.pose.xM > 0.2);
      robot.runUntil(() => robot.pose.yM > 0.7 || robot.motors.some(({ speedCps }) => speedCps < 400));
      assert.ok(robot.pose.yM > 0.7);
      robot.runToEnd();
      assert.deepEqual(robot.logs, ['gave true']);
      for (const replaces of buffered) assert.deepEqual(replaces, [1, 0, 0, 0, 1, 0]);
      assertPose(robot.pose, [0.5 + RADIUS_M, 0.5 + RADIUS_M, 0], 0.03);
    });
  }

  it('are dropped from the buffers when the path ends early', async () => {
    const { robot } = await complete('cancelPath');
    assert.deepEqual(robot.logs, ['gave false']);
    assertNear(robot.pose.xM, 0.25, 0.05);
  });
});

describe('odometry', () => {
  const end = [0.5 + RADIUS_M, RADIUS_M, 0];

  it('follows a skid-steered robot on two units', async () => {
    const { robot } = await complete('tour', SKID);
    assertPose(robot.pose, end, 0.005);
    assertPose(JSON.parse(robot.logs[0]), end, 0.005);
  });

  it("carries on through a wrap of the counters and through a unit's restart", async () => {
    const { sim, robot } = await complete('gentle');
    // M2 is inverted, so both counters are about to wrap.
    assert.equal(robot.request(`packet 128 22 ${2 ** 31 - 1000}`), 'ok');
    assert.equal(robot.request(`packet 128 23 ${2 ** 31 - 1000}`), 'ok');
    for (const restart of [false, true]) {
      if (restart) sim.units[0].powerCycle(500);
      robot.run(2500);
      robot.start();
      robot.runToEnd();
      assertNear((robot.status().pose as any).xMm / 1000, robot.pose.xM, 0.003);
    }
    assertPose(robot.pose, [-3, 0, 0], 0.005);
  });
});

describe('readings, callbacks and logs', () => {
  it('come in real units, positive forwards', async () => {
    const { sim, robot } = await begin('readings');
    robot.run(1200);
    Object.assign(sim.units[0], { temperatureC: 41.5 }).motors[1].loadA = -1;
    robot.runToEnd();
    const [pose, velocity, [counts, speedCps, currentA, batteryV, temperatureC]] = robot.logs.map((line) =>
      JSON.parse(line),
    );
    assertPose(pose, [1, 2.26, Math.PI / 2], 0.03);
    assertNear(velocity.speedMps, 0.3, 0.02);
    assertNear(velocity.turnRadPerS, 0.5, 0.1);
    assertNear(counts, robot.motors[1].positionCounts, 1200);
    assertNear(speedCps, 0.375 * COUNTS_PER_M, 120);
    assertNear(currentA, 1.2, 0.2);
    assertNear(batteryV, 12, 0.1);
    assert.equal(temperatureC, 41.5);
  });

  it('include any packet command, whose motion lapses like any other', async () => {
    const { robot } = await begin('packets');
    robot.run(1000);
    assertNear(robot.motors[0].speedCps, 1000, 50);
    robot.run(1000);
    assert.deepEqual([Object.values(JSON.parse(robot.logs[0])), isDriven(robot)], [[12], false]);
  });

  it('keep the program alive after its top level has returned', async () => {
    const { sim, robot } = await begin('callbacks');
    for (const level of [true, false, true, false]) {
      sim.pin('D7').set(level);
      robot.run(200);
    }
    robot.runToEnd();
    assert.deepEqual(robot.logs, ['watched', 'pressed', 'pressed', '2.0']);
  });

  it('keep a log to one short line, and count what there is no room for', async () => {
    const { robot } = await complete('logs');
    const long = Array(15).fill('x'.repeat(100));
    assert.deepEqual(robot.logs, ['a ok  1.5 [1] {"b":true} null undefined', ...long, '(3 lines dropped)']);
  });
});

describe('an open-loop mode', () => {
  it('takes twist by the top speed', async () => {
    const { robot } = await begin('openLoop', OPEN_LOOP);
    robot.run(900);
    for (const { duty } of robot.motors) assertNear(duty, 0.5 / 1.8, 0.02);
  });

  it('refuses whatever needs feedback, and says why', async () => {
    const { robot } = await begin('askForFeedback', OPEN_LOOP);
    robot.runToEnd();
    assert.deepEqual(robot.logs, ['false', ...Array(9).fill('threw no-feedback')]);
    assert.equal(robot.status().detail, 'no-feedback: serial mode reads nothing back; use packet mode');
  });
});
