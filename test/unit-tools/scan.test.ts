import assert from 'node:assert/strict';
import { describeScan } from '../../src/host/unit/describe.js';
import { scanPort, type ScanReport } from '../../src/host/unit/index.js';
import { BAUD_RATES } from '../../src/protocol/config-word.js';
import { wireLayouts } from '../../src/protocol/table.js';
import { Bench } from './bench.js';

const places = ({ units }: ScanReport) => units.map(({ address, baud, firmware }) => `${address} ${baud} ${firmware}`);

describe('scan', () => {
  it('finds a unit at each baud and address, with replies 120 ms late, by reads alone', async () => {
    for (const [index, baud] of BAUD_RATES.entries()) {
      const bench = new Bench({ mode: 14 - index, option: index + 1 });
      bench.lateMs = () => 120;
      const commands = new Set<number>();
      bench.units[0].onCommand = ({ command }) => commands.add(command);
      const report = await bench.drive(scanPort(bench.adapter()));
      assert.deepEqual(
        [report.via, places(report), report.warnings],
        ['serial', [`${135 - index} ${baud} 4.1.34`], []],
      );
      assert.deepEqual(
        [...commands].filter((command) => !wireLayouts(command)[0].reply),
        [],
      );
    }
  });

  it('finds eight units of several generations on one bus', async () => {
    const firmware = ['4.1.16', '4.1.34', '4.2.8', '4.3.6'];
    const bench = new Bench(
      ...BAUD_RATES.map((_, index) => ({ mode: 7 + index, multiUnit: true, firmware: firmware[index % 4] })),
    );
    const report = await bench.drive(scanPort(bench.adapter(), { baud: 115200 }));
    assert.deepEqual(
      [report.via, places(report)],
      ['serial', BAUD_RATES.map((_, index) => `${128 + index} 115200 ${firmware[index % 4]}`)],
    );
  });

  it('counts a unit on its USB port once, whatever its address', async () => {
    for (const mode of [7, 8, 12]) {
      const bench = new Bench({ mode });
      const report = await bench.drive(scanPort(bench.usbPort()), 200);
      assert.deepEqual([report.via, places(report)], ['usb', [`${121 + mode} 115200 4.1.34`]]);
    }
  });

  it('says the way back to a unit that has left packet mode', async () => {
    const bench = new Bench({ mode: 2, option: 1 });
    await assert.rejects(bench.drive(scanPort(bench.adapter())), { code: 'no-unit', remedy: /USB port.*buttons/ });
    assert.match(describeScan(await bench.drive(scanPort(bench.usbPort()))), /rc, mixed[^]*in rc mode.*buttons/);
  });

  it('names a latched e-stop', async () => {
    const bench = new Bench({});
    bench.units[0].setLevel('S3', false);
    assert.deepEqual((await bench.drive(scanPort(bench.usbPort()))).units[0].status, ['estop']);
  });

  it('names multi-unit mode and the pull-up when units garble each other', async () => {
    for (const units of [
      [{ mode: 7 }, { mode: 8 }],
      [{ multiUnit: true }, { multiUnit: true }],
    ]) {
      const bench = new Bench(...units);
      await assert.rejects(bench.drive(scanPort(bench.adapter())), {
        code: 'garbled',
        message: /address 128, 115200 baud/,
        remedy: /multi-unit.*pull-up/,
      });
    }
  });

  it('leaves a standard-serial unit stopped, at every baud', async () => {
    for (let option = 1; option <= 8; option++) {
      const bench = new Bench({ mode: 5, option });
      await assert.rejects(bench.drive(scanPort(bench.adapter())), { code: 'no-unit' });
      assert.deepEqual(
        bench.units[0].motors.map(({ duty }) => Math.abs(duty)),
        [0, 0],
        `option ${option}`,
      );
    }
  });

  it('refuses a baud that no unit has', async () => {
    const bench = new Bench({});
    await assert.rejects(scanPort(bench.adapter(), { baud: 4800 }), { code: 'bad-argument' });
    assert.deepEqual(bench.sent, []);
  });
});
