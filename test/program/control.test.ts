import assert from 'node:assert/strict';
import { loadConfig } from '../../src/config/load.js';
import { configFor } from '../support/configs.js';
import { assertStopped, begin, isDriven, pathOf, powerUp, WHEELS } from './support.js';

describe('a program and a host', () => {
  it('runs nothing until it is started, and leaves the motors to the host', async () => {
    const { robot } = await powerUp(WHEELS);
    robot.run(4000);
    assert.equal(robot.status().program, 'idle');
    assert.deepEqual(['arm', 'duty 0.2 0.2', 'start'].map(robot.request, robot), ['ok', 'ok', 'err moving']);
  });

  it("refuses the host's motion while it runs", async () => {
    const { robot } = await begin('cruise');
    for (const line of ['duty 0 0', 'speed 0 0', 'twist 0 0', 'renew', 'packet 128 32 0', 'packet 128 20', 'start']) {
      assert.equal(robot.request(line), 'err program-running', line);
    }
    assert.equal(robot.request('packet 128 24'), 'ok 120');
    assert.equal(robot.status().program, 'running');
  });

  it("gives way to the host's estop, and starts again only after clear", async () => {
    const run = await begin('cruise');
    run.robot.run(600);
    run.sim.host.write('estop\n');
    run.robot.runUntil(() => !run.sim.stopLineHigh, 15);
    assertStopped(run, 'estop');
    assert.ok(run.robot.lines.includes('!program failed estop'));
    assert.deepEqual(['start', 'clear', 'start'].map(run.robot.request, run.robot), ['err fault', 'ok', 'ok']);
  });

  for (const request of ['stop', 'disarm']) {
    it(`ends on ${request} with a ramp, runs its clean-up, and leaves nothing for the next run`, async () => {
      const { sim, robot } = await begin('leaveThingsBehind');
      robot.run(600);
      sim.host.write(`${request}\n`);
      assert.ok(robot.runUntil(() => !isDriven(robot), 400) > 200);
      robot.runToEnd();
      assert.deepEqual([robot.logs, robot.state, robot.pin('D15').high], [['end stopped'], 'disarmed', true]);
      robot.start();
      assert.throws(() => robot.runUntil(() => isDriven(robot), 1000), { code: 'sim-timeout' });
      sim.setButton(true);
      robot.runToEnd();
      assert.deepEqual(robot.logs, ['end stopped', 'fault button', 'end failed']);
    });
  }

  it('never begins when it is stopped just after its start', async () => {
    const { sim, robot } = await powerUp(WHEELS, { bootFiles: { scenario: 'cruise' } });
    assert.deepEqual([robot.request('start'), sim.host.request('stop'), sim.host.request('arm')], ['ok', 'ok', 'ok']);
    robot.run(500);
    assert.deepEqual([robot.status().program, isDriven(robot)], ['idle', false]);
  });

  it('does not start when the robot cannot be armed', async () => {
    const { robot } = await powerUp(WHEELS, { units: [{ defects: { ignoresS3: true } }] });
    assert.equal(robot.request('start'), 'err stop-line-open');
    assert.equal(robot.status().program, 'idle');
  });
});

describe('the start button', () => {
  const { config } = loadConfig(pathOf('../../examples/rover/robot.json'));

  async function bootRover() {
    const run = await powerUp(config);
    run.robot.run(1500);
    const press = (durationMs = 150) => {
      run.robot.set('start', true);
      run.robot.run(durationMs);
      run.robot.set('start', false);
      run.robot.run(700);
      return run.robot.state;
    };
    return { ...run, press };
  }

  it('starts the program and stops it, and ignores a glitch and the host', async () => {
    const { robot, press } = await bootRover();
    assert.equal(robot.request('start'), 'err start-by-button');
    assert.deepEqual([press(25), press(), isDriven(robot), press()], ['disarmed', 'armed', true, 'disarmed']);
  });

  it('starts nothing when it is held from power-on, or while the host has armed the robot', async () => {
    const { robot } = await powerUp(config);
    robot.set('start', true);
    robot.run(4000);
    robot.request('arm');
    for (const pressed of [false, true]) {
      robot.set('start', pressed);
      robot.run(300);
    }
    assert.equal(robot.status().program, 'idle');
    assert.ok(robot.lines.includes('!warning not-started armed'));
  });

  it('clears a fault with one press and starts with the next, once the stop button is released', async () => {
    const { sim, press } = await bootRover();
    sim.setButton(true);
    assert.equal(press(), 'fault');
    sim.setButton(false);
    assert.deepEqual([press(), press()], ['disarmed', 'armed']);
  });

  it("never clears the host's estop, even behind another fault", async () => {
    const { sim, robot, press } = await bootRover();
    sim.setButton(true);
    robot.request('estop');
    sim.setButton(false);
    assert.deepEqual([press(), press(), robot.request('clear'), press()], ['fault', 'fault', 'ok', 'armed']);
  });
});

describe('autostart', () => {
  const auto = { program: pathOf('programs/hang-once-moving.ts'), start: { trigger: 'auto' } };

  for (const board of ['pi-pico', 'espruino-pico', 'esp32'] as const) {
    it(`fires at power-on but not after a watchdog reset, on the ${board}`, async () => {
      const { sim, robot } = await powerUp(configFor(board, 'rc', { ...auto, host: { protocol: 'none' } }));
      robot.runUntil(() => isDriven(robot), 5000);
      robot.runUntil(() => sim.engine.resets.length > 0, 3000);
      robot.run(2500);
      assert.throws(() => robot.runUntil(() => isDriven(robot) || sim.stopLineHigh, 5000), { code: 'sim-timeout' });
      assert.deepEqual(sim.engine.resets, ['watchdog']);
      sim.inject('brown-out');
      robot.runUntil(() => isDriven(robot), 6000);
    });
  }

  it('is called off by a stop before it is due', async () => {
    const { sim, robot } = await powerUp(loadConfig(pathOf('../../examples/joystick/robot.json')).config);
    robot.run(1200);
    assert.deepEqual([sim.host.request('estop'), sim.host.request('clear')], ['ok', 'ok']);
    robot.run(4000);
    assert.equal(robot.status().program, 'idle');
  });
});
