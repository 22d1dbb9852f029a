import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Mode, RobotConfig } from '../../src/config/types.js';
import { unitMode } from '../../src/config/unit-mode.js';
import type { Port } from '../../src/host/port.js';
import { connectUnit } from '../../src/host/unit/connect.js';
import { setUpUnits, type SetupOptions } from '../../src/host/unit/index.js';
import { encodeRequest, setSerialTimeout } from '../../src/protocol/index.js';
import { configFor } from '../support/configs.js';
import { Bench } from './bench.js';

const GENERATIONS = [
  { firmware: '4.1.16' },
  { firmware: '4.1.34' },
  { firmware: '4.2.8', layouts: 'old' },
  { firmware: '4.2.8', layouts: 'new' },
  { firmware: '4.3.6' },
] as const;
const TUNED = {
  motors: [
    { maxCurrentA: 7.5, maxSpeedCps: 12000, velocityPid: { p: 1.1, i: 0.25, d: 0 } },
    { positionPid: { p: 2000, i: 0, d: 4000 }, softLimits: { minCounts: -100, maxCounts: 5000 } },
  ],
  unit: { mainBattery: { minVolts: 10.5, maxVolts: 15 }, logicBattery: { minVolts: 7, maxVolts: 20 } },
};
const packet = (output: object = {}, rest: object = {}) =>
  configFor('pi-pico', 'packet', { outputs: { packet: output }, ...rest });

describe('setup', () => {
  let folder: string;
  let files = 0;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'setup-'))));
  after(() => rmSync(folder, { recursive: true }));

  const newFile = () => join(folder, `${files++}.json`);
  const setUp = (bench: Bench, port: Port, config: RobotConfig, options: Partial<SetupOptions> = {}) =>
    bench.drive(setUpUnits(port, config, { confirm: () => true, backup: newFile(), ...options }));
  const snapshot = (bench: Bench) => bench.units.map(({ settings, savedSettings }) => ({ settings, savedSettings }));

  for (const generation of GENERATIONS) {
    const name = Object.values(generation).join(' ');

    it(`saves each mode on ${name}, with a stop input that lets go`, async () => {
      const bench = new Bench(generation);
      const [unit] = bench.units;
      for (const mode of ['rc', 'analog', 'serial', 'packet'] as Mode[]) {
        const config = configFor('pi-pico', mode);
        assert.equal((await setUp(bench, bench.usbPort(), config)).outcome, 'saved');
        unit.powerCycle();
        const { mode: number, option, multiUnit } = unit.setup;
        assert.deepEqual({ mode: number, option, multiUnit }, unitMode(config, mode, 0));
        assert.equal(unit.settings.serialTimeout, mode === 'serial' && generation.firmware !== '4.1.16' ? 2 : 0);
        for (const high of [false, true]) {
          unit.setLevel('S3', high);
          bench.run(20);
          assert.equal(unit.estopped, !high);
        }
        assert.equal((await setUp(bench, bench.usbPort(), config)).outcome, 'unchanged');
      }
    });

    it(`saves limits and gains on ${name} across a change of baud and address, and restores all`, async () => {
      const bench = new Bench({ ...generation, mode: 12, option: 2, pins: { S5: 'estop' } });
      const before = snapshot(bench);
      const config = packet({}, TUNED);
      const { backup } = await setUp(bench, bench.adapter(), config);
      const { motors, mainBattery, logicBattery, config: word, pinCodes } = bench.units[0].savedSettings;
      assert.equal(word, 0x00a3);
      assert.equal(pinCodes[2], before[0].settings.pinCodes[2]);
      assert.deepEqual(
        [mainBattery, logicBattery],
        [
          { min: 105, max: 150, autoOffset: 20 },
          { min: 70, max: 200 },
        ],
      );
      assert.deepEqual(motors[0], {
        ...before[0].settings.motors[0],
        maxCurrent10mA: 750,
        velocity: { p: 72090, i: 16384, d: 0, qpps: 12000 },
      });
      assert.deepEqual(motors[1].position, {
        p: 2048000,
        i: 0,
        d: 4096000,
        maxI: 0,
        deadzone: 0,
        min: -100,
        max: 5000,
      });
      assert.equal((await setUp(bench, bench.adapter(), config)).outcome, 'unchanged');

      await setUp(bench, bench.adapter(), config, { restore: backup! });
      assert.deepEqual(snapshot(bench), before);
    });
  }

  it('shows the difference, and writes nothing unless agreed', async () => {
    const bench = new Bench({ option: 4 });
    const before = snapshot(bench);
    const backup = newFile();
    const report = await setUp(bench, bench.usbPort(), packet(), { confirm: () => false, backup });
    assert.deepEqual(report.units[0].changes, [
      { setting: 'pinFunctions', field: 's3', from: 'default', to: 'estop' },
      { setting: 'config', field: 'baud', from: 38400, to: 115200 },
    ]);
    assert.deepEqual([report.outcome, existsSync(backup), snapshot(bench)], ['declined', false, before]);
  });

  it('writes nothing without a backup, and overwrites none', async () => {
    const bench = new Bench({});
    const before = snapshot(bench);
    const backup = newFile();
    writeFileSync(backup, 'precious');
    await assert.rejects(setUp(bench, bench.usbPort(), packet(), { backup }), { code: 'backup-failed' });
    assert.deepEqual([readFileSync(backup, 'utf8'), snapshot(bench)], ['precious', before]);
  });

  it('keeps S3 for the flip input and stops on S4', async () => {
    const bench = new Bench({ stopInput: 'S3' });
    await setUp(bench, bench.usbPort(), configFor('pi-pico', 'rc', { outputs: { rc: { flip: 'D6' } } }));
    assert.deepEqual(bench.units[0].savedSettings.pinCodes.slice(0, 3), [0, 1, 0]);
  });

  it('opens a USB port again after the restart has removed it', async () => {
    const bench = new Bench({});
    const [unit] = bench.units;
    let port = bench.usbPort();
    let backAtMs = 0;
    bench.clock.every(10_000, () => {
      if (unit.powered) return;
      port.unplug();
      backAtMs = bench.nowMs + 4000;
    });
    const reopen = async () =>
      bench.nowMs < backAtMs ? Promise.reject(new Error('missing')) : (port = bench.usbPort());
    assert.equal((await setUp(bench, port, packet(), { reopen })).outcome, 'saved');
    assert.ok(backAtMs > 0);
  });

  it('is not fooled by a save that did nothing', async () => {
    const bench = new Bench({});
    const port = bench.usbPort();
    const write = (bytes: Uint8Array) => (bytes[1] === 94 ? port.deliver(Uint8Array.of(0xff)) : port.write(bytes));
    await assert.rejects(setUp(bench, { ...port, write }, packet()), {
      code: 'not-saved',
      message: /s3 is default, not estop/,
      remedy: /--restore/,
    });
  });

  it('says so when the unit does not come back', async () => {
    const bench = new Bench({});
    bench.units[0].onCommand = ({ command }) =>
      command === 94 && bench.clock.schedule(1e5, () => bench.units[0].powerCycle(Infinity));
    await assert.rejects(setUp(bench, bench.adapter(), packet()), { code: 'unit-lost' });
  });

  it('names writes that get no ack', async () => {
    const bench = new Bench({ defects: { noAck: true } });
    await assert.rejects(setUp(bench, bench.adapter(), packet()), { code: 'no-ack' });
  });

  it('saves settings that match but were never saved, on request', async () => {
    const bench = new Bench({});
    bench.units[0].receiveUsb(encodeRequest(128, 74, [1, 0, 0], '4.1.34'));
    assert.equal((await setUp(bench, bench.usbPort(), packet())).outcome, 'unchanged');
    await setUp(bench, bench.usbPort(), packet(), { save: true });
    assert.equal(bench.units[0].savedSettings.pinCodes[0], 1);
  });

  it('neither saves nor fights the timeout of a board that is running', async () => {
    const bench = new Bench({});
    const board = await bench.drive(connectUnit(bench.adapter()));
    await bench.drive(board.send(setSerialTimeout, { timeoutS: 0.2 }));
    bench.units[0].onCommand = ({ command }) => command === 95 && void board.send(setSerialTimeout, { timeoutS: 0.2 });
    const { backup } = await setUp(bench, bench.usbPort(), packet());
    assert.deepEqual([bench.units[0].savedSettings.serialTimeout, bench.units[0].settings.serialTimeout], [0, 2]);
    assert.deepEqual(JSON.parse(readFileSync(backup!, 'utf8')).units[0].settings.serialTimeout, { timeoutS: 0 });
    assert.equal((await setUp(bench, bench.usbPort(), packet())).outcome, 'unchanged');
  });

  it('refuses a change after which it could not save', async () => {
    const bench = new Bench({});
    const before = snapshot(bench);
    await assert.rejects(setUp(bench, bench.adapter(), configFor('pi-pico', 'serial')), { code: 'needs-usb' });
    await assert.rejects(setUp(bench, { ...bench.adapter(), setBaud: undefined }, packet({ baud: 57600 })), {
      code: 'needs-usb',
    });
    assert.deepEqual(snapshot(bench), before);
  });

  it('says the way back when it takes a unit out of packet mode', async () => {
    const bench = new Bench({});
    assert.match(
      (await setUp(bench, bench.usbPort(), configFor('pi-pico', 'rc'))).units[0].warnings.join(),
      /USB port.*buttons/,
    );
    await assert.rejects(setUp(bench, bench.adapter(), packet()), { code: 'no-unit', remedy: /USB port.*buttons/ });
  });

  describe('with several units', () => {
    const config = packet({ addresses: [130, 128] }, { motors: [{ maxCurrentA: 1 }, {}, {}, { maxCurrentA: 4 }] });
    const currents = (bench: Bench) =>
      bench.units.map((unit) => unit.savedSettings.motors.map((motor) => motor.maxCurrent10mA));

    it('sets up a bus of two generations in one run, and restores it', async () => {
      const bench = new Bench(
        { multiUnit: true, firmware: '4.1.16' },
        { multiUnit: true, firmware: '4.3.6', mode: 9, option: 4 },
      );
      const before = snapshot(bench);
      const { backup } = await setUp(bench, bench.adapter(), config);
      assert.deepEqual(currents(bench), [
        [3000, 400],
        [100, 3000],
      ]);
      assert.deepEqual(
        bench.units.map(({ savedSettings }) => [savedSettings.config, savedSettings.pinCodes[0]]),
        [
          [0x80a3, 2],
          [0x82a3, 0x41],
        ],
      );
      await setUp(bench, bench.adapter(), config, { restore: backup! });
      assert.deepEqual(snapshot(bench), before);
    });

    it('gives new units their addresses one at a time', async () => {
      for (const via of ['usbPort', 'adapter'] as const) {
        const bench = new Bench({ option: 4 });
        const report = await setUp(bench, bench[via](), config, {
          unit: 1,
          address: via === 'adapter' ? 128 : undefined,
        });
        assert.deepEqual([bench.units[0].savedSettings.config, report.otherUnits], [0x82a3, [2]]);
      }
    });

    it('needs no --unit for standard-serial units that are alike', async () => {
      const outputs = { serial: { select: ['D6', 'D7'] } };
      const bench = new Bench({});
      const unlike = configFor('pi-pico', 'serial', { outputs, motors: [{ maxCurrentA: 1 }, {}, {}, {}] });
      await assert.rejects(setUp(bench, bench.usbPort(), unlike), { code: 'which-unit' });
      await setUp(bench, bench.usbPort(), configFor('pi-pico', 'serial', { outputs }));
      assert.equal(bench.units[0].setup.mode, 6);
    });

    it('does not guess which is which', async () => {
      const bench = new Bench({ multiUnit: true }, { multiUnit: true, mode: 12 });
      const before = snapshot(bench);
      await assert.rejects(setUp(bench, bench.adapter(), config), { code: 'which-unit', remedy: /--unit 1 --address/ });
      await assert.rejects(setUp(bench, bench.usbPort(1), config), { code: 'which-unit' });
      await assert.rejects(setUp(bench, bench.adapter(), config, { unit: 2, address: 133 }), { code: 'address-taken' });
      await assert.rejects(setUp(bench, bench.adapter(), config, { unit: 3 }), { code: 'bad-argument' });
      assert.deepEqual(snapshot(bench), before);
      await setUp(bench, bench.adapter(), config, { unit: 1, address: 133 });
      assert.deepEqual(
        bench.units.map(({ setup }) => setup.address),
        [128, 130],
      );
    });

    it('does not turn multi-unit mode off under a neighbour', async () => {
      const bench = new Bench({ multiUnit: true }, { multiUnit: true, mode: 12 });
      const before = snapshot(bench);
      await assert.rejects(setUp(bench, bench.adapter(), packet()), { code: 'shared-bus' });
      assert.deepEqual(snapshot(bench), before);
    });
  });

  describe('--restore', () => {
    async function backupOf(options: ConstructorParameters<typeof Bench>[0]) {
      const bench = new Bench(options);
      return (await setUp(bench, bench.usbPort(), packet(), { save: true })).backup!;
    }

    it('carries settings across a firmware update by name', async () => {
      const restore = await backupOf({
        firmware: '4.1.16',
        mode: 10,
        stopInput: 'S3',
        configure: (settings) => (settings.pinCodes[2] = 9),
      });
      const bench = new Bench({ firmware: '4.3.6' });
      const { units } = await setUp(bench, bench.usbPort(), packet(), { restore });
      assert.deepEqual(
        [bench.units[0].setup.address, bench.units[0].savedSettings.pinCodes],
        [131, [0x41, 0, 0, 0, 0]],
      );
      assert.match(units[0].warnings.join(), /Not restored.*pinFunctions\.s5.*deadband/);
    });

    it('refuses a damaged file before it writes anything', async () => {
      const good = readFileSync(await backupOf({ stopInput: 'S4' }), 'utf8');
      const damaged: [string, string][] = [
        [good.slice(0, 200), 'bad-backup'],
        ['null', 'bad-backup'],
        [good.replace('"version": 1', '"version": 2'), 'bad-backup'],
        [good.replace('"deadband"', '"deadbend"'), 'bad-backup'],
        [good.replace('"maxAmps": 30', '"maxAmps": -1'), 'bad-setting'],
        [good.replace('"maxAmps"', '"maxAmp"'), 'bad-setting'],
        [good.replace('"baud": 115200', '"baud": 1'), 'bad-setting'],
      ];
      const bench = new Bench({});
      const before = snapshot(bench);
      for (const [text, code] of damaged) {
        const restore = newFile();
        writeFileSync(restore, text);
        await assert.rejects(setUp(bench, bench.usbPort(), packet(), { restore }), { code });
      }
      assert.deepEqual(snapshot(bench), before);
    });
  });
});
