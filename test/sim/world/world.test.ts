import assert from 'node:assert/strict';
import fc from 'fast-check';
import { clearance, push, towards, wallsOf } from '../../../src/sim/world/geometry.js';
import { simulate, type TestRobot } from '../../../src/testing.js';
import { fileFor } from '../../support/configs.js';

const drive = { wheelDiameterM: 0.1, trackWidthM: 0.3, countsPerRev: 2000 };
const METRES_PER_COUNT = (Math.PI * 0.1) / 2000;
const room = { lengthM: 2, widthM: 1.6 };

async function armed(world: object, overrides = {}, mode: 'packet' | 'rc' = 'packet') {
  const guards = { runaway: false, stall: false };
  const robot = await simulate(fileFor('pi-pico', mode, { drive, guards, ...overrides }), { world });
  assert.equal(robot.request('arm'), 'ok');
  return robot;
}

/** Repeats a request until the time is up or `done` holds. */
function hold(robot: TestRobot, request: string, durationMs: number, done = () => false) {
  for (const endMs = robot.timeMs + durationMs; robot.timeMs < endMs && !done(); robot.run(20)) {
    assert.equal(robot.request(request), 'ok');
  }
}

function near(actual: unknown, expected: number, tolerance: number) {
  assert.ok(Math.abs(Number(actual) - expected) <= tolerance, `${actual} is not ${expected} ± ${tolerance}`);
}

describe('the floor', () => {
  it('carries the robot round a circle of the radius that its twist asks for', async () => {
    const robot = await armed({ robot: { xM: 1, yM: 2, headingDeg: 90 } }, { motors: [{}, { invert: true }] });
    hold(robot, 'twist 0.2 0.4', 12_000, () => robot.pose.headingRad >= 1.5 * Math.PI);
    near(robot.pose.xM, 0, 0.03);
    near(robot.pose.yM, 2, 0.03);
  });

  it('lets odometry drift when the true wheels differ from the config', async () => {
    const robot = await armed({ robot: { wheelDiameterM: 0.11 } });
    hold(robot, 'twist 0.3 0', 2000);
    robot.run(1000);
    near(robot.pose.xM / ((robot.status().pose as any).xMm / 1000), 1.1, 0.005);
  });

  it('steers by the mean of each side, over two units', async () => {
    const motors = [{ side: 'left' }, { side: 'left', invert: true }, { side: 'right' }, { side: 'none' }];
    const robot = await armed({}, { outputs: { packet: { addresses: [128, 129] } }, motors });
    hold(robot, 'speed 1000 2000 3000 4000', 1000);
    robot.run(1000);
    const [a, b, c, d] = robot.motors.map((motor) => motor.positionCounts);
    assert.ok(a > 500 && b > a && d > c);
    near(robot.pose.headingRad, ((c - (a + b) / 2) * METRES_PER_COUNT) / 0.3, 1e-6);
  });

  it("reaches the config's top speed in an open-loop mode", async () => {
    const robot = await armed({}, { drive: { ...drive, countsPerRev: undefined, topSpeedMps: 0.8 } }, 'rc');
    hold(robot, 'duty 1 1', 1000);
    const { xM } = robot.pose;
    hold(robot, 'duty 1 1', 1000);
    near(robot.pose.xM - xM, 0.8, 0.03);
  });

  it('stalls the wheels at a wall, and lets them turn on the spot and back away', async () => {
    const robot = await armed({ room }, { motors: [{}, { invert: true }] });
    hold(robot, 'duty 0.5 0.5', 2500);
    near(robot.pose.xM, 0.85, 1e-6);
    for (const motor of robot.motors) {
      near(motor.positionCounts * METRES_PER_COUNT, 0.85, 0.004);
      near(motor.currentA, 5, 0.2);
    }
    hold(robot, 'duty -0.1 0.1', 3000, () => robot.pose.headingRad > 0.5);
    assert.ok(robot.pose.headingRad > 0.5);
    near(robot.pose.xM, 0.85, 0.01);
    hold(robot, 'duty -0.2 -0.2', 1000);
    assert.ok(robot.pose.xM < 0.75);
    assert.equal(robot.collisions, 1);
  });

  it('slides along a wall that it meets at a shallow angle, as far as the corner', async () => {
    const robot = await armed({ room, robot: { yM: 0.6, headingDeg: 20 } });
    hold(robot, 'duty 0.3 0.3', 1000);
    assert.ok(robot.pose.xM > 0.3 && robot.motors[0].speedCps > 3000);
    hold(robot, 'duty 0.3 0.3', 2000);
    near(robot.pose.xM, 0.85, 1e-6);
    near(robot.pose.yM, 0.65, 1e-6);
    assert.equal(robot.motors[0].speedCps, 0);
  });

  it('keeps a robot that is pushed about at random inside its walls', () => {
    const walls = wallsOf({ room, walls: [[[0.3, -0.8], [0.5, 0], [0.5, 0.2], [0.4, 0.2]]] }); // prettier-ignore
    const pushes = fc.array(fc.tuple(fc.integer({ min: 0, max: 71 }), fc.integer({ min: 0, max: 100 })), {
      size: 'max',
      maxLength: 60,
    });
    const holds = fc.property(pushes, (steps) => {
      let at = { xM: 0, yM: 0 };
      for (const [direction, cm] of steps) {
        at = push(at, (direction * Math.PI) / 36, cm / 100, 0.15, walls).to;
        assert.ok(walls.every((wall) => towards(at, wall).distanceM > 0.15 - 1e-8));
        assert.ok(Math.abs(at.xM) < 1 && Math.abs(at.yM) < 0.8);
      }
    });
    fc.assert(holds, { seed: 5, numRuns: 500 });
  });

  it('lets slipping wheels count on against a wall', async () => {
    const robot = await armed({ room, robot: { wheelsSlip: true } });
    hold(robot, 'twist -0.6 0', 3000);
    near(robot.pose.xM, -0.85, 1e-6);
    assert.ok((robot.status().pose as any).xMm < -1400);
  });

  it('never lets a disc into a wall, nor stops it short of one', () => {
    const metres = fc.integer({ min: -20, max: 20 }).map((tenths) => tenths / 10);
    const wall = fc.record({ x1: metres, y1: metres, x2: metres, y2: metres });
    const direction = fc.integer({ min: 0, max: 23 }).map((step) => (step * Math.PI) / 12);
    const holds = fc.property(wall, direction, (wall, directionRad) => {
      const gapAt = (m: number) =>
        towards({ xM: m * Math.cos(directionRad), yM: m * Math.sin(directionRad) }, wall).distanceM - 0.25;
      fc.pre(gapAt(0) > 0);
      const freeM = clearance({ xM: 0, yM: 0 }, directionRad, 0.25, [wall]);
      if (freeM < Infinity) near(gapAt(freeM), 0, 1e-6);
      for (let m = 0; m < Math.min(freeM, 4); m += 0.02) assert.ok(gapAt(m) > -1e-6);
    });
    fc.assert(holds, { seed: 5, numRuns: 3000 });
  });

  it('draws the walls and the path to one scale, with y upwards', async () => {
    const robot = await armed({ room, robot: { headingDeg: 90 } });
    hold(robot, 'duty 0.5 0.5', 2000);
    const svg = robot.pathSvg();
    const points = (name: string) =>
      [...new RegExp(`class="${name}".* d="(.*)"`).exec(svg)![1].matchAll(/([\d.]+),([\d.]+)/g)].map((match) =>
        match.slice(1).map(Number),
      );
    const [[left, bottom], [right]] = points('wall');
    const [x, y] = points('path').at(-1)!;
    near(x, (left + right) / 2, 0.5);
    near(((bottom - y) / (right - left)) * room.lengthM, 1.45, 0.002);
    assert.match(svg, /End: x 0 m, y 0.65 m, heading 90°/);
  });
});

describe('the parts of a world', () => {
  const bumpers = [
    { name: 'left', pin: 'D6', fromDeg: 0, toDeg: 90, normallyClosed: true },
    { name: 'right', pin: 'D7', fromDeg: -90, toDeg: 0 },
    { name: 'back', pin: 'D8', fromDeg: 90, toDeg: 270 },
  ];

  for (const [headingDeg, request, expected] of [
    [0, 'twist 0.2 0', ['left', 'right']],
    [-20, 'twist 0.2 0', ['left']],
    [20, 'twist 0.2 0', ['right']],
    [180, 'twist -0.2 0', ['back']],
  ] as const) {
    it(`presses ${expected.join(' and ')} before the body touches, at a heading of ${headingDeg}°`, async () => {
      const robot = await armed({ room, bumpers, robot: { xM: 0.7, headingDeg } });
      const pressed = () => ['left', 'right', 'back'].filter((name) => robot.get(name));
      hold(robot, request, 3000, () => pressed().length > 0);
      assert.deepEqual(pressed(), expected);
      near(robot.pose.xM, 0.843, 0.004);
      assert.equal(robot.collisions, 0);
    });
  }

  it("measures from the rim, up to the sensor's reach", async () => {
    const rangeSensors = [{ pin: 'D26' }, { pin: 'D27', directionDeg: 90 }, { pin: 'D28', maxM: 0.5 }];
    const robot = await armed({ room, rangeSensors });
    near(robot.pin('D26').volts, (3.3 * 0.85) / 2, 1e-6);
    near(robot.get('D27'), 0.65, 1e-6);
    near(robot.pin('GP28').volts, 3.3, 1e-6);
    hold(robot, 'twist 0.3 0', 1500);
    near(robot.get('D28'), 0.85 - robot.pose.xM, 1e-6);
  });

  it('moves switches and a potentiometer with an inverted motor, between its end stops', async () => {
    const world = {
      motors: [{ positionCounts: 3000, endStops: { minCounts: -200, maxCounts: 4000 } }],
      switches: [{ name: 'home', pin: 'D6', motor: 1, belowCounts: 0 }],
      potentiometers: [{ name: 'stroke', pin: 'D26', motor: 1, minCounts: 0, maxCounts: 4000 }],
    };
    const robot = await armed(world, { drive: undefined, motors: [{ invert: true }] });
    assert.deepEqual([robot.get('home'), robot.get('stroke')], [false, 0.75]);
    hold(robot, 'duty -0.3 0', 2000);
    assert.deepEqual([robot.get('home'), robot.get('stroke'), robot.motors[0].positionCounts], [true, 0, -200]);
    robot.set('home', false);
    assert.equal(robot.get('home'), false);
    robot.set('home', null);
    assert.equal(robot.get('home'), true);
  });

  it("stops a motor at a limit switch on its unit's own input", async () => {
    const switches = [{ input: 'S5', function: 'limit-forward', motor: 2, aboveCounts: 1000 }];
    const robot = await armed({ switches }, { drive: undefined });
    hold(robot, 'duty 0.2 0.2', 2000);
    assert.ok(robot.motors[0].positionCounts > 3000);
    near(robot.motors[1].positionCounts, 1100, 100);
  });

  it('plays its timeline', async () => {
    const timeline = [
      { atMs: 4000, set: 'estop', to: false },
      { atMs: 3000, set: 'knob', to: 1, overMs: 1000 },
      { atMs: 3500, set: 'estop', to: true },
      { atMs: 4200, send: 'clear' },
    ];
    const robot = await armed({ potentiometers: [{ name: 'knob', pin: 'D26', value: 0.2 }], timeline });
    robot.run(3750 - robot.timeMs);
    near(robot.pin('D26').volts, 3.3 * 0.8, 0.02);
    assert.deepEqual([robot.state, robot.fault], ['fault', 'button']);
    robot.run(750);
    assert.deepEqual([robot.state, robot.fault, robot.get('knob')], ['disarmed', null, 1]);
  });
});
