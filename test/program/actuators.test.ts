import assert from 'node:assert/strict';
import { assertNear, assertStopped, begin, complete, LIFT, powerUp } from './support.js';

function liftAt(positionCounts: number, belowCounts = 0) {
  return {
    world: { motors: [{}, {}, { positionCounts }], switches: [{ name: 'home', pin: 'D7', motor: 3, belowCounts }] },
  };
}

describe('homing', () => {
  for (const [where, positionCounts] of Object.entries({ 'beyond the soft limit': 6000, 'pressed already': -300 })) {
    it(`sets the count at a switch that is ${where}`, async () => {
      const { robot } = await complete('home', LIFT, liftAt(positionCounts));
      assert.deepEqual(robot.logs, ['gave undefined']);
      const counts = (robot.status().counts as number[])[2];
      assertNear(counts - robot.motors[2].positionCounts, 100, 20);
      assert.equal(Number(robot.request('packet 129 78').split(' ')[1]), -counts);
    });
  }

  it('gives up on a switch that it does not reach', async () => {
    const { robot } = await complete('home', LIFT, liftAt(0, -50000));
    assert.deepEqual(robot.logs, ['threw home-not-found']);
    assertNear(robot.motors[2].positionCounts, -1.25 * 11000, 10);
  });

  it('gives up on a switch that stays pressed', async () => {
    const { robot } = await complete('home', LIFT, liftAt(0, 50000));
    assert.deepEqual(robot.logs, ['threw home-not-found']);
    assertNear(robot.motors[2].positionCounts, 0.125 * 11000, 10);
  });

  it('puts the soft limits back when it is interrupted', async () => {
    const { sim, robot } = await begin('home', LIFT, liftAt(0, -50000));
    robot.run(100);
    assert.deepEqual([sim.host.request('stop'), sim.host.request('arm')], ['ok', 'ok']);
    sim.every(100, () => sim.host.write('speed 0 0 -5000 0\n'));
    robot.run(2000);
    assertNear(robot.motors[2].positionCounts, -1000, 30);
  });
});

describe('soft limits', () => {
  it("refuse a program's move beyond them, and stop its speed command at them", async () => {
    const { robot } = await complete('pastTheLimit', LIFT);
    assert.deepEqual(robot.logs, ['threw soft-limit', 'limit 3']);
    assertNear(robot.motors[2].positionCounts, 10000, 10);
  });

  for (const [request, full] of Object.entries({ speed: 12000, duty: 1 })) {
    it(`hold the host's ${request} at either end, and leave the other motors alone`, async () => {
      const { sim, robot } = await powerUp(LIFT);
      robot.request('arm');
      const seen: number[] = [];
      sim.every(20, () => seen.push(robot.motors[2].positionCounts));
      for (const sign of [1, -1]) {
        const stop = sim.every(100, () => sim.host.write(`${request} ${full / 2} 0 ${sign * full} 0\n`));
        robot.run(4000);
        stop();
      }
      assertNear(Math.max(...seen), 10000 - 35, 45);
      assertNear(Math.min(...seen), -1000 + 35, 45);
      assertNear(robot.motors[0].speedCps, 6000, 300);
      assert.equal(robot.fault, null);
    });
  }

  it('latch a fault when a unit runs a move of its own past them', async () => {
    const run = await powerUp(LIFT);
    run.robot.request('arm');
    assert.equal(run.robot.request('packet 129 35 -3000'), 'ok');
    const stop = run.sim.every(100, () => run.sim.host.write('renew\n'));
    run.robot.runUntil(() => !run.sim.stopLineHigh, 5000);
    stop();
    assertStopped(run, 'soft-limit');
    assertNear(run.robot.motors[2].positionCounts, 10300, 300);
  });
});
