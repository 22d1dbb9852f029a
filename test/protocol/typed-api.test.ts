import assert from 'node:assert/strict';
import fc from 'fast-check';
import { wireTable } from '../../src/build/wire-table.js';
import { byteLength } from '../../src/protocol/bytes.js';
import type { AnyCommand } from '../../src/protocol/command.js';
import * as commands from '../../src/protocol/commands/index.js';
import * as api from '../../src/protocol/index.js';
import { commandFlags, sendRaw } from '../../src/protocol/raw.js';
import { wireLayouts } from '../../src/protocol/table.js';
import { rangeOf } from './samples.js';
import { scriptedUnit } from './scripted-unit.js';

const ALL = Object.values(commands) as AnyCommand[];
const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

describe('the command table', () => {
  it('has the 97 commands of manual 5.5 on 4.1.20, and no others', () => {
    const manual = [
      ...range(0, 13),
      ...range(16, 69),
      ...range(74, 83),
      ...range(90, 95),
      ...range(98, 104),
      ...range(133, 136),
      148,
      149,
    ];
    const present = range(0, 255).filter((code) =>
      wireLayouts(code).some(({ layout: { era } }) => era.from <= 40120 && 40120 < era.until),
    );
    assert.equal(manual.length, 97);
    assert.deepEqual(present, manual);
  });

  it('has every later command', () => {
    const later = [14, 15, ...range(70, 73), ...range(105, 127), 160, 161, 200, 201, 202, 252, 253];
    assert.deepEqual(
      later.filter((code) => !wireLayouts(code).length),
      [],
    );
  });

  it('probes with the lengths of the read itself, longest first', () => {
    for (const { era } of ALL.flatMap((command) => command.layouts)) {
      if (!era.probe) continue;
      const lengths = wireLayouts(era.probe.read)
        .filter(({ layout }) => layout.era.probe)
        .map(({ reply }) => byteLength(reply!));
      assert.deepEqual(
        era.probe.lengths,
        lengths.sort((a, b) => b - a),
      );
    }
  });

  it('gives back every value in range, to within half a step, and refuses all others', () => {
    const fields = new Set(
      ALL.flatMap((command) =>
        command.query ? [] : command.layouts.flatMap((layout) => Object.values(layout.fields)),
      ),
    );
    for (const field of [...fields].filter(({ min }) => min !== undefined) as any[]) {
      const [lowest, highest] = rangeOf(field.type);
      assert.ok(field.toWire(field.min) >= lowest && field.toWire(field.max) <= highest);
      const raws = fc.integer({ min: field.toWire(field.min) + 1, max: field.toWire(field.max) - 1 });
      fc.assert(
        fc.property(raws, (raw) => field.toWire(field.fromWire(raw)) === raw),
        { seed: 1 },
      );
      for (const bad of [field.min - 0.001, field.max + 0.001, NaN, Infinity, '1', null, undefined, true])
        assert.ok(isNaN(field.toWire(bad)));
    }
  });
});

describe('Unit.send', () => {
  const writes: [string, any, any, string][] = [
    ['4.1.34', api.driveDuties, { m1Duty: 1, m2Duty: -0.5 }, '34 7fffc001'],
    ['4.1.34', api.driveM1DutyRamped, { duty: -1, rampPerS: 2 }, '52 80010000fffe'],
    ['4.1.34', api.driveM1Coarse, { duty: -1 }, '6 00'],
    ['4.1.34', api.driveM1Coarse, { duty: 0 }, '6 40'],
    ['4.1.34', api.driveM1Coarse, { duty: 1 }, '6 7f'],
    ['4.1.34', api.setMainBatteryMinimum, { volts: 11 }, '2 19'],
    ['4.1.34', api.setMainBatteryMaximum, { volts: 24 }, '3 7b'],
    [
      '4.1.34',
      api.setM1VelocityPid,
      { p: 1, i: 0.5, d: 0.25, maxSpeedCps: 44000 },
      '28 0000400000010000000080000000abe0',
    ],
    ['4.1.34', api.moveM1Distance, { speedCps: -1, distanceCounts: 2, now: true }, '41 ffffffff0000000201'],
    ['4.1.34', api.setM2CurrentLimits, { maxAmps: 7.5 }, '134 000002ee00000000'],
    ['4.1.34', api.setM1EncoderMode, { mode: ['absolute', 'reverse-encoder'] }, '92 41'],
    ['4.1.34', api.setSerialTimeout, { timeoutS: 0.01 }, '14 01'],
    ['4.1.34', api.setSerialTimeout, { timeoutS: 0 }, '14 00'],
    ['4.1.34', api.saveSettings, undefined, '94 e22eab7a'],
    ['4.1.34', api.restoreDefaults, undefined, '80'],
    ['4.3.0', api.restoreDefaults, undefined, '80 e22eab7a'],
    [
      '4.3.0',
      api.setIdleBehaviour,
      { m1Idle: { brake: true, brakeTimeS: 0 }, m2Idle: { brake: false, brakeTimeS: 1.5 } },
      '160 800f',
    ],
    ['4.1.16', api.setPinFunctions, { s3: 'estop', s4: 'estop-latching', s5: 'home' }, '74 020104'],
    ['4.1.34', api.setPinFunctions, { s3: 'estop', s4: 'estop-latching', s5: 'home' }, '74 018162'],
    [
      '4.3.0',
      api.setPinFunctions,
      { s3: 'estop', s4: 'estop-latching', s5: 'home', ctrl1: 'user', ctrl2: 'off' },
      '74 41c1628400',
    ],
  ];
  for (const [firmware, command, args, sent] of writes) {
    it(`sends ${sent} on ${firmware}`, async () => {
      const { unit, log } = scriptedUnit(firmware);
      assert.equal(await unit.send(command, args), undefined);
      assert.deepEqual(log, [sent]);
    });
  }

  const reads: [string, any, string, unknown][] = [
    ['4.1.34', api.readCurrents, '0096 ff38', { m1Amps: 1.5, m2Amps: -2 }],
    ['4.1.34', api.readMainBattery, '007b', { volts: 12.3 }],
    ['4.1.34', api.readTemperature, 'ffce', { celsius: -5 }],
    ['4.1.34', api.readM1Speed, '00000064 01', { speedCps: -100, backward: true }],
    ['4.1.34', api.readM1Speed, 'ffffff9c 01', { speedCps: -100, backward: true }],
    ['4.1.34', api.readM1Encoder, 'ffffffff 83', { counts: -1, flags: ['underflow', 'backward'] }],
    ['4.1.34', api.readQueueDepths, '80 00', { m1Waiting: 'idle', m2Waiting: 0 }],
    ['4.1.34', api.readPinFunctions, '01 00 99', { s3: 'estop', s4: 'off', s5: 0x99 }],
    ['4.1.16', api.readPinFunctions, '01 00 04', { s3: 'estop-latching', s4: 'off', s5: 'home' }],
    ['4.1.28', api.readStatus, '0805', { status: ['m1-current-warning', 'estop', 'main-low-warning'] }],
    [
      '4.1.29',
      api.readStatus,
      '80090001',
      { status: ['estop', 'm1-current-warning', 'main-low-warning', 'm2-regeneration-limited'] },
    ],
  ];
  for (const [firmware, command, reply, result] of reads) {
    it(`reads ${command.code} ${reply} on ${firmware}`, async () => {
      assert.deepEqual(await scriptedUnit(firmware, { [command.code]: reply }).unit.send(command, {}), result);
    });
  }

  const refusals: [string, string, any, any, string, RegExp][] = [
    ['a duty beyond 1', '4.1.34', api.driveM1Duty, { duty: 1.001 }, 'bad-argument', /duty .* -1 to 1/],
    ['a missing argument', '4.1.34', api.driveDuties, { m1Duty: 0 }, 'bad-argument', /m2Duty/],
    ['a misspelt argument', '4.3.0', api.setPinFunctions, { S3: 'estop' }, 'bad-argument', /S3/],
    [
      'an inherited name as an argument',
      '4.3.0',
      api.setPinFunctions,
      { constructor: 1 },
      'bad-argument',
      /constructor/,
    ],
    [
      'a number for a switch',
      '4.1.34',
      api.moveM1ToPositionByDefaults,
      { positionCounts: 0, now: 1 },
      'bad-argument',
      /now/,
    ],
    [
      'a function that the pin lacks',
      '4.1.34',
      api.setPinFunctions,
      { s3: 'home' },
      'bad-argument',
      /one of default, /,
    ],
    ['an unknown flag', '4.1.34', api.setM1EncoderMode, { mode: ['backwards'] }, 'bad-argument', /absolute/],
    ['a slot between two', '4.1.34', api.readUserWord, { slot: 1.5 }, 'bad-argument', /slot/],
    ['a later command', '4.1.16', api.setSerialTimeout, { timeoutS: 1 }, 'unsupported', /4\.1\.16 has no command 14/],
    ['a later argument', '4.1.34', api.setM1CurrentLimits, { maxAmps: 1, minAmps: -1 }, 'unsupported', /minAmps/],
    ['a number that now means something else', '4.3.0', api.setCtrl2Duty, { duty: 1 }, 'unsupported', /103/],
    ['a number that then meant something else', '4.1.34', api.readBatteries, {}, 'unsupported', /100/],
  ];
  for (const [what, firmware, command, args, code, message] of refusals) {
    it(`refuses ${what} without touching the wire`, async () => {
      const { unit, log } = scriptedUnit(firmware);
      await assert.rejects(unit.send(command, args), { code, message });
      assert.deepEqual(log, []);
    });
  }

  it('keeps what is left out', async () => {
    const { unit, log } = scriptedUnit('4.3.0', {
      75: '00 62 99 14 00',
      81: '00000001 00000002 00000003 00000004',
      135: '00000001 ffffff00',
    });
    await unit.send(api.setPinFunctions, { s3: 'estop' });
    await unit.send(api.setM2DefaultRamp, { accelPerS: 0 });
    await unit.send(api.setM1CurrentLimits, { maxAmps: 1 });
    assert.deepEqual(log, ['75', '74 4162991400', '81', '69 0000000000000004', '135', '133 00000064ffffff00']);
  });

  it('lets the transport keep watch while it converts each field', async () => {
    const { unit, transport } = scriptedUnit('4.1.34', { 55: '00'.repeat(16) });
    let calls = 0;
    transport.keepWatch = () => calls++;
    await unit.send(api.setM1VelocityPid, await unit.send(api.readM1VelocityPid));
    assert.ok(calls >= 16, `${calls} calls`);
  });

  it('forbids retries of queued moves, and of nothing else', async () => {
    const queued = ALL.filter((command) => command.flags & api.BUFFERED);
    assert.deepEqual(
      queued,
      ALL.filter((command) => 'now' in command.layouts[0].fields),
    );
    const { unit, retried } = scriptedUnit('4.1.34');
    await unit.send(api.moveM1Distance, { speedCps: 1, distanceCounts: 1, now: false });
    await unit.send(api.driveM1Speed, { speedCps: 1 });
    assert.deepEqual(retried, [false, true]);
  });
});

describe('firmware 4.2', () => {
  const limits = { minVolts: 6, maxVolts: 34 };

  it('is probed once, and then gets the frame that it has', async () => {
    const old = scriptedUnit('4.2.8', { 59: '0001 0002' });
    await old.unit.send(api.setMainBatteryLimits, limits);
    await old.unit.send(api.setMainBatteryLimits, limits);
    assert.deepEqual(old.log, ['59', '59', '57 003c0154', '57 003c0154']);

    const grown = scriptedUnit('4.2.8', { 59: '0001 0002 14' });
    await grown.unit.send(api.setMainBatteryLimits, limits);
    assert.deepEqual(grown.log, ['59', '59', '57 003c015414']);
  });

  it('gets the pin codes that go with its frame', async () => {
    for (const [reply, sent] of [
      ['000000', '74 010000'],
      ['0000000000', '74 4100000000'],
    ]) {
      const { unit, log } = scriptedUnit('4.2.8', { 75: reply });
      await unit.send(api.setPinFunctions, { s3: 'estop' });
      assert.equal(log.at(-1), sent);
    }
  });

  it('lacks a command only if it answers others', async () => {
    const replies: Record<number, string> = {};
    const { unit, log } = scriptedUnit('4.2.8', replies);
    await assert.rejects(unit.send(api.readEverything), { code: 'no-reply' });
    replies[24] = '0078';
    await assert.rejects(unit.send(api.readEverything), { code: 'unsupported' });
    await assert.rejects(unit.send(api.readEverything), { code: 'unsupported' });
    assert.deepEqual(log, ['73', '24', '73', '24']);
  });
});

describe('the raw layer', () => {
  const table = wireTable();
  const send = (firmware: string, replies: Record<number, string>, command: number, fields: number[]) => {
    const { transport, state, log } = scriptedUnit(firmware, replies);
    let result;
    sendRaw(table, transport, state, command, fields, (error, reply) => (result = error ?? reply));
    return [result, ...log];
  };

  it('refuses without touching the wire', () => {
    for (const command of [-36, -35, 1.5, 84, 256, 1296, NaN])
      assert.deepEqual(send('4.1.34', {}, command, [0]), ['unsupported']);
    assert.deepEqual(send('4.1.16', {}, 14, [1]), ['unsupported']);
    for (const fields of [[], [32768], [NaN], [0.5], [0, 0]])
      assert.deepEqual(send('4.1.34', {}, 32, fields), ['bad-argument']);
  });

  it('learns what a reused number means on 4.2', () => {
    assert.deepEqual(send('4.2.8', { 101: '0000' }, 100, [1, 2]), [[], '101', '101', '100 0102']);
    assert.deepEqual(send('4.2.8', { 101: '00000000', 100: '00010002' }, 100, []), [[1, 2], '101', '100']);
    assert.deepEqual(send('4.2.8', { 101: '00000000' }, 100, [1, 2]), ['bad-argument', '101']);
  });

  it('learns the width of the error limits on any version', () => {
    assert.equal(send('4.1.34', { 110: '00'.repeat(8) }, 109, [1, 2]).at(-1), '109 0000000100000002');
    assert.equal(send('4.3.0', { 110: '00'.repeat(4) }, 109, [1, 2]).at(-1), '109 00010002');
  });

  it('has the flags of the table', () => {
    const having = (flag: number) => range(0, 255).filter((code) => commandFlags(table, 40134, code) & flag);
    const queued = [...range(41, 46), 51, 65, 66, 67, ...range(119, 124)];
    assert.deepEqual(having(api.BUFFERED), queued);
    assert.deepEqual(
      new Set(having(api.MOTION)),
      new Set([0, 1, ...range(4, 13), ...range(32, 40), 50, 52, 53, 54, ...queued]),
    );
    assert.deepEqual(having(api.SETS_COUNTS), [20, 22, 23, 80, 92, 93, 94]);
    assert.deepEqual(having(api.DISRUPTS), [14, 68, 69, 74, 80, 92, 93, 94, 95, 98, 100, 148]);
    assert.deepEqual(
      [40208, 40300].map((version) => commandFlags(table, version, 100)),
      [api.DISRUPTS, 0],
    );
  });
});

describe('the config word', () => {
  it('reads as the manual says', () => {
    assert.equal(api.encodeConfigWord({ mode: 'packet', baud: 38400, address: 128 }), 0x0063);
    assert.equal(api.encodeConfigWord({ mode: 'packet', baud: 460800, address: 135, multiUnit: true }), 0x87e3);
    assert.equal(api.encodeConfigWord({ mode: 'serial', baud: 9600, slaveSelect: true, batteryCutoff: 3 }), 0x082e);
    assert.equal(api.encodeConfigWord({ mode: 'analog', mixed: true, mcu: true, flipByPulse: true }), 0x01a1);
  });

  it('keeps every bit that has a meaning in its mode', () => {
    const meaningful = [0xf1ff, 0xf1ff, 0xf8ff, 0xf7ff];
    for (let word = 0; word < 0x10000; word += 7)
      assert.equal(api.encodeConfigWord(api.decodeConfigWord(word)), word & meaningful[word & 3]);
  });

  it('refuses the options of another mode, and values that it cannot hold', () => {
    const bad: [unknown, RegExp][] = [
      [{ mode: 'packet', baud: 38400, address: 128, mixed: false }, /mixed is not an option of packet mode/],
      [{ mode: 'rc', baud: 38400 }, /baud is not an option of rc mode/],
      [{ mode: 'serial', baud: 38400, address: 128 }, /address is not an option of serial mode/],
      [{ mode: 'packet', baud: 4800, address: 128 }, /baud must be one of/],
      [{ mode: 'packet', baud: 38400 }, /address must be one of/],
      [{ mode: 'can' }, /mode must be one of/],
      [undefined, /mode must be one of/],
    ];
    for (const [config, message] of bad)
      assert.throws(() => api.encodeConfigWord(config as any), { code: 'bad-argument', message });
  });
});
