import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { driveByKeys, type DriveOptions } from '../../src/host/terminal/drive.js';
import { formatStatus, readStatus } from '../../src/host/terminal/status-report.js';
import { configFor } from '../support/configs.js';
import { withRobot, type Robot } from './support.js';

const UP = '\x1b[A';
const serial = configFor('pi-pico', 'serial');
const packet = configFor('pi-pico', 'packet', { drive: { wheelDiameterM: 0.1, trackWidthM: 0.3, countsPerRev: 2000 } });

async function openDrive({ bridge, clock, wait, duties }: Robot, options: Partial<DriveOptions> = {}) {
  const stdin = Object.assign(new PassThrough(), { raw: false, setRawMode: (raw: boolean) => (stdin.raw = raw) });
  const terminal = Object.assign(new EventEmitter(), { stdin, stdout: new PassThrough() });
  let screen = '';
  terminal.stdout.on('data', (text) => (screen = text.toString()));
  const finished = driveByKeys(bridge, clock, terminal, { powerPercent: 20, ...options });
  await Promise.race([wait(300), finished]);
  const type = (keys: string, thenMs = 300) => (stdin.write(keys), wait(thenMs));
  const percent = () => duties().map((duty) => Math.round(duty * 20) * 5 + 0);
  return { terminal, finished, type, percent, screen: () => screen };
}

describe('drive', () => {
  it('moves nothing until Enter arms, then follows each direction', () =>
    withRobot(serial, async (robot) => {
      const { type, percent, screen, finished } = await openDrive(robot);
      await type('w');
      assert.deepEqual(percent(), [0, 0]);
      assert.match(screen(), /DISARMED/);
      await type('\r');
      assert.deepEqual(percent(), [0, 0]);
      const expected = { [UP]: [20, 20], a: [-20, 20], s: [-20, -20], D: [20, -20], '++w': [30, 30], '\t\tw': [0, 30] };
      for (const [keys, duties] of Object.entries(expected)) {
        await type(keys, 400);
        assert.deepEqual(percent(), duties, JSON.stringify(keys));
      }
      await Promise.all([type('q'), finished]);
    }));

  it('drives without a break while a key repeats, and stops when it no longer does', () =>
    withRobot(serial, async (robot) => {
      const { type, percent, finished } = await openDrive(robot);
      await type('\r');
      await type(UP, 660);
      for (let count = 0; count < 20; count++) {
        assert.deepEqual(percent(), [20, 20]);
        await type(UP, 40);
      }
      await robot.wait(350);
      assert.deepEqual(percent(), [0, 0]);
      await type(UP, 900);
      assert.deepEqual(percent(), [0, 0]);
      await Promise.all([type('q'), finished]);
    }));

  it('stops on any other key, and takes pasted text for no keys at all', () =>
    withRobot(serial, async (robot) => {
      const { type, percent, finished } = await openDrive(robot);
      await type('\x1b[200~\rwww\x1b[201~');
      assert.equal(robot.bridge.state, 'disarmed');
      await type('\r');
      await type('w', 200);
      await type('k', 200);
      assert.deepEqual(percent(), [0, 0]);
      await Promise.all([type('q'), finished]);
    }));

  it('shows readings, e-stops on space, and shows the way back', () =>
    withRobot(packet, async (robot) => {
      const { type, screen, finished } = await openDrive(robot);
      await type('\r', 1000);
      await type('w', 600);
      assert.match(screen(), /^1 +0\.20 +[1-9]\d+ +[1-9]\d+ +\d\.\d\d/m);
      assert.match(screen(), /Unit 1 +1\d\.\d V/);
      await type(' ', 30);
      assert.equal(robot.sim.stopLineHigh, false);
      await robot.wait(200);
      assert.match(screen(), /FAULT\. C clears it.*\r\nFault +estop.*\r\nRemedy +Make sure/);
      await type('c');
      assert.match(screen(), /DISARMED/);
      await Promise.all([type('q'), finished]);
    }));

  it('follows the sides that it is given, and refuses those of another robot', () =>
    withRobot(serial, async (robot) => {
      await assert.rejects(openDrive(robot, { sides: ['left', 'right', 'left', 'right'] }), { code: 'wrong-config' });
      const { type, percent, finished } = await openDrive(robot, { sides: ['right', 'none'] });
      await type('\r');
      await type('a');
      assert.deepEqual(percent(), [20, 0]);
      await Promise.all([type('q'), finished]);
    }));

  it('picks the readings up again after the board restarts', () =>
    withRobot(serial, async (robot) => {
      const { type, screen, finished } = await openDrive(robot);
      await type('\r');
      robot.sim.inject('reset');
      await robot.wait(4000);
      assert.match(screen(), /DISARMED[^]*Tick/);
      await Promise.all([type('q'), finished]);
    }));

  for (const ending of ['q', '\x03', 'SIGINT', 'SIGTERM', 'SIGHUP', 'end of input']) {
    it(`disarms and gives the terminal back on ${JSON.stringify(ending)}`, () =>
      withRobot(serial, async (robot) => {
        const { terminal, type, percent, screen, finished } = await openDrive(robot);
        await type('\r');
        await type('w');
        assert.deepEqual([terminal.stdin.raw, ...percent()], [true, 20, 20]);
        if (ending.startsWith('SIG'))
          for (let count = 0; count < 2; count++) await (terminal.emit(ending), robot.wait(5));
        else if (ending.length === 1) terminal.stdin.write(ending);
        else terminal.stdin.end();
        await finished;
        await robot.wait(10);
        assert.deepEqual([robot.bridge.state, robot.sim.stopLineHigh, ...percent()], ['disarmed', false, 0, 0]);
        assert.equal(terminal.stdin.raw, false);
        assert.ok(screen().includes('\x1b[?25h'));
      }));
  }

  it('e-stops when told to quit a second time', () =>
    withRobot(serial, async (robot) => {
      const { type, finished } = await openDrive(robot, { powerPercent: 100 });
      await type('\r');
      await type('w', 500);
      await type('q', 20);
      await type('q', 30);
      assert.equal(robot.sim.stopLineHigh, false);
      await finished;
    }));

  it('refuses to run without a terminal', () => {
    const args = ['--import', 'tsx', 'src/cli/main.ts', 'drive', '--port', 'no-such-port'];
    const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    assert.equal(status, 1);
    assert.match(stderr, /takes its keys from a terminal/);
  });
});

describe('status', () => {
  it("measures the loop against the computer's clock, and moves nothing", () =>
    withRobot(
      serial,
      async ({ sim, bridge, clock }) => {
        const report = await readStatus(bridge, clock, 4000);
        assert.ok(Math.abs(report.watched!.hz - 55) < 0.5, `${report.watched?.hz} Hz`);
        assert.match(
          formatStatus(report),
          /^Tick +last \d+\.\d ms, worst \d+\.\d ms, of 20\.0 ms\nMissed +0 in \d+ ticks/m,
        );
        assert.equal(sim.stopLineHigh, false);
      },
      { clockError: 0.1 },
    ));

  it('names a fault and a missing unit, each with its remedy', () =>
    withRobot(packet, async ({ sim, bridge, clock, wait }) => {
      await bridge.arm();
      assert.match(formatStatus(await readStatus(bridge, clock, 0)), /^Unit 128 +firmware 4\.1\.34/m);
      sim.cut('S2');
      await wait(2000);
      const text = formatStatus(await readStatus(bridge, clock, 0));
      assert.match(text, /^Fault +link-lost.*\nRemedy +Check its power/m);
      assert.match(text, /^Unit 128 +not connected \(no-reply\).*return wire/m);
      assert.doesNotMatch(text, /Measured|undefined/);
    }));
});
