import assert from 'node:assert/strict';
import { Bench, near } from './bench.js';

function learnt(options: object, centreUs = 1500) {
  const bench = new Bench({ mode: 1, option: 1, ...options });
  bench.pulses(centreUs, centreUs, 55);
  return bench;
}

describe('simulated unit: RC', () => {
  it('spans 1250 to 1750 µs, with a deadband of 2.5 %', () => {
    const bench = learnt({});
    bench.pulses(1750, 1375);
    assert.deepEqual(bench.duties, [1, -0.5]);
    bench.pulses(1506, 1490);
    assert.deepEqual(bench.duties, [0, -0.04]);
    bench.write(76, 100, 10);
    bench.pulses(1505, 1480);
    assert.deepEqual(bench.duties, [0.02, 0]);
  });

  it('stays still while it learns, and takes whatever it saw as the centre', () => {
    const bench = new Bench({ mode: 1, option: 1 });
    bench.run(3000);
    bench.pulses(1600, 1600, 55);
    assert.equal(bench.m1.positionCounts, 0);
    bench.pulses(1600, 1500);
    assert.deepEqual(bench.duties, [0, -0.29]);
  });

  it('widens the range for good after a longer pulse', () => {
    const bench = learnt({});
    bench.pulses(2000, 1500);
    bench.pulses(1750, 1750);
    assert.deepEqual(bench.duties, [0.5, 1]);
  });

  it('stops each motor 100 ms after its last pulse, or both if mixed', () => {
    for (const [mode, expected] of [[1, [1, 0]] as const, [2, [0, 0]] as const]) {
      const bench = learnt({ mode });
      bench.pulses(1750, 1625);
      bench.run(50);
      bench.pulse('S1', 1750);
      bench.run(48);
      assert.equal(bench.duties[1], 0.5);
      bench.run(0.5);
      assert.deepEqual(bench.duties, expected);
    }
  });

  it('has fixed points and no signal-loss stop with the MCU option', () => {
    const bench = new Bench({ mode: 1, option: 3 });
    bench.pulses(1920, 1500);
    bench.pulses(100, 3000);
    bench.run(5000);
    assert.deepEqual(bench.duties, [1, -0.05]);
  });

  it('mixes, and softens the centre', () => {
    const mixed = learnt({ mode: 2 });
    mixed.pulses(1625, 1550);
    assert.deepEqual(mixed.duties, [0.7, 0.3]);
    const soft = learnt({ option: 2 });
    soft.pulses(1375, 1750);
    assert.deepEqual(soft.duties, [-0.25, 1]);
  });

  it('flips on a low S3, or on a long pulse there', () => {
    const level = learnt({ mode: 2 });
    level.pulses(1625, 1550);
    level.unit.setLevel('S3', false);
    assert.deepEqual([level.duties, level.unit.estopped], [[-0.3, -0.7], false]);
    const pulse = learnt({ option: 5 });
    pulse.pulses(1625, 1550);
    pulse.pulse('S3', 1100);
    assert.deepEqual(pulse.duties, [0.5, 0.2]);
    pulse.pulse('S3', 1900);
    assert.deepEqual(pulse.duties, [-0.5, -0.2]);
  });

  it('commands speed or position when encoders are enabled, and duty while they are toggled off', () => {
    const bench = learnt({ pins: { S3: 'encoder-toggle' } });
    bench.write(28, 0, 65536, 32768, 8000);
    bench.write(62, 0, 200 * 1024, 0, 0, 0, 1000, 3000);
    bench.write(92, 0x80);
    bench.write(93, 0x80);
    bench.pulses(1625, 1625, 100);
    near(bench.m1.speedCps, 4000, 60);
    near(bench.m2.positionCounts, 2500, 3);
    bench.unit.setLevel('S3', false);
    assert.deepEqual(bench.duties, [0.5, 0.5]);
  });

  it('takes its centre and ends from command 76 on 4.3', () => {
    const bench = new Bench({ mode: 1, option: 3, firmware: '4.3.6' });
    bench.write(76, 25, 25, 0, 0, 1500, 1000, 2000, 25, 25, 0, 0, 0, 0, 0);
    bench.pulses(1750, 1720);
    assert.deepEqual(bench.duties, [0.5, 0.5]);
  });
});

describe('simulated unit: analog', () => {
  it('spans 0 to 2 V with the MCU option, so that a dead input is full reverse', () => {
    const bench = new Bench({ mode: 3, option: 3 });
    bench.run(4);
    assert.deepEqual(bench.duties, [-1, -1]);
    bench.volts(1.5, 1.02);
    assert.deepEqual(bench.duties, [0.5, 0]);
    bench.volts(3.3, 0.75);
    assert.deepEqual(bench.duties, [1, -0.25]);
  });

  it('otherwise learns the centre, and widens from 0.5 to 1.5 V', () => {
    const bench = new Bench({ mode: 3, option: 1 });
    bench.volts(1, 1.1);
    bench.run(1100);
    bench.volts(1.25, 1.1);
    assert.deepEqual(bench.duties, [0.5, 0]);
    bench.volts(2, 1.1);
    bench.volts(1.25, 0.5);
    assert.deepEqual(bench.duties, [0.25, -1]);
  });

  it('mixes', () => {
    const bench = new Bench({ mode: 4, option: 3 });
    bench.volts(1.5, 0.8);
    assert.deepEqual(bench.duties, [0.3, 0.7]);
  });
});

describe('simulated unit: standard serial', () => {
  it('maps each byte to one motor, and 0 to a stop of both', () => {
    const bench = new Bench({ mode: 5 });
    const steps = [
      [1, -1, 0],
      [255, -1, 1],
      [64, 0, 1],
      [128, 0, -1],
      [127, 1, -1],
      [192, 1, 0],
      [160, 1, -0.5],
      [0, 0, 0],
    ];
    for (const [byte, ...duties] of steps) {
      bench.uart([byte]);
      assert.deepEqual(bench.duties, duties);
    }
  });

  it('takes a byte in mode 6 only if select was high for the whole of it', () => {
    const bench = new Bench({ mode: 6 });
    bench.uart([127]);
    bench.unit.setLevel('S2', true);
    bench.unit.receiveByte(127, 115200);
    assert.deepEqual(bench.duties, [0, 0]);
    bench.uart([127]);
    bench.unit.setLevel('S2', false);
    bench.uart([0]);
    assert.deepEqual(bench.duties, [1, 0]);
  });

  it('misreads a byte at the wrong baud, and moves', () => {
    const bench = new Bench({ mode: 5, option: 2 });
    bench.uart([64], 115200);
    assert.deepEqual(bench.duties, [0, 1]);
  });

  it('has the serial timeout only from 4.3', () => {
    for (const [firmware, duty] of [['4.1.34', 1] as const, ['4.3.6', 0] as const]) {
      const bench = new Bench({ mode: 5, firmware });
      bench.write(14, 1);
      bench.uart([127]);
      bench.run(101);
      assert.equal(bench.duties[0], duty);
    }
  });
});
