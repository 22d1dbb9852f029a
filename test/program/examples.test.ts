import assert from 'node:assert/strict';
import { Probe, PROBE_FILES } from '../../src/bench/probe.js';
import { loadConfig } from '../../src/config/load.js';
import type { PicoEngine } from '../../src/sim/pico/engine.js';
import { simulate } from '../../src/testing.js';
import { onPico } from '../support/engines.js';
import { assertNear, bundleOf, isDriven, pathOf, powerUp } from './support.js';

const example = (name: string, file = 'robot.json') => pathOf(`../../examples/${name}/${file}`);
const DEGREE = Math.PI / 180;

function assertClosed({ xM, yM, headingRad }: { xM: number; yM: number; headingRad: number }) {
  assertNear(Math.hypot(xM, yM), 0, 0.02, 'the distance from the start');
  assertNear(headingRad, 2 * Math.PI, 2 * DEGREE, 'the heading');
}

describe('the examples', () => {
  it('square: closes on the Espruino Pico, and leaves a fifth of its storage', async () => {
    const { config } = loadConfig(example('square', 'espruino-pico.json'));
    assert.ok((await bundleOf(config)).length <= 0.8 * 48_000);
    const { robot } = await powerUp(config);
    robot.start();
    robot.runToEnd();
    assert.equal(robot.logs.length, 4);
    assertClosed(robot.pose);
  });

  it('rover: backs away from each wall that it bumps, without hitting it', async () => {
    const robot = await simulate(example('rover'));
    robot.start();
    robot.runUntil(() => robot.logs.length === 3);
    for (const line of robot.logs) assert.match(line, /^bump on the (left|right)$/);
    assert.deepEqual([robot.collisions, robot.fault, robot.running], [0, null, true]);
  });

  it('actuator: homes from wherever it is, and reaches each position', async () => {
    const robot = await simulate(example('actuator'));
    robot.start();
    for (const [index, positionMm] of [150, 50, 100].entries()) {
      robot.runUntil(() => robot.logs.length === index + 2);
      assertNear(robot.motors[0].positionCounts / 100, positionMm, 0.2);
    }
    robot.runToEnd();
    assert.equal(robot.status().program, 'done');
  });

  it('joystick: follows the stick in RC mode, only once enabled at its centre', async () => {
    const { robot } = await powerUp(loadConfig(example('joystick')).config);
    const hold = (parts: Record<string, number | boolean>) => {
      for (const [name, value] of Object.entries(parts)) robot.set(name, value);
      robot.run(600);
      return robot.motors.map(({ duty }) => Math.round(duty * 10));
    };
    robot.start();
    robot.run(7000);
    assert.ok(robot.pose.xM > 1 && robot.pose.headingRad > 1 && !isDriven(robot), 'its timeline drives and turns left');
    assert.deepEqual(hold({ throttle: 1, steering: 0.5, enable: true }), [0, 0]);
    assert.deepEqual(hold({ throttle: 0.52 }), [0, 0]);
    assert.deepEqual(hold({ throttle: 1 }), [6, 6]);
    assert.deepEqual(hold({ steering: 1 }), [7, 4]);
    assert.deepEqual(hold({ enable: false }), [0, 0]);
  });
});

onPico('the square on the real interpreter', () => {
  it("closes, with true odometry and no missed tick, in four fifths of the Espruino Pico's variables", async function () {
    this.timeout(600_000);
    const { sim, robot } = await powerUp(loadConfig(example('square')).config, {
      engine: 'pico',
      bootFiles: PROBE_FILES,
    });
    const probe = new Probe(sim.clock, sim.engine as PicoEngine);
    const { heap } = probe;
    const freeAtCorners: number[] = [];
    let mostUsed = 0;
    robot.start();
    // No multiple of the tick, so that it also falls inside callbacks.
    sim.every(13.7, () => (mostUsed = Math.max(mostUsed, heap.total - heap.countFree())));
    for (let corner = 1; corner <= 4; corner++) {
      robot.runUntil(() => robot.logs.length === corner);
      probe.whenIdle(() => freeAtCorners.push(heap.countFree()));
      const [xMm, yMm] = robot.logs[corner - 1].match(/-?\d+(?= mm)/g)!.map(Number);
      const errorM = Math.hypot(xMm / 1000 - robot.pose.xM, yMm / 1000 - robot.pose.yM);
      assertNear(errorM, 0, 0.01, 'the odometry error');
    }
    robot.runToEnd();
    const status = robot.status() as any;
    assertClosed(robot.pose);
    assertNear(status.pose.headingMrad / 1000 / robot.pose.headingRad, 1, 0.01);
    assert.deepEqual([status.program, status.loop.missed], ['done', 0]);
    assertNear(freeAtCorners[2], freeAtCorners[0], 30, 'the free memory four moves later');
    // A variable holds 13 bytes there and 14 here, so strings and buffers take that many more.
    assert.ok((mostUsed * 14) / 13 <= 0.8 * 5100, `${mostUsed} variables`);
  });
});
