import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { simulate } from '../../src/testing.js';
import { scratchFiles } from '../config/support.js';
import { fileFor } from '../support/configs.js';
import { onBothEngines } from '../support/engines.js';
import { near } from './scripts.js';

const SOURCE = `import { robot } from 'roboclaw-bridge/robot';
pinMode(D6, 'input_pullup');
pinMode(D9, 'input');
let echoS = 0;
setWatch((edge: { time: number; lastTime: number }) => void (echoS = edge.time - edge.lastTime), D9, { repeat: true, edge: 'falling' });
digitalPulse(D8, true, 0.02);
await robot.sleep(100);
robot.log(D6.read() ? 'released' : 'pressed');
robot.log(Math.round(analogRead(D26) * 100));
robot.log(Math.round(echoS * 17150));
D15.set();
robot.onTick(() => robot.duty(0.2, 0.2));
await robot.waitFor(() => analogRead(D26) > 0.9 || analogRead(D26) < 0.1);
if (analogRead(D26) < 0.1) for (;;) D15.set();
robot.finish();
`;
const drive = { wheelDiameterM: 0.1, trackWidthM: 0.3, topSpeedMps: 1 };
const world = {
  room: { lengthM: 3, widthM: 2 },
  buttons: [{ name: 'enable', pin: 'D6' }],
  potentiometers: [{ name: 'knob', pin: 'D26', value: 0.25 }],
  rangeSensors: [{ pin: 'D9', trigger: 'D8' }],
};

describe('roboclaw-bridge/testing', function () {
  // Each test type-checks and builds a program.
  this.timeout(600_000);
  const save = scratchFiles();
  const robotWith = (overrides = {}, options = {}) => {
    const file = fileFor('pi-pico', 'serial', { drive, program: 'main.ts', ...overrides });
    return simulate(file, { world, folder: dirname(save(SOURCE, 'main.ts')), ...options });
  };

  onBothEngines('with a program', (engine) => {
    it('shows it the world, and reports its logs, motion, end and hang', async () => {
      const robot = await robotWith({}, { engine });
      robot.set('enable', true);
      robot.start();
      robot.runUntil(() => robot.pose.xM > 0.05);
      assert.deepEqual(robot.logs.slice(0, 2), ['pressed', '25']);
      near(Number(robot.logs[2]), 135, 1);
      assert.deepEqual([robot.running, robot.state, robot.pin('D15').high], [true, 'armed', true]);
      robot.set('knob', 1);
      robot.runToEnd(1000);
      assert.deepEqual([robot.running, robot.state, robot.fault, robot.motors[0].duty], [false, 'disarmed', null, 0]);

      robot.set('knob', 0);
      robot.start();
      robot.runToEnd(1000);
      assert.deepEqual([robot.running, robot.fault], [false, 'watchdog']);
      robot.run(1000);
      assert.throws(() => robot.start(), /did not begin: watchdog/);
    });
  });

  it('presses the start button, and reads a board that has no host link', async () => {
    const robot = await robotWith({ start: { button: 'D12' }, host: { protocol: 'none' } });
    robot.start();
    robot.run(500);
    assert.deepEqual([robot.running, robot.logs[0]], [true, 'released']);
    robot.set('estop', true);
    robot.runToEnd(100);
    assert.equal(robot.fault, 'button');
    assert.throws(() => robot.status(), { code: 'no-host-link' });
  });

  it('waits for an autostart, and hides checksums', async () => {
    const robot = await robotWith({ start: { trigger: 'auto' }, host: { requireChecksum: true } });
    robot.start();
    robot.run(500);
    assert.deepEqual([robot.logs[1], robot.status().state], ['25', 'armed']);
  });

  it('names each misuse', async () => {
    const robot = await simulate('test/fixtures/configs/pico-rc.json', { world: { buttons: world.buttons } });
    assert.throws(() => robot.start(), { code: 'no-program' });
    assert.throws(() => robot.pose, { code: 'no-geometry' });
    assert.throws(() => robot.run(Infinity), { code: 'sim-time' });
    assert.throws(() => robot.set('enabled', true), { remedy: 'Did you mean "enable"?' });
    assert.throws(() => robot.set('enable', 0.5), { code: 'sim-world' });
    assert.throws(() => robot.pin('B6'), { code: 'no-such-pin' });
    assert.throws(() => robot.runUntil(() => false, 100), { code: 'sim-timeout' });
    await assert.rejects(robotWith({}, { engine: 'Pico' }), { code: 'wrong-engine' });
  });
});
