import assert from 'node:assert/strict';
import { BridgeError, connect, RefusedError, TimeoutError, type Telemetry } from '../../src/index.js';
import { Simulation } from '../../src/sim/simulation.js';
import { configFor, rigConfig } from '../support/configs.js';
import { onBothEngines } from '../support/engines.js';
import { withRobot } from './support.js';

const DRIVE = { wheelDiameterM: 0.1, trackWidthM: 0.3, countsPerRev: 2000 };
const packet = configFor('pi-pico', 'packet', { drive: DRIVE });
const serial = configFor('pi-pico', 'serial');

function near(actual: number | undefined, expected: number, tolerance: number) {
  assert.ok(Math.abs(actual! - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

onBothEngines('The client', (engine) => {
  it('arms, drives, reads telemetry in SI units, and stops', () =>
    withRobot(
      packet,
      async ({ sim, bridge, wait, duties }) => {
        const samples: Telemetry[] = [];
        bridge.on('telemetry', (sample) => samples.push(sample));
        await bridge.arm();
        await bridge.telemetry(10);
        for (let count = 0; count < 10; count++) await Promise.all([bridge.speed(2000, -1000), wait(100)]);
        const { commanding, motors, units, pose } = samples.at(-1)!;
        const [left, right] = sim.units[0].motors;
        near(samples.length, 10, 2);
        assert.equal(commanding, 'speed');
        assert.deepEqual([motors[0].command, motors[1].command], [2000, -1000]);
        near(motors[0].speedCps, left.speedCps, 200);
        near(motors[1].speedCps, right.speedCps, 200);
        near(units[0].batteryV, sim.units[0].battery.volts, 0.2);
        const metresPerCount = (Math.PI * DRIVE.wheelDiameterM) / DRIVE.countsPerRev;
        near(pose?.headingRad, ((motors[1].counts! - motors[0].counts!) * metresPerCount) / DRIVE.trackWidthM, 0.05);
        await bridge.disarm();
        assert.deepEqual([bridge.state, sim.stopLineHigh, ...duties()], ['disarmed', false, 0, 0]);
      },
      { engine },
    ));
});

describe('The client, against the firmware', () => {
  it('connects without arming, and reports what the firmware was built with', () =>
    withRobot(packet, async ({ sim, bridge }) => {
      assert.deepEqual([bridge.state, sim.stopLineHigh], ['disarmed', false]);
      assert.deepEqual(bridge.link, { protocol: 'native', checksum: false, padded: false });
      assert.deepEqual(await bridge.info(), bridge.firmware);
      assert.deepEqual([bridge.firmware.board, bridge.firmware.modes], ['pi-pico', ['packet']]);
    }));

  it('never completes half a line that an earlier host left', async () => {
    const sim = await Simulation.create(serial);
    sim.run(100);
    sim.host.write('arm');
    const bridge = await sim.drive(connect(sim.hostPort()));
    sim.run(200);
    assert.deepEqual([bridge.state, sim.stopLineHigh], ['disarmed', false]);
  });

  it('says so when only the console answers', async () => {
    const sim = await Simulation.create(serial, { bundle: null });
    await assert.rejects(sim.drive(connect(sim.usbPort(), { connectTimeoutMs: 1000 })), { code: 'no-firmware' });
  });

  it('lets the motors stop when the application falls silent, though telemetry and reads go on', () =>
    withRobot(serial, async ({ bridge, wait, duties }) => {
      let timeouts = 0;
      bridge.on('timeout', () => timeouts++);
      await bridge.arm();
      await bridge.telemetry(20);
      await bridge.duty(0.3, -0.3);
      await wait(200);
      near(duties()[0], 0.3, 0.02);
      near(duties()[1], -0.3, 0.02);
      for (let count = 0; count < 8; count++) await Promise.all([bridge.status(), wait(50)]);
      assert.deepEqual([timeouts, bridge.state, ...duties()], [1, 'armed', 0, 0]);
    }));

  it('turns a twist into wheel speeds', () =>
    withRobot(packet, async ({ sim, bridge, wait }) => {
      await bridge.arm();
      for (let count = 0; count < 10; count++) await Promise.all([bridge.twist(0.3, 1), wait(100)]);
      near(sim.units[0].motors[0].speedCps, 955, 60);
      near(sim.units[0].motors[1].speedCps, 2865, 60);
    }));

  it('passes packet commands through, and keeps a move going only while it is renewed', () =>
    withRobot(packet, async ({ sim, bridge, wait, duties }) => {
      await bridge.arm();
      near((await bridge.packet(128, 24))[0] / 10, sim.units[0].battery.volts, 0.2);
      assert.deepEqual(await bridge.packet(128, 32, 8192), []);
      for (let count = 0; count < 6; count++) await Promise.all([bridge.renew(), wait(100)]);
      near(duties()[0], 0.25, 0.02);
      await wait(1500);
      assert.equal(duties()[0], 0);
    }));

  it('announces a fault with its remedy, and recovers by clear and arm', () =>
    withRobot(serial, async ({ sim, bridge, wait }) => {
      const heard: string[] = [];
      bridge.on('state', (state) => heard.push(state));
      const off = bridge.on('fault', ({ name, remedy }) => heard.push(`${name}: ${remedy.slice(0, 10)}`));
      await bridge.arm();
      sim.setButton(true);
      await wait(50);
      await assert.rejects(bridge.duty(0.1, 0.1), { code: 'fault' });
      await assert.rejects(bridge.clear(), { code: 'button-pressed' });
      sim.setButton(false);
      await bridge.clear();
      await bridge.arm();
      off();
      await bridge.estop();
      assert.deepEqual(heard, ['armed', 'button: Release it', 'fault', 'disarmed', 'armed', 'fault']);
      assert.equal((await bridge.status()).fault, 'estop');
    }));

  it('announces the link going and coming back', () =>
    withRobot(packet, async ({ sim, bridge, wait }) => {
      await bridge.arm();
      const heard: unknown[] = [];
      bridge.on('link', (link) => heard.push(link));
      sim.cut('S2');
      await wait(1000);
      sim.mend('S2');
      await wait(2000);
      assert.deepEqual([heard[0], heard.at(-1)], [{ status: 'lost' }, { status: 'up', address: 128 }]);
    }));

  it('rejects a refusal with its code, cause and remedy', () =>
    withRobot(serial, async ({ bridge }) => {
      const error = await bridge.duty(0.1, 0.1).catch((caught) => caught);
      assert.ok(error instanceof RefusedError && error instanceof BridgeError);
      assert.deepEqual([error.code, error.request], ['disarmed', 'duty 0.1 0.1']);
      assert.match(error.remedy, /arm/);
      await bridge.arm();
      await assert.rejects(bridge.duty(1.5, 0), { code: 'out-of-range' });
      await assert.rejects(bridge.duty(0.5), { code: 'bad-argument' });
      await assert.rejects(bridge.speed(1, 1), { code: 'no-feedback' });
      await assert.rejects(bridge.flip(true), { code: 'unsupported' });
    }));

  it('switches mode and sets the flip input', async () => {
    await withRobot(rigConfig('pi-pico'), async ({ bridge }) => {
      await bridge.mode('analog');
      assert.equal((await bridge.status()).mode, 'analog');
    });
    await withRobot(configFor('pi-pico', 'rc', { outputs: { rc: { flip: 'D6' } } }), async ({ sim, bridge }) => {
      const before = sim.pin('D6').high;
      await bridge.flip(true);
      assert.equal(sim.pin('D6').high, !before);
    });
  });

  it('times out while the cable is out, and carries on when it is back', () =>
    withRobot(serial, async ({ sim, bridge }) => {
      sim.cut('host');
      await assert.rejects(bridge.status(), TimeoutError);
      await assert.rejects(bridge.arm(), TimeoutError);
      sim.mend('host');
      assert.equal((await bridge.status()).state, 'disarmed');
      await assert.rejects(bridge.renew(), { code: 'disarmed' });
    }));

  it('notices that the board has restarted', () =>
    withRobot(serial, async ({ sim, bridge, wait }) => {
      await bridge.arm();
      sim.inject('reset');
      await wait(1500);
      await assert.rejects(bridge.duty(0.1, 0.1), { code: 'disarmed' });
      assert.equal(bridge.state, 'disarmed');
    }));

  it('disarms and ends telemetry on close, and takes no arm meanwhile', () =>
    withRobot(serial, async ({ sim, bridge, wait, duties }) => {
      await bridge.arm();
      await bridge.telemetry(20);
      await bridge.duty(0.3, 0.3);
      await wait(100);
      await Promise.all([bridge.close(), assert.rejects(bridge.arm(), { code: 'disconnected' })]);
      const lines = sim.host.lines.length;
      await wait(200);
      assert.deepEqual([sim.stopLineHigh, sim.host.lines.length, ...duties()], [false, lines, 0, 0]);
    }));

  it('leaves a robot armed by someone else as it is', async () => {
    const sim = await Simulation.create(serial);
    sim.run(100);
    sim.host.request('arm');
    const bridge = await sim.drive(connect(sim.hostPort()));
    assert.equal(bridge.state, 'armed');
    await sim.drive(bridge.close());
    assert.ok(sim.stopLineHigh);
  });

  for (const [title, config, checksum] of [
    ['the board requires them', configFor('pi-pico', 'serial', { host: { requireChecksum: true } }), undefined],
    ['asked to', serial, true],
  ] as const) {
    it(`uses checksums when ${title}`, () =>
      withRobot(
        config,
        async ({ sim, bridge, wait, duties }) => {
          await bridge.arm();
          await bridge.duty(0.2, 0.2);
          await wait(150);
          assert.deepEqual([bridge.link.checksum, bridge.state], [true, 'armed']);
          assert.match(sim.host.lines.at(-1)!, /^ok\*[0-9a-f]{8}$/);
          near(duties()[0], 0.2, 0.02);
        },
        { checksum },
      ));
  }

  it('drives over a UART', () =>
    withRobot(configFor('pi-pico', 'serial', { host: { uart: { tx: 'D4', rx: 'D5' } } }), async ({ sim, bridge }) => {
      await bridge.arm();
      assert.ok(sim.stopLineHigh);
    }));

  it('reads, stops and clears a board that speaks the ROS protocol, and refuses the rest', () =>
    withRobot(configFor('pi-pico', 'packet', { host: { protocol: 'ros-arduino-bridge' } }), async ({ bridge }) => {
      assert.equal(bridge.link.protocol, 'ros-arduino-bridge');
      await bridge.estop();
      assert.equal((await bridge.status()).fault, 'estop');
      await bridge.clear();
      assert.equal((await bridge.status()).fault, null);
      await assert.rejects(bridge.arm(), { code: 'wrong-protocol' });
    }));
});
