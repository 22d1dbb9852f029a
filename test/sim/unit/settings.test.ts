import assert from 'node:assert/strict';
import { Bench, HALF, KEY, near } from './bench.js';

describe('simulated unit: settings', () => {
  const PAIRS = {
    '4.1.16': [
      [57, 59],
      [58, 60],
      [74, 75],
      [76, 77],
      [100, 101],
      [133, 135],
      [134, 136],
      [148, 149],
    ],
    '4.1.34': [
      [14, 15],
      [109, 110],
      [112, 113],
      [115, 116],
      [117, 118],
    ],
    '4.3.6': [
      [57, 59],
      [74, 75],
      [76, 77],
      [102, 104],
      [109, 110],
      [133, 135],
      [148, 149],
      [160, 161],
    ],
  };
  for (const [firmware, pairs] of Object.entries(PAIRS)) {
    it(`reads back what was written on ${firmware}`, () => {
      for (const [write, read] of pairs) {
        const bench = new Bench({ firmware });
        const fields = bench.read(read).map((_, index) => 100 + index);
        bench.write(write, ...fields);
        assert.deepEqual(bench.read(read), fields, `command ${write}`);
      }
    });
  }

  it('keeps the settings of each motor apart', () => {
    const bench = new Bench({ firmware: '4.3.6' });
    for (const [command, ...fields] of [
      [68, 1, 2],
      [69, 3, 4],
      [70, 5],
      [71, 6],
      [92, 1],
      [93, 0x80],
      [105, 7],
      [106, 8],
    ]) {
      bench.write(command, ...fields);
    }
    assert.deepEqual(
      [81, 72, 91, 107].flatMap((command) => bench.read(command)),
      [1, 2, 3, 4, 5, 6, 1, 0x80, 7, 8],
    );
  });

  it('takes gains as D, P, I and gives them as P, I, D', () => {
    const bench = new Bench();
    bench.write(29, 3, 1, 2, 4);
    bench.write(61, 3, 1, 2, 4, 5, -6, 7);
    assert.deepEqual(
      [bench.read(55), bench.read(56)],
      [
        [0x10000, 0x8000, 0x4000, 44000],
        [1, 2, 3, 4],
      ],
    );
    assert.deepEqual(
      [bench.read(63), bench.read(64)],
      [
        [1, 2, 3, 4, 5, -6, 7],
        [0, 0, 0, 0, 0, 0, 0],
      ],
    );
  });

  it('scales the legacy voltage limits, and applies trims', () => {
    const bench = new Bench();
    bench.write(2, 25);
    bench.write(3, 123);
    bench.write(115, -3, 2);
    assert.deepEqual([bench.read(59), bench.read(24), bench.read(25)], [[110, 240], [117], [122]]);
  });

  it('gives the config word of each kind of mode', () => {
    const words = [
      [1, 1, 0],
      [2, 4, 0xe0],
      [3, 5, 0x101],
      [4, 3, 0xa1],
      [5, 2, 0x22],
      [6, 8, 0x8e2],
      [7, 4, 0x63],
      [14, 6, 0x7a3],
    ];
    for (const [mode, option, word] of words) {
      const bench = new Bench({ mode, option });
      assert.deepEqual([bench.read(99), bench.unit.setup.mode, bench.unit.setup.option], [[word], mode, option]);
    }
  });

  it('changes mode at once, stopping the motors and acknowledging at the old baud', () => {
    const bench = new Bench();
    bench.write(34, HALF, HALF);
    bench.uart(bench.request(98, [0x22]));
    bench.run(5);
    assert.deepEqual([bench.sent[0].baud, bench.duties], [115200, [0, 0]]);
    bench.uart([127], 9600);
    assert.deepEqual(bench.duties, [1, 0]);
  });

  it('loses unsaved settings on 95 or a power cycle, but not user words', () => {
    const bench = new Bench();
    bench.write(14, 5);
    bench.write(95);
    assert.deepEqual(bench.read(15), [0]);
    bench.write(14, 5);
    bench.write(253, 9, 1234);
    bench.unit.powerCycle();
    assert.deepEqual([bench.read(15), bench.read(252, 9)], [[0], [1234]]);
  });

  it('saves only with the key, then restarts', () => {
    const bench = new Bench();
    bench.write(133, 500, 0);
    assert.deepEqual(bench.usb(bench.request(94, [1])), []);
    assert.equal(bench.unit.savedSettings.motors[0].maxCurrent10mA, 3000);
    bench.write(22, 777);
    bench.write(94, KEY);
    near(
      bench.until(() => !bench.unit.powered),
      1000,
      1,
    );
    assert.deepEqual(bench.usb([0x80, 24]), []);
    near(
      bench.until(() => bench.unit.powered),
      500,
      1,
    );
    assert.deepEqual(
      [bench.read(135), bench.read(78)],
      [
        [500, 0],
        [0, 0],
      ],
    );
  });

  it('lets the motors coast, and cuts a reply short, when power goes', () => {
    const bench = new Bench();
    bench.write(32, HALF);
    bench.run(400);
    bench.uart([0x80, 21]);
    bench.run(0.5);
    bench.unit.powerCycle(Infinity);
    bench.run(200);
    assert.deepEqual([bench.sent.length, bench.duties], [4, [0, 0]]);
    assert.ok(bench.m1.speedCps > 4000);
  });

  it('restores factory settings, which 4.3 also saves', () => {
    const old = new Bench({ mode: 9 });
    old.write(80);
    assert.deepEqual([old.read(99), old.unit.savedSettings.config], [[0x63], 0x2a3]);
    const later = new Bench({ mode: 9, firmware: '4.3.6' });
    assert.deepEqual(later.usb(later.request(80, [0])), []);
    later.write(80, KEY);
    assert.deepEqual([later.read(99), later.unit.savedSettings.config], [[3], 3]);
  });

  it('gives in command 73 what the single reads give', () => {
    const bench = new Bench({ firmware: '4.3.6' });
    bench.unit.temperature2C = 31;
    bench.write(37, 3000, -1000);
    bench.run(101);
    const singles = [90, 101, 100, 48, 49, 78].flatMap((command) => bench.read(command));
    const speeds = [bench.read(18)[0], bench.read(19)[0], ...[79, 111, 114].flatMap((command) => bench.read(command))];
    assert.deepEqual(bench.read(73), [2000, ...singles, ...speeds]);
    assert.deepEqual([bench.read(101), bench.read(83), bench.read(103)], [[250, 310], [310], [0, 3]]);
  });
});
