import assert from 'node:assert/strict';
import fc from 'fast-check';
import { framesOf } from '../../../src/sim/unit/frames.js';
import { generationOf } from '../../../src/sim/unit/generation.js';
import { Bench, HALF, KEY, near } from './bench.js';

describe('simulated unit: packet link', () => {
  it('answers only its own address, in each packet mode at each baud', () => {
    [2400, 9600, 19200, 38400, 57600, 115200, 230400, 460800].forEach((baud, index) => {
      for (let slot = 0; slot < 8; slot++) {
        const bench = new Bench({ mode: 7 + slot, option: index + 1 });
        for (let n = 0; n < 8; n++) bench.uart(bench.request(32, [n * 1000], 0x80 + n), baud);
        bench.run(10);
        assert.deepEqual(
          bench.sent.map((sent) => [sent.byte, sent.baud]),
          [[0xff, baud]],
        );
        assert.equal(bench.read(48)[0], slot * 1000);
      }
    });
  });

  it('turns round, then sends byte by byte in wire time', () => {
    const bench = new Bench({ option: 4 });
    bench.uart([0x80, 24]);
    const endUs = bench.clock.nowUs;
    bench.run(5);
    assert.equal(bench.sent.length, 4);
    bench.sent.forEach(({ timeUs }, n) => near(timeUs - endUs, 1000 + n * 260.42, 0.1));
  });

  it('does not overlap the replies to requests sent back to back', () => {
    const bench = new Bench();
    bench.uart([0x80, 78, 0x80, 78]);
    bench.run(5);
    assert.equal(bench.sent.length, 20);
    near(bench.sent[19].timeUs - bench.sent[0].timeUs, 19 * 86.806, 0.1);
  });

  it('drops a frame with a gap of more than 10 ms', () => {
    for (const [gapMs, duty] of [
      [9.9, 0.5],
      [10.1, 0],
    ]) {
      const bench = new Bench({ option: 1 });
      const frame = bench.request(32, [HALF]);
      bench.uart(frame.slice(0, 3));
      bench.run(gapMs);
      bench.uart(frame.slice(3));
      assert.equal(bench.duties[0], duty);
    }
  });

  it('hears nothing after a bad CRC or unknown command until the line has been quiet', () => {
    for (const bad of [
      [0x80, 32, 1, 2, 3, 4],
      [0x80, 99 + 100],
    ]) {
      const bench = new Bench();
      bench.uart([...bad, ...bench.request(32, [HALF])]);
      bench.run(11);
      assert.deepEqual([bench.sent, bench.duties], [[], [0, 0]]);
      bench.uart(bench.request(32, [HALF]));
      assert.deepEqual(bench.duties, [0.5, 0]);
    }
  });

  it('skips frames for a unit of another generation, even those that hold its own address', () => {
    const bench = new Bench({ firmware: '4.1.16' });
    const other = new Bench({ firmware: '4.3.6' });
    bench.uart([
      ...other.request(14, [5], 0x81),
      ...other.request(15, [], 0x81),
      ...other.request(57, [0x8018, 0x8018, 0x80], 0x81),
      ...bench.request(32, [HALF]),
    ]);
    bench.run(5);
    assert.deepEqual([bench.sent.length, bench.duties], [1, [0.5, 0]]);
  });

  it('tolerates a baud that is 3 % off, but not 10 %', () => {
    for (const [factor, duty] of [
      [1.03, 0.5],
      [1.1, 0],
    ]) {
      const bench = new Bench();
      bench.uart(bench.request(32, [HALF]), 115200 * factor);
      assert.equal(bench.duties[0], duty);
    }
  });

  it('makes S2 open drain in multi-unit mode', () => {
    for (const multiUnit of [false, true]) {
      const bench = new Bench({ multiUnit });
      bench.uart(bench.request(20));
      bench.run(1);
      assert.equal(bench.sent[0].openDrain, multiUnit);
    }
  });

  it('takes USB packets at any address in every mode, but moves only in packet mode', () => {
    for (let mode = 1; mode <= 14; mode++) {
      const bench = new Bench({ mode, option: 1 });
      assert.deepEqual(bench.usb(bench.request(32, [HALF], 0x85)), [0xff]);
      assert.equal(bench.duties[0], mode >= 7 ? 0.5 : 0);
      bench.uart([0x80 + Math.max(0, mode - 7), 24]);
      bench.run(30);
      assert.equal(bench.sent.length, mode >= 7 ? 4 : 0);
    }
  });

  it('keeps the last command for ever, unless the serial timeout is set; reads feed that', () => {
    const bench = new Bench();
    bench.write(34, HALF, -HALF);
    bench.run(10_000);
    bench.write(14, 2);
    bench.run(150);
    bench.read(24);
    bench.run(199.9);
    assert.deepEqual(bench.duties, [0.5, -0.5]);
    bench.run(0.2);
    assert.deepEqual(bench.duties, [0, 0]);
  });

  it('obeys while silent or not acknowledging, and reports what it accepted', () => {
    for (const [defect, replyBytes] of [['silent', 0] as const, ['noAck', 4] as const]) {
      const bench = new Bench({ defects: { [defect]: true } });
      const seen: unknown[] = [];
      bench.unit.onCommand = ({ port, command, fields }) => seen.push([port, command, ...fields]);
      bench.uart([...bench.request(33, [-HALF]), 0x80, 24]);
      bench.run(5);
      assert.deepEqual([bench.sent.length, bench.duties], [replyBytes, [0, -0.5]]);
      assert.deepEqual(seen, [
        ['uart', 33, -HALF],
        ['uart', 24],
      ]);
    }
  });

  it('recovers from any junk after 10 ms of quiet', () => {
    const junk = fc.array(fc.oneof(fc.constant(0x80), fc.nat(255)), { maxLength: 80 });
    const recovers = fc.property(junk, (bytes) => {
      const bench = new Bench();
      bench.uart(bytes);
      bench.run(10.1);
      bench.uart(bench.request(32, [HALF]));
      return bench.duties[0] === 0.5;
    });
    fc.assert(recovers, { seed: 1, numRuns: 200 });
  });
});

describe('simulated unit: generations', () => {
  const replyLength = (options: object, command: number) => new Bench(options).usb([0x80, command]).length;

  it('answers reads at the length of its generation, and those it lacks not at all', () => {
    const units = [
      { firmware: '4.1.16' },
      { firmware: '4.1.34' },
      { firmware: '4.2.8' },
      { firmware: '4.2.8', layouts: [75] },
      { firmware: '4.2.8', layouts: 'new' },
      { firmware: '4.3.6' },
    ];
    const lengths = {
      15: [0, 3, 3, 3, 3, 3],
      59: [6, 6, 6, 6, 7, 7],
      73: [0, 0, 0, 0, 0, 58],
      75: [5, 5, 5, 7, 7, 7],
      81: [0, 10, 10, 10, 18, 18],
      90: [4, 6, 6, 6, 6, 6],
      100: [0, 0, 0, 0, 0, 6],
      110: [0, 10, 10, 10, 6, 6],
      116: [0, 4, 4, 4, 4, 0],
      202: [0, 0, 0, 0, 0, 0],
    };
    for (const [command, expected] of Object.entries(lengths)) {
      assert.deepEqual(
        units.map((unit) => replyLength(unit, Number(command))),
        expected,
        `command ${command}`,
      );
    }
  });

  it('ignores the compatibility commands from 4.3', () => {
    const frame = new Bench().request(0, [127]);
    assert.deepEqual(new Bench({ firmware: '4.2.8' }).usb(frame), [0xff]);
    assert.deepEqual(new Bench({ firmware: '4.3.6' }).usb(frame), []);
  });

  it('gives its version', () => {
    const reply = new Bench({ firmware: '4.2.8' }).usb([0x80, 21]);
    assert.equal(Buffer.from(reply.slice(0, -2)).toString(), 'USB Roboclaw 2x15a v4.2.8\n\0');
  });

  it('stays sound through any sequence of valid commands', () => {
    for (const firmware of ['4.1.16', '4.1.34', '4.3.6']) {
      const frames = [...framesOf(generationOf(firmware))];
      const value = fc.oneof(fc.integer(), fc.nat(3), fc.nat(20000), fc.constant(KEY));
      const step = fc.tuple(fc.constantFrom(...frames), fc.array(value, { minLength: 14, maxLength: 14 }));
      const sound = fc.property(fc.array(step, { minLength: 40, maxLength: 60 }), (steps) => {
        const bench = new Bench({ firmware });
        return steps.every(([[command, frame], values]) => {
          bench.usb(bench.request(command, values.slice(0, frame.request.length)));
          bench.run(11);
          return bench.unit.motors.every((motor) => Math.abs(motor.duty) <= 1 && Math.abs(motor.speedCps) < 14000);
        });
      });
      fc.assert(sound, { seed: 2, numRuns: 40 });
    }
  });

  it('refuses options that no unit has', () => {
    for (const options of [{ mode: 15 }, { option: 0 }, { firmware: '4.1' }, { pins: { S4: 'stop-m1' as const } }]) {
      assert.throws(() => new Bench(options), { code: 'sim-unit-option' });
    }
  });
});
