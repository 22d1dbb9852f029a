import assert from 'node:assert/strict';
import { loadConfig } from '../../src/config/load.js';
import type { RobotConfig } from '../../src/config/types.js';
import type { DashboardOptions } from '../../src/dashboard/dashboard.js';
import { configFor, rigConfig } from '../support/configs.js';
import { onPico } from '../support/engines.js';
import { Bench, ROVER, type ScriptedPage } from './support.js';

describe('the dashboard server', () => {
  const rover = configFor('pi-pico', 'packet', ROVER);
  let bench: Bench;
  let page: ScriptedPage;

  async function start(config: RobotConfig = rover, options?: Partial<DashboardOptions>, engine?: 'pico') {
    bench = await Bench.start(config, options, engine);
    page = await bench.openPage();
  }
  const disarmed = () => bench.atRest && !bench.sim.stopLineHigh;
  const inject = (fault: string, on = true) => page.send({ type: 'inject', fault, on });
  afterEach(() => bench.close());

  describe('driving', () => {
    it('moves nothing until a page arms and holds', async () => {
      await start();
      page.hold([1, 1]);
      await bench.pass(500);
      page.letGo();
      await page.arm();
      await bench.pass(500);
      assert.deepEqual(bench.motionLines, []);
      assert.ok(bench.atRest);
    });

    it('sends zero on release and stays armed', async () => {
      await start();
      await page.driveOff();
      page.letGo();
      await bench.until(() => bench.atRest);
      await bench.pass(3000);
      assert.equal(bench.motionLines.at(-1), 'duty 0 0');
      assert.equal(page.state, 'armed');
      assert.ok(!page.logged(/ceased/));
    });

    it("scales a share to each motor's limit and top speed", async () => {
      await start(configFor('pi-pico', 'packet', { motors: [{ maxSpeedCps: 12_000, limit: 0.5 }, ROVER.motors[1]] }));
      await page.arm();
      page.hold([0.5, -0.5], 'speed');
      await bench.pass(2000);
      const [first, second] = bench.sim.units[0].motors.map(({ speedCps }) => speedCps);
      assert.ok(Math.abs(first - 3000) < 150 && Math.abs(second + 6000) < 150, `${first} ${second}`);
      assert.equal(page.samples.at(-1)?.motors[0].command, 3000);
    });

    it('never repeats a command for a frozen page, and then disarms', async () => {
      await start();
      await page.driveOff();
      page.frozen = true;
      await bench.pass(20);
      const lines = bench.motionLines.length;
      await bench.until(() => bench.atRest, 700);
      assert.ok(bench.sim.stopLineHigh, "the board's own timeout came first");
      await bench.until(disarmed, 1500);
      assert.equal(bench.motionLines.length, lines);
      assert.ok(page.logged(/commands ceased/) && page.logged(/fell silent/));
    });

    it('refuses commands that were held up on their way', async () => {
      await start();
      await page.arm();
      const { stampMs } = page;
      await bench.pass(600);
      page.send({ type: 'drive', stampMs, kind: 'duty', shares: [1, 1] });
      await bench.until(() => page.refusals.length);
      assert.equal(page.refusals[0].problem.name, 'stale');
      assert.deepEqual(bench.motionLines, []);
    });

    it('refuses to arm for a page that has been out of touch', async () => {
      await start();
      page.frozen = true;
      await bench.pass(2000);
      page.socket.send('{"type":"arm"}');
      await bench.until(() => page.refusals.length);
      assert.ok(!bench.sent.includes('arm'));
    });

    const departures: Record<string, () => unknown> = {
      closes: () => page.socket.close(),
      'loses its socket': () => page.socket.terminate(),
      'loses focus': () => page.send({ type: 'away' }),
      'sends what is not JSON': () => page.socket.send('duty 1 1'),
      'sends a share out of range': () => page.hold([2, 2]),
      'sends a mode with a second line': () => page.send({ type: 'mode', mode: 'rc\narm' }),
      'sends an oversized message': () => page.socket.send(' '.repeat(5000)),
    };
    for (const [what, depart] of Object.entries(departures)) {
      it(`disarms when the driving page ${what}`, async () => {
        await start();
        await page.driveOff();
        depart();
        await bench.until(() => bench.sent.includes('disarm'), 200);
        await bench.until(disarmed, 500);
        assert.equal(bench.motionLines.at(-1), 'duty 0.5 0.5');
      });
    }

    it('disarms when the page leaves while arming is under way', async () => {
      await start(configFor('pi-pico', 'rc'));
      page.send({ type: 'arm' });
      await bench.until(() => page.view.busy === 'arm');
      page.socket.terminate();
      await bench.pass(3000);
      assert.deepEqual(
        bench.sent.filter((line) => line.endsWith('arm')),
        ['arm', 'disarm'],
      );
      assert.ok(disarmed());
    });

    it('sends an e-stop again if the line is lost', async () => {
      await start();
      await page.driveOff();
      bench.linesToLose.add('estop');
      page.send({ type: 'estop' });
      await bench.until(() => page.state === 'fault' && disarmed(), 1500);
    });

    it('falls back on the e-stop if a disarm is lost', async () => {
      await start();
      await page.driveOff();
      bench.linesToLose.add('disarm');
      page.send({ type: 'away' });
      await bench.until(() => bench.atRest, 700);
      await bench.until(() => page.state === 'fault' && disarmed(), 15_000);
    });

    it("runs the board's program, and ends it when the page closes", async () => {
      await start(loadConfig('examples/square/robot.json').config);
      page.send({ type: 'start' });
      await bench.until(() => page.view.board?.program === 'running' && bench.duties[0] > 0.1);
      const watcher = await bench.openPage();
      page.socket.close();
      await bench.until(() => disarmed() && watcher.view.board?.program === 'stopped', 1500);
    });

    it('disarms before it ends', async () => {
      await start();
      await page.driveOff();
      await bench.close();
      assert.ok(disarmed());
    });
  });

  describe('with two pages', () => {
    it('lets only the one that armed drive, and ignores the other leaving', async () => {
      await start();
      const other = await bench.openPage();
      await page.driveOff();
      assert.deepEqual([page.view.driver, other.view.driver], ['you', 'other']);
      other.send({ type: 'arm' });
      other.hold([-1, -1]);
      await bench.pass(300);
      other.letGo();
      other.send({ type: 'away' });
      other.socket.close();
      await bench.pass(300);
      assert.equal(other.refusals[0].problem.name, 'armed');
      assert.deepEqual([...new Set(bench.motionLines)], ['duty 0.5 0.5']);
      assert.ok(bench.duties[0] > 0.45);
    });

    it('takes an e-stop from either, and then the first page has no say', async () => {
      await start();
      const other = await bench.openPage();
      await page.driveOff();
      other.send({ type: 'estop' });
      await bench.until(disarmed, 50);
      await bench.until(() => page.view.board?.fault?.name === 'estop');
      other.send({ type: 'clear' });
      await bench.until(() => other.state === 'disarmed');
      await other.arm();
      await bench.pass(500);
      assert.equal(page.view.driver, 'other');
      assert.ok(bench.atRest);
    });

    it('gives a late page the readings and the log so far', async () => {
      await start();
      await page.driveOff();
      const late = await bench.openPage();
      assert.deepEqual(late.samples[0], page.samples[0]);
      assert.ok(late.logged(/^Armed/));
    });
  });

  describe('when the board goes', () => {
    it('reconnects, disarms, and does not resume', async () => {
      await start();
      await page.driveOff();
      bench.pullCable();
      await bench.until(() => page.view.outage?.name === 'disconnected');
      await bench.until(() => page.state);
      await bench.pass(500);
      assert.deepEqual([page.state, page.view.driver], ['disarmed', 'nobody']);
      assert.ok(disarmed());
    });

    it('notices silence, says that an e-stop did not arrive, and sends it when it can', async () => {
      await start();
      await page.driveOff();
      inject('host');
      await bench.until(() => page.view.outage?.name === 'no-answer');
      assert.ok(bench.atRest);
      page.send({ type: 'estop' });
      await bench.until(() => page.refusals.some(({ request }) => request === 'estop'));
      inject('host', false);
      await bench.until(() => page.state === 'fault');
      assert.ok(page.logged(/Sent the e-stop/));
    });

    it('carries on plotting after a restart', async () => {
      await start();
      await bench.pass(2000);
      await page.driveOff();
      const before = page.samples.at(-1)!;
      inject('brown-out');
      await bench.until(() => page.samples.at(-1)!.timeMs < before.timeMs);
      assert.deepEqual([page.state, page.view.driver], ['disarmed', 'nobody']);
      assert.ok(page.samples.every(({ atS }, index) => !index || atS > page.samples[index - 1].atS));
      assert.ok(disarmed());
    });
  });

  describe('with the simulator', () => {
    const faults = {
      button: 'button',
      signal: 'link-lost',
      'stop-line': 'unit-estop',
      jam: 'stall',
      encoder: 'runaway',
      battery: 'low-battery',
      heat: 'over-temperature',
      'unit-restart': 'unit-restarted',
      hang: 'watchdog',
      exception: 'exception',
    };
    for (const [injected, fault] of Object.entries(faults)) {
      it(`shows ${fault} and its remedy for ${injected}, and recovers`, async () => {
        await start();
        await page.arm();
        page.hold([0.3, 0.3], injected === 'battery' ? 'duty' : 'speed');
        await bench.pass(1000);
        inject(injected);
        await bench.until(() => page.view.board?.fault && disarmed());
        assert.equal(page.view.board?.fault?.name, fault);
        assert.ok(page.view.board?.fault?.remedy);
        assert.equal(page.log.filter(({ text }) => text.startsWith(`Fault: ${fault}.`)).length, 1);
        page.letGo();
        if (!['unit-restart', 'hang', 'exception'].includes(injected)) inject(injected, false);
        await bench.pass(2000);
        page.send({ type: 'clear' });
        await bench.until(() => page.state === 'disarmed');
        await page.driveOff();
      });
    }

    it('drives in each mode, and refuses a switch while armed', async () => {
      await start(rigConfig('pi-pico'));
      for (const mode of ['rc', 'analog', 'serial', 'packet']) {
        page.send({ type: 'mode', mode });
        await bench.until(() => page.view.board?.mode === mode && !page.view.busy);
        await bench.pass(500);
        assert.equal(bench.sim.units[0].setup.input, mode);
        assert.ok(bench.atRest);
        await page.driveOff();
        page.send({ type: 'mode', mode: 'rc' });
        await bench.until(() => page.refusals.pop()?.problem.name === 'armed');
        page.letGo();
        page.send({ type: 'disarm' });
        await bench.until(() => page.state === 'disarmed');
      }
    });

    it('injects nothing without one', async () => {
      await start(rover, { simulator: undefined });
      inject('hang');
      await bench.until(() => page.refusals.length);
      assert.equal(page.refusals[0].problem.name, 'no-simulator');
    });
  });

  it('warns when the board was built from another config', async () => {
    await start(rover, { config: { ...rover, loopHz: 40 } });
    assert.deepEqual(
      page.view.board?.cautions.map(({ name }) => name),
      ['other-config'],
    );
  });

  for (const board of ['esp32', 'espruino-pico'] as const) {
    it(`drives steadily on ${board}`, async () => {
      await start(configFor(board, 'packet'));
      await page.driveOff();
      await bench.pass(4000);
      assert.ok(bench.duties[0] > 0.45 && !page.logged(/ceased/));
    });
  }

  onPico('on the pico engine', () => {
    it('drives and plots, and disarms when the page closes', async () => {
      await start(rover, {}, 'pico');
      await page.driveOff();
      await bench.until(() => page.samples.at(-1)!.motors[0].speedCps! > 5000);
      page.socket.close();
      await bench.until(disarmed, 600);
    });
  });
});
