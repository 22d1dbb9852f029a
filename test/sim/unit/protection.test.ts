import assert from 'node:assert/strict';
import { Bench, HALF, near } from './bench.js';

function driving(options: object = {}) {
  const bench = new Bench(options);
  bench.write(34, HALF, HALF);
  bench.run(400);
  return bench;
}

describe('simulated unit: stop inputs', () => {
  it('latches on S3 as it leaves the factory, until a power cycle', () => {
    const bench = driving();
    bench.unit.setLevel('S3', false);
    bench.unit.setLevel('S3', true);
    bench.write(34, HALF, HALF);
    assert.deepEqual([bench.unit.estopped, bench.duties, bench.read(90)], [true, [0, 0], [1]]);
    bench.unit.powerCycle();
    assert.deepEqual([bench.unit.estopped, bench.duties, bench.read(78)], [false, [0, 0], [0, 0]]);
    bench.unit.setLevel('S3', false);
    bench.unit.powerCycle();
    bench.unit.setLevel('S3', true);
    assert.ok(bench.unit.estopped);
  });

  for (const [firmware, plain, latching, bit] of [
    ['4.1.16', 2, 1, 4],
    ['4.1.34', 0x01, 0x81, 1],
    ['4.3.6', 0x41, 0xc1, 1],
  ] as const) {
    it(`stops at once on S3, S4 or S5 by the codes of ${firmware}, and resumes unless latched`, () => {
      (['S3', 'S4', 'S5'] as const).forEach((pin, index) => {
        const bench = driving({ firmware, stopInput: pin });
        const codes = bench.read(75);
        assert.equal(codes[index], plain);
        bench.unit.setLevel(pin, false);
        assert.deepEqual([bench.duties, bench.read(90)], [[0, 0], [bit]]);
        bench.unit.setLevel(pin, true);
        assert.deepEqual([bench.duties, bench.read(90)], [[0.5, 0.5], [0]]);
        bench.write(74, ...codes.with(index, latching));
        bench.unit.setLevel(pin, false);
        bench.unit.setLevel(pin, true);
        assert.ok(bench.unit.estopped);
      });
    });
  }

  it('can ignore S3', () => {
    const bench = driving({ stopInput: 'S3', defects: { ignoresS3: true } });
    bench.unit.setLevel('S3', false);
    assert.deepEqual([bench.unit.estopped, bench.duties], [false, [0.5, 0.5]]);
  });

  it('stops one motor without a fault on 4.3', () => {
    const bench = driving({ firmware: '4.3.6', pins: { S4: 'stop-m2' } });
    bench.unit.setLevel('S4', false);
    assert.deepEqual([bench.duties, bench.read(90)], [[0.5, 0], [0]]);
  });

  it('clears a latch by command 200 only under that rule', () => {
    const bench = new Bench({ firmware: '4.3.6', mcpCommands: true });
    bench.pulse('S3', 10);
    bench.unit.setLevel('S3', true);
    bench.write(200);
    assert.ok(bench.unit.estopped);
    bench.write(201, 0xaa);
    bench.write(200);
    assert.ok(!bench.unit.estopped);
  });
});

describe('simulated unit: home and limit switches', () => {
  for (const [firmware, bit] of [['4.1.16', 0x8000] as const, ['4.1.34', 0x800000] as const]) {
    it(`stops and zeroes at home on ${firmware}, and lets the motor drive off forward`, () => {
      const bench = new Bench({ firmware, pins: { S5: 'home' } });
      bench.write(34, -HALF, -HALF);
      bench.run(300);
      bench.unit.setLevel('S5', false);
      assert.deepEqual([bench.duties, bench.read(17)[0], bench.read(90)], [[-0.5, 0], 0, [bit]]);
      bench.write(33, -HALF);
      assert.equal(bench.duties[1], 0);
      bench.write(33, HALF);
      assert.equal(bench.duties[1], 0.5);
    });
  }

  it('bars the direction of a limit, and keeps the count', () => {
    const cases = [
      ['limit-forward', 0, -0.5],
      ['limit-reverse', 0.5, 0],
      ['limit-both', 0, -0.5],
      ['home-limit', 0, -0.5],
    ];
    for (const [role, forward, reverse] of cases) {
      const bench = driving({ pins: { S4: role } });
      bench.unit.setLevel('S4', false);
      assert.equal(bench.duties[0], forward);
      bench.write(32, -HALF);
      assert.equal(bench.duties[0], reverse);
      assert.ok(bench.read(16)[0] > 1000);
    }
  });

  it('homes by itself after a start, until the switch or the timeout', () => {
    const bench = new Bench({
      pins: { S4: 'auto-home', S5: 'auto-home' },
      configure: ({ motors }) => Object.assign(motors[1], { homingShare: HALF, homingTimeoutTicks: 300 }),
    });
    bench.write(34, HALF, HALF);
    bench.run(500);
    assert.deepEqual(bench.duties, [-0.25, -0.5]);
    bench.unit.setLevel('S4', false);
    bench.run(510);
    assert.deepEqual(bench.duties, [0, 0]);
    bench.write(34, HALF, HALF);
    assert.deepEqual(bench.duties, [0.5, 0.5]);
  });
});

describe('simulated unit: limits', () => {
  it('limits current, and says so', () => {
    for (const [firmware, bit] of [['4.1.16', 2] as const, ['4.1.34', 0x20000] as const]) {
      const bench = driving({ firmware, motors: [{}, { blocked: true }] });
      bench.write(134, 300, 0);
      bench.run(20);
      assert.deepEqual([bench.read(49)[1], bench.read(90)], [300, [bit]]);
    }
  });

  it('limits regeneration on 4.3', () => {
    const bench = driving({ firmware: '4.3.6' });
    bench.write(133, 3000, -100);
    bench.write(32, 100);
    bench.run(10);
    near(bench.read(49)[0], -100, 10);
    assert.deepEqual(bench.read(90), [0x40000000]);
  });

  it('hides current below the blanking duty', () => {
    const bench = new Bench();
    bench.write(117, 6554, 0);
    bench.write(34, 3277, 3277);
    bench.run(1000);
    assert.deepEqual(bench.read(49), [0, 20]);
  });

  it('coasts while the battery is low, by either limit or by the cell count', () => {
    for (const [command, ...fields] of [
      [57, 90, 340],
      [2, 15],
      [98, 0xa3 | (3 << 2)],
    ]) {
      const bench = driving();
      bench.write(command, ...fields);
      bench.unit.battery.volts = 8.9;
      bench.run(200);
      assert.deepEqual([bench.duties, bench.read(90)], [[0, 0], [0x80000]]);
      assert.ok(bench.m1.speedCps > 4000);
      bench.unit.battery.volts = 12;
      bench.run(4);
      assert.deepEqual(bench.duties, [0.5, 0.5]);
    }
  });

  it('charges a battery when it slows; a bench supply goes over its limit unless clamped', () => {
    const slowDown = (options: object) => {
      const bench = new Bench(options);
      bench.write(57, 60, 160);
      bench.write(34, 32767, 32767);
      bench.run(500);
      bench.write(54, 0, 200_000, 0, 200_000);
      const seen = { volts: 0, warned: false, clamped: false };
      for (let ms = 0; ms < 200; ms++) {
        bench.run(1);
        seen.volts = Math.max(seen.volts, bench.unit.battery.terminalVolts);
        seen.warned ||= bench.read(90)[0] === 0x40000;
        seen.clamped ||= bench.unit.output('S5') === 1;
      }
      return seen;
    };
    const battery = slowDown({});
    assert.ok(battery.volts > 12.03 && battery.volts < 12.3 && !battery.warned);
    assert.ok(slowDown({ battery: { acceptsCharge: false } }).warned);
    const clamped = slowDown({ battery: { acceptsCharge: false, clampOhms: 3 }, pins: { S5: 'clamp' } });
    assert.ok(clamped.clamped && !clamped.warned, JSON.stringify(clamped));
  });

  it('derates from 85 °C, and latches a fault at 100 °C', () => {
    const bench = driving({ motors: [{ blocked: true }] });
    bench.unit.temperatureC = 98.5;
    bench.run(20);
    assert.deepEqual([bench.read(82), bench.read(49)[0], bench.read(90)], [[985], 300, [0x110000]]);
    bench.unit.temperatureC = 100;
    bench.run(4);
    bench.unit.temperatureC = 25;
    bench.run(4);
    assert.deepEqual([bench.duties, bench.read(90)], [[0, 0], [2]]);
  });

  it('latches each other fault at its bit in both status words', () => {
    const causes: [(bench: Bench) => unknown, number, number][] = [
      [({ unit }) => (unit.temperature2C = 101), 0x2010, 0x200004],
      [({ unit }) => (unit.battery.volts = 41), 0x420, 0x40008],
      [(bench) => bench.write(27, 56), 0x40, 0x10],
      [(bench) => bench.write(26, 35), 0x80, 0x20],
      [({ unit }) => unit.raiseFault('m2-driver-fault'), 0x200, 0x80],
    ];
    for (const [cause, ...words] of causes) {
      ['4.1.28', '4.1.29'].forEach((firmware, index) => {
        const bench = driving({ firmware });
        cause(bench);
        bench.run(4);
        assert.deepEqual([bench.duties, bench.read(90)], [[0, 0], [words[index]]]);
      });
    }
  });

  it('faults when a speed or position error passes its limit', () => {
    const speed = new Bench({ motors: [{ blocked: true }] });
    speed.write(35, 2000);
    speed.run(20);
    assert.deepEqual(speed.read(111), [2000, 0]);
    speed.write(109, 1500, 0);
    speed.run(4);
    assert.deepEqual([speed.duties, speed.read(90)], [[0, 0], [0x100]]);
    const position = new Bench({ motors: [{}, { blocked: true }] });
    position.write(62, 0, 1024, 0, 0, 0, 0, 9999);
    position.write(120, 300, 1);
    position.run(50);
    assert.deepEqual(position.read(114), [0, 300]);
    position.write(112, 0, 200);
    position.run(4);
    assert.deepEqual(position.read(90), [0x800]);
  });
});

describe('simulated unit: outputs', () => {
  it('works a brake and a user output on the CTRL pins before 4.3', () => {
    const bench = new Bench({ pins: { S5: 'brake' } });
    const levels = () => (['S4', 'S5', 'CTRL1', 'CTRL2'] as const).map((pin) => bench.unit.output(pin));
    bench.write(100, 3, 1);
    bench.write(103, 13107);
    assert.deepEqual(levels(), [undefined, 1, 1, 0.2]);
    bench.write(32, HALF);
    assert.deepEqual(levels(), [undefined, 1, 0, 0.2]);
    assert.deepEqual(
      [bench.read(101), bench.read(104)],
      [
        [3, 1],
        [0, 13107],
      ],
    );
  });

  it('gives read-outs, warnings and the RS-485 direction on 4.3', () => {
    const bench = new Bench({ firmware: '4.3.6' });
    bench.write(74, 0x24, 0x94, 0xd4, 0x34, 0x84);
    bench.write(102, 0, 0, 0, 0, 32767);
    bench.write(57, 130, 340, 20);
    const levels = (['S3', 'S4', 'S5', 'CTRL1', 'CTRL2'] as const).map((pin) => bench.unit.output(pin));
    assert.deepEqual(levels, [0, 0.3, 0.25, 1, 1]);
    bench.uart([0x80, 24]);
    bench.run(0.3);
    assert.equal(bench.unit.output('S3'), 1);
  });
});
