import assert from 'node:assert/strict';
import { Bench, HALF, near } from './bench.js';

function tuned(options: object = {}, p = 2000, d = 20000) {
  const bench = new Bench(options);
  for (const side of [0, 1]) {
    bench.write(28 + side, 0x4000, 0x10000, 0x8000, 12000);
    bench.write(61 + side, d * 1024, p * 1024, 0, 0, 0, -100_000, 100_000);
  }
  return bench;
}

describe('simulated unit: duty and the motor', () => {
  it('draws stall current, then nears its free speed by its time constant', () => {
    const bench = new Bench();
    bench.write(34, 32767, -32767);
    bench.run(0.1);
    near(bench.read(49)[1], 1000, 10);
    near(bench.read(24)[0], 114, 1);
    bench.run(50);
    near(bench.m1.speedCps, 0.62 * 12000, 300);
    bench.run(1500);
    near(bench.m2.speedCps, -12000, 30);
    assert.deepEqual(bench.read(49), [20, 20]);
    const [speed, backward] = bench.read(19);
    near(speed, -12000, 50);
    assert.equal(backward, 1);
    near(bench.read(108)[0], 12000, 30);
    for (const raw of [bench.read(30)[0], -bench.read(31)[0], bench.read(79)[0]])
      assert.ok([11700, 12000].includes(raw));
    near(bench.read(78)[1], bench.m2.positionCounts, 0.5);
    bench.write(34, 0, 0);
    assert.ok(bench.until(() => bench.m1.speedCps === 0) < 250);
  });

  it('slows under load, and stalls when blocked or at an end stop', () => {
    const bench = new Bench({ motors: [{ loadA: 2 }, { endStops: { minCounts: 0, maxCounts: 500 } }] });
    bench.write(34, HALF, HALF);
    bench.run(500);
    near(bench.m1.speedCps, 3370, 60);
    assert.deepEqual([bench.m2.positionCounts, bench.m2.speedCps], [500, 0]);
    bench.m1.blocked = true;
    bench.run(10);
    for (const motor of bench.unit.motors) near(motor.currentA, 5, 0.1);
  });

  it('ramps by the command, or else by the default', () => {
    const bench = new Bench();
    bench.write(69, 16384);
    bench.write(54, 32767, 32767, -32767, 0);
    bench.run(501);
    assert.deepEqual(bench.duties, [0.5, -0.25]);
    const later = new Bench({ firmware: '4.3.6' });
    later.write(68, 0, 32767);
    later.write(32, 32767);
    later.write(32, 0);
    later.run(251);
    assert.deepEqual(later.duties, [0.75, 0]);
  });

  it('runs the compatibility commands, mixing once it has both a drive and a turn', () => {
    const bench = new Bench();
    const steps = [
      [0, 127, 1, 0],
      [5, 127, 1, -1],
      [1, 64, -0.5, -1],
      [4, 0, -0.5, 0],
      [7, 0, -0.5, -1],
      [6, 64, 0, -1],
      [7, 64, 0, 0],
      [8, 64, 0, 0],
      [10, 32, 0.76, 0.25],
      [11, 32, 0.25, 0.76],
      [9, 127, -1, -0.75],
      [13, 64, -1, -1],
      [12, 64, 0, 0],
    ];
    for (const [command, value, ...duties] of steps) {
      bench.write(command, value);
      assert.deepEqual(bench.duties, duties, `command ${command}`);
    }
  });

  it('coasts after the idle time on 4.3, unless set to brake', () => {
    const bench = new Bench({ firmware: '4.3.6' });
    bench.write(160, 0, 0x80);
    bench.write(34, HALF, HALF);
    bench.run(500);
    bench.write(34, 0, 0);
    bench.run(300);
    assert.ok(bench.m1.speedCps > 4000 && bench.m2.speedCps === 0);
  });
});

describe('simulated unit: encoders', () => {
  it('wraps at 32 bits, and flags it until read', () => {
    const bench = new Bench();
    bench.write(22, -100);
    bench.write(34, HALF, -HALF);
    bench.run(200);
    assert.deepEqual([bench.read(16)[1], bench.read(17)[1], bench.read(16)[1], bench.read(17)[1]], [4, 3, 0, 2]);
    bench.write(22, 2 ** 31 - 1);
    bench.run(100);
    near(bench.read(16)[0], -(2 ** 31) + 580, 20);
    near(bench.read(18)[0], 5850, 100);
    bench.write(20);
    assert.deepEqual(bench.read(78), [0, 0]);
  });

  it('reads an absolute encoder from 0 to 2047, through resets', () => {
    const bench = new Bench({ motors: [{ positionCounts: 700 }] });
    assert.equal(bench.read(16)[0], 0);
    bench.write(92, 1);
    bench.write(20);
    assert.equal(bench.read(16)[0], 700);
    bench.write(32, HALF);
    bench.run(1000);
    assert.equal(bench.read(16)[0], 2047);
  });

  it('reverses a motor or an encoder, and swaps the encoders, by its settings', () => {
    const bench = new Bench();
    bench.write(92, 0x20);
    bench.write(93, 0x40);
    bench.write(34, HALF, HALF);
    bench.run(100);
    assert.deepEqual(
      [bench.duties, bench.read(48), bench.read(78).map(Math.sign)],
      [
        [-0.5, 0.5],
        [HALF, HALF],
        [-1, -1],
      ],
    );
    const swapped = new Bench({ configure: (settings) => (settings.config |= 0x2000) });
    swapped.write(32, HALF);
    swapped.run(100);
    assert.deepEqual(swapped.read(78).map(Math.sign), [0, 1]);
  });
});

describe('simulated unit: speed', () => {
  for (const qpps of [44000, 12000]) {
    it(`tracks with factory gains and QPPS ${qpps}, under load too, and comes to rest`, () => {
      const bench = new Bench();
      for (const command of [28, 29]) bench.write(command, 0x4000, 0x10000, 0x8000, qpps);
      bench.write(37, 6000, -500);
      let peak = 0;
      bench.until(() => ((peak = Math.max(peak, bench.m1.speedCps)), bench.clock.nowUs > 400_000));
      assert.ok(peak < 6600, `peak ${peak}`);
      near(bench.m1.speedCps, 6000, 60);
      near(bench.m2.speedCps, -500, 30);
      bench.m1.loadA = 3;
      bench.run(400);
      near(bench.m1.speedCps, 6000, 60);
      bench.m1.loadA = 0;
      bench.write(37, 0, 0);
      bench.run(700);
      assert.deepEqual([bench.m1.duty, bench.m2.duty, bench.m1.speedCps, bench.m2.speedCps], [0, 0, 0, 0]);
    });
  }

  it('falls short without I, rings with too much, and is held to QPPS', () => {
    const range = (p: number, i: number, qpps: number) => {
      const bench = new Bench();
      bench.write(28, 0, p * 65536, i * 65536, qpps);
      bench.write(35, 6000);
      bench.run(1000);
      const speeds = Array.from({ length: 200 }, () => (bench.run(1), bench.m1.speedCps));
      return [Math.min(...speeds), Math.max(...speeds)];
    };
    near(range(1, 0, 12000)[1], 2930, 100);
    const [low, high] = range(0, 40, 12000);
    assert.ok(high - low > 500, `${low} to ${high}`);
    near(range(0.3, 0.1, 4000)[1], 4000, 60);
  });

  it('runs away on a reversed or frozen encoder', () => {
    const bench = new Bench({ motors: [{ encoder: 'reversed' }, { encoder: 'frozen' }] });
    bench.write(37, 1000, 1000);
    bench.run(1500);
    assert.deepEqual(bench.duties, [1, 1]);
    assert.deepEqual(bench.read(78).map(Math.sign), [-1, 0]);
  });

  it('ramps by each form of the command', () => {
    const forms = [
      [38, 4000, 8000],
      [39, 4000, -8000],
      [40, 4000, 8000, -8000],
      [50, 4000, 8000, 2000, -8000],
    ];
    const expected = [
      [4000, 0],
      [0, -4000],
      [4000, -4000],
      [4000, -2000],
    ];
    forms.forEach(([command, ...fields], index) => {
      const bench = tuned();
      bench.write(command, ...fields);
      bench.run(1000);
      bench.unit.motors.forEach((motor, side) => near(motor.speedCps, expected[index][side], 150));
    });
  });
});

describe('simulated unit: queued moves', () => {
  it('covers a distance by each form of the command, then stops', () => {
    const forms = [
      [41, 2000, 3000],
      [42, -2000, 1000],
      [43, 2000, 3000, -2000, 1000],
      [44, 1e5, 2000, 3000],
      [45, 1e5, -2000, 1000],
      [46, 1e5, 2000, 3000, -2000, 1000],
      [51, 1e5, 2000, 3000, 1e5, -2000, 1000],
    ];
    for (const [command, ...fields] of forms) {
      const bench = tuned();
      bench.write(command, ...fields, 0);
      bench.run(2500);
      near(bench.m1.positionCounts, fields.includes(3000) ? 3050 : 0, 50);
      near(bench.m2.positionCounts, fields.includes(1000) ? -1050 : 0, 50);
      assert.deepEqual(bench.read(47), [0x80, 0x80]);
    }
  });

  it('holds 64 moves, runs them in order, and drops them for an immediate one', () => {
    const bench = tuned();
    bench.write(41, 2000, 1000, 0);
    assert.deepEqual(bench.read(47), [0, 0x80]);
    for (let n = 0; n < 70; n++) bench.write(41, -2000, 1000, 0);
    assert.equal(bench.read(47)[0], 63);
    bench.run(800);
    assert.ok(bench.read(47)[0] === 62 && bench.m1.speedCps < -1800);
    bench.write(41, 2000, 1000, 1);
    assert.equal(bench.read(47)[0], 0);
    bench.write(32, 0);
    assert.equal(bench.read(47)[0], 0x80);
  });

  for (const [p, d] of [
    [20, 0],
    [200, 0],
    [2000, 20000],
  ]) {
    it(`follows a trapezoid to a position and holds it, with P ${p}`, () => {
      const bench = tuned({}, p, d);
      bench.write(65, 8000, 4000, 8000, 10_000, 1);
      near(
        bench.until(() => bench.read(47)[0] === 0x80),
        3000,
        20,
      );
      bench.run(700);
      near(bench.m1.positionCounts, 10_000, 3);
      bench.m1.loadA = 2;
      bench.run(1500);
      near(bench.m1.positionCounts, 10_000, 3);
    });
  }

  it('overshoots on position gains alone until D is added', () => {
    const [undamped, damped] = [0, 20000].map((d) => {
      const bench = tuned({}, 2000, d);
      bench.write(28, 0, 0, 0, 12000);
      bench.write(119, 100, 1);
      return Math.max(...Array.from({ length: 500 }, () => (bench.run(1), bench.m1.positionCounts)));
    });
    assert.ok(undamped > 120 && damped < 106, `${undamped}, ${damped}`);
  });

  it('reaches a position by each form of the command', () => {
    const forms = [
      [0, -900, 66, 9000, 3000, 9000, -900],
      [500, -900, 67, 9000, 3000, 9000, 500, 9000, 3000, 9000, -900],
      [500, 0, 119, 500],
      [0, -900, 120, -900],
      [500, -900, 121, 500, -900],
      [500, 0, 122, 3000, 500],
      [0, -900, 123, 3000, -900],
      [500, -900, 124, 3000, 500, 3000, -900],
      [1001, 0, 125, 328],
      [0, -1001, 126, -328],
      [1001, -1001, 127, 328, -328],
    ];
    for (const [m1, m2, command, ...fields] of forms) {
      const bench = tuned({ firmware: '4.3.6' });
      bench.write(command, ...fields, 0);
      bench.run(2000);
      near(bench.m1.positionCounts, m1, 3);
      near(bench.m2.positionCounts, m2, 3);
    }
  });

  it('uses the default speed, keeps to the position limits, and needs position gains', () => {
    const bench = tuned();
    bench.write(70, 8192);
    bench.write(61, 0, 200 * 1024, 0, 0, 0, 0, 4000);
    bench.write(62, 0, 0, 0, 0, 0, 0, 4000);
    bench.write(121, 9000, 3000, 0);
    bench.run(1000);
    near(bench.m1.speedCps, 3000, 100);
    bench.run(1500);
    near(bench.m1.positionCounts, 4000, 3);
    assert.equal(bench.m2.positionCounts, 0);
  });
});
