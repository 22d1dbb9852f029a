import assert from 'node:assert/strict';
import fc from 'fast-check';
import type { BoardName } from '../../board/types.js';
import { resolveConfig } from '../../src/config/load.js';
import { ownedPins } from '../../src/config/pins.js';
import { ConfigError } from '../../src/config/problems.js';
import { checkReport, formatReport } from '../../src/config/report.js';
import { schemaKeys } from '../../src/config/schema.js';
import type { Mode } from '../../src/config/types.js';
import { unitMode } from '../../src/config/unit-mode.js';
import { configFor, fileFor, rigConfig, rigFile } from '../support/configs.js';
import { BOARD_NAMES, onlyProblem, rateObjection } from './support.js';

const EIGHT = [128, 129, 130, 131, 132, 133, 134, 135];

function set(file: any, key: string, value: unknown): any {
  const steps = key.split(/[.[\]]+/).filter(Boolean);
  const parent = steps.slice(0, -1).reduce((tree, step, index) => {
    if (typeof tree[step] !== 'object' || !tree[step]) tree[step] = /^\d/.test(steps[index + 1]) ? [] : {};
    return tree[step];
  }, file);
  parent[steps.at(-1)!] = value;
  return file;
}

describe('pin rules', () => {
  const analog = (s1: string, s2: string) => ({ outputs: { analog: { s1, s2 } } });
  const uart = (tx: string, rx: string) => ({ host: { uart: { tx, rx } } });
  const cases: [BoardName, Mode, string, string, RegExp, object?][] = [
    ['esp32', 'packet', 'outputs.packet.tx', 'D1', /console/],
    ['esp32', 'rc', 'outputs.rc.s1', 'D7', /flash/],
    ['esp32', 'rc', 'safety.stopLine', 'D12', /strapping/],
    ['esp32', 'rc', 'outputs.rc.s2', 'D34', /input-only/],
    ['esp32', 'rc', 'safety.button', 'D35', /no pull-up/],
    ['esp32', 'rc', 'safety.button', 'D20', /no pin "D20"/],
    ['esp32', 'analog', 'outputs.analog.s2', 'D26', /one is a DAC/],
    ['pi-pico', 'rc', 'safety.button', 'D2', /already used by outputs.rc.s1/],
    ['pi-pico', 'rc', 'safety.stopLine', 'D25', /LED/],
    ['pi-pico', 'rc', 'outputs.rc.s2', 'D18', /one channel of PWM slice 1/],
    ['pi-pico', 'rc', 'outputs.analog.s2', 'D19', /slice 1.*20000 Hz and 50 Hz/, analog('D4', 'D5')],
    ['pi-pico', 'rc', 'outputs.analog.s1', 'D2', /already used/, analog('D4', 'D5')],
    ['pi-pico', 'serial', 'outputs.serial.tx', 'D2', /no UART's transmit pin/],
    [
      'pi-pico',
      'serial',
      'outputs.serial.select[1]',
      'D6',
      /already used/,
      { outputs: { serial: { select: ['D6'] } } },
    ],
    ['pi-pico', 'packet', 'outputs.packet.rx', 'D5', /not a receive pin of Serial1.*Use D1, D13 or D17/],
    ['espruino-pico', 'serial', 'outputs.serial.tx', 'B6', /console.*Use A2\./],
    ['espruino-pico', 'rc', 'outputs.rc.s1', 'A4', /no PWM/],
    ['espruino-pico', 'rc', 'outputs.analog.s1', 'B15', /TIM1/, analog('A6', 'A7')],
    ['espruino-pico', 'analog', 'outputs.analog.s1', 'B4', /leaves the network at 1.06/, { safety: { button: 'B5' } }],
    ['espruino-pico', 'rc', 'start.button', 'A4', /interrupt line/],
    ['espruino-pico', 'rc', 'outputs.rc.s1', 'GP2', /no pin "D2"/],
  ];
  for (const [board, mode, key, pin, expected, overrides] of cases) {
    it(`refuses ${pin} as ${key} on ${board}, and every pin that it offers works`, () => {
      const file = set(fileFor(board, mode, overrides), key, pin);
      const message = onlyProblem(file, key);
      assert.match(message, expected);
      for (const offered of message.split(' Use ')[1].match(/[A-D]\d+/g)!) {
        assert.ok(ownedPins(resolveConfig(set(file, key, offered)).config).includes(offered));
      }
    });
  }

  it("keeps the host off the RoboClaw's UART", () => {
    assert.match(onlyProblem(fileFor('pi-pico', 'packet', uart('D12', 'D13')), 'host.uart.tx'), /Use D4, D8 or D20/);
    assert.equal(configFor('esp32', 'packet', uart('D18', 'D19')).host.uart!.device, 'Serial3');
    assert.equal(configFor('espruino-pico', 'packet', uart('B6', 'B7')).host.uart!.device, 'Serial1');
    const three = fileFor('esp32', 'packet', { ...uart('D18', 'D19'), outputs: { serial: { tx: 'D4' } } });
    assert.match(onlyProblem(three, 'host.uart'), /needs 3 UARTs/);
  });

  it('gives a send-only UART a receive pin that nothing else uses', () => {
    const withSelect = (select: string[]) => fileFor('pi-pico', 'serial', { outputs: { serial: { select } } });
    assert.equal(resolveConfig(withSelect(['D1'])).config.outputs.serial!.spareRx, 'D13');
    assert.match(onlyProblem(withSelect(['D1', 'D13', 'D17']), 'outputs.serial.spareRx'), /Free D1, D13 or D17/);
  });

  for (const board of BOARD_NAMES) {
    it(`lets the rig's outputs share S1 and S2 on ${board}, but not crossed`, () => {
      const { rc, packet } = rigConfig(board).outputs;
      assert.deepEqual([rc!.s1, rc!.s2], [packet!.tx, packet!.rx]);
      assert.throws(() => rigConfig(board, { outputs: { rc: { s1: rc!.s2, s2: rc!.s1 } } }), /already used/);
    });
  }
});

describe('rates and timeouts', () => {
  const packet = (settings: object, loopHz?: number) => ({ loopHz, outputs: { packet: settings } });

  for (const board of BOARD_NAMES) {
    for (const baud of [9600, 38400, 460800]) {
      it(`states the highest rate for eight units at ${baud} baud on ${board}`, () => {
        const file = (loopHz?: number) => fileFor(board, 'packet', packet({ baud, addresses: EIGHT }, loopHz));
        const statedHz = Number(/"loopHz" to (\d+) or less/.exec(rateObjection(file())!)![1]);
        assert.deepEqual([rateObjection(file(statedHz)), !!rateObjection(file(statedHz + 1))], [undefined, true]);
        const { linkTimeoutMs, unitTimeoutMs } = resolveConfig(file(statedHz)).config.outputs.packet!;
        assert.ok(linkTimeoutMs > (3 * 8 * 1000) / statedHz, 'the link rides out two lost replies');
        assert.ok(unitTimeoutMs > 3000 / statedHz && unitTimeoutMs % 100 === 0);
      });
    }
  }

  it("refuses a rate beyond the interpreter's only on the board that has been measured", () => {
    const file = (board: BoardName) => fileFor(board, 'packet', packet({ addresses: [128, 129, 130] }));
    assert.match(onlyProblem(file('pi-pico'), 'loopHz'), /32 Hz at most/);
    assert.match(checkReport(resolveConfig(file('esp32'))).warnings.join(), /has not been measured/);
  });

  it('has defaults that follow the board and the host', () => {
    const commandMs = (board: BoardName, host?: object) => configFor(board, 'packet', { host }).safety.commandTimeoutMs;
    const uart = { tx: 'D18', rx: 'D19' };
    const ros = { protocol: 'ros-arduino-bridge', uart };
    assert.deepEqual(
      [commandMs('pi-pico'), commandMs('esp32'), commandMs('esp32', { uart }), commandMs('esp32', ros)],
      [250, 500, 250, 2000],
    );
    assert.equal(configFor('esp32', 'packet', { host: ros }).host.uart!.baud, 57600);
    assert.equal(configFor('esp32', 'packet').outputs.packet!.linkTimeoutMs, 600);
  });

  const cases: [BoardName, Mode, object, string, RegExp][] = [
    ['pi-pico', 'packet', packet({ baud: 9600 }), 'outputs.packet.baud', /20 or less, or use 38400 baud/],
    [
      'pi-pico',
      'serial',
      { outputs: { serial: { select: ['D6'], selectGuardMs: 50 } } },
      'outputs.serial.baud',
      /7 or less\.$/,
    ],
    ['esp32', 'rc', { loopHz: 20 }, 'loopHz', /one RC pulse on each tick.*40 to 60/],
    ['esp32', 'rc', { loopHz: 100 }, 'loopHz', /one RC pulse on each tick/],
    ['pi-pico', 'packet', packet({ unitTimeoutMs: 100 }, 10), 'outputs.packet.unitTimeoutMs', /Use 300 or more/],
    ['pi-pico', 'packet', packet({ unitTimeoutMs: 250 }), 'outputs.packet.unitTimeoutMs', /multiple of 100/],
    [
      'pi-pico',
      'packet',
      packet({ addresses: EIGHT, linkTimeoutMs: 400 }, 10),
      'outputs.packet.linkTimeoutMs',
      /once in 800 ms/,
    ],
    ['esp32', 'rc', { safety: { commandTimeoutMs: 100 } }, 'safety.commandTimeoutMs', /100 ms late/],
    ['esp32', 'rc', { safety: { heartbeat: { pin: 'D4', timeoutMs: 30 } } }, 'safety.heartbeat.timeoutMs', /Use 60/],
  ];
  for (const [board, mode, overrides, key, expected] of cases) {
    it(`refuses ${JSON.stringify(overrides)} on ${board}`, () => {
      assert.match(onlyProblem(fileFor(board, mode, overrides), key), expected);
    });
  }
});

describe('other rules', () => {
  const program = 'test/config/support.ts';
  const drive = { wheelDiameterM: 0.1, trackWidthM: 0.3 };
  const cases: [Mode, object, string, RegExp][] = [
    ['rc', { board: 'Pi Pico' }, 'board', /Did you mean "pi-pico"/],
    ['rc', { mode: 'packet' }, 'outputs.packet', /set "mode" to "rc"/],
    ['rc', { mode: undefined, outputs: { serial: { tx: 'D0' } } }, 'mode', /several outputs/],
    ['rc', { outputs: { rc: undefined } }, 'outputs', /no output/],
    ['rc', { outputs: { rc: { s2: undefined } } }, 'outputs.rc.s2', /missing/],
    ['rc', { outputs: { rc: { s2: undefined, S2: 'D3' } } }, 'outputs.rc.S2', /Did you mean "s2"/],
    ['rc', { outputs: { rc: { exponential: true } } }, 'outputs.rc.exponential', /unpublished/],
    ['rc', { outputs: { rc: { profile: 'mcu', spanUs: 500 } } }, 'outputs.rc.spanUs', /480 or less/],
    ['rc', { outputs: { rc: { flip: 'D6' } }, safety: { stopInput: 'S3' } }, 'safety.stopInput', /flip/],
    ['rc', { safety: { stopLine: undefined, heartbeat: { pin: 'D6' } } }, 'safety.stopLine', /heartbeat/],
    ['analog', { safety: { stopLine: undefined } }, 'safety.stopLine', /full reverse.*allowNoStopLine/],
    ['analog', { safety: { stopLine: true } }, 'safety.stopLine', /Use a pin/],
    [
      'analog',
      { outputs: { analog: { switchPin: 'D6' } }, safety: { stopLine: undefined, allowNoStopLine: true } },
      'safety.stopLine',
      /analog switch/,
    ],
    ['packet', { outputs: { packet: { addresses: [128, '0x80'] } } }, 'outputs.packet.addresses[1]', /twice/],
    ['packet', { outputs: { packet: { addresses: ['0x88'] } } }, 'outputs.packet.addresses[0]', /128 to 135/],
    [
      'packet',
      { outputs: { packet: { addresses: [128, 129] }, serial: { tx: 'D0', select: ['D1'] } } },
      'outputs.serial.select[0]',
      /every unit's S2/,
    ],
    ['packet', { loopHz: '50' }, 'loopHz', /Leave out the quotes/],
    ['packet', { motors: [{}, {}, {}] }, 'motors[2]', /3 motors/],
    ['packet', { motors: [{ softLimits: { minCounts: 5, maxCounts: 0 } }] }, 'motors[0].softLimits', /not below/],
    ['rc', { motors: [{ softLimits: { minCounts: 0, maxCounts: 5 } }] }, 'motors[0].softLimits', /packet mode/],
    ['packet', { drive }, 'drive.countsPerRev', /metres/],
    ['rc', { drive, motors: [{ side: 'none' }] }, 'motors', /left wheels/],
    ['packet', { unit: { mainBattery: { minVolts: 14, maxVolts: 10 } } }, 'unit.mainBattery', /not below/],
    ['packet', { program: 'absent.ts' }, 'program', /no file "absent.ts"/],
    ['packet', { host: { protocol: 'none' } }, 'program', /nothing can command/],
    ['packet', { program, host: { protocol: 'none' } }, 'start.trigger', /Nothing can start/],
    ['packet', { program, start: { trigger: 'button' } }, 'start.button', /no pin/],
    ['packet', { host: { protocol: 'ros-arduino-bridge', requireChecksum: true } }, 'host.requireChecksum', /native/],
  ];
  for (const [mode, overrides, key, expected] of cases) {
    it(`refuses ${JSON.stringify(overrides)}`, () => {
      assert.match(onlyProblem(fileFor('pi-pico', mode, overrides), key), expected);
    });
  }

  it('turns guards on in packet mode, and each off on request', () => {
    assert.deepEqual(configFor('pi-pico', 'rc').guards, {});
    assert.deepEqual(configFor('pi-pico', 'packet', { guards: { runaway: false, stall: { currentA: 2 } } }).guards, {
      stall: { currentA: 2, afterMs: 1000 },
      lowBattery: { afterMs: 2000 },
      overTemperature: { celsius: 85 },
    });
  });

  it("gives the manual's mode and option numbers", () => {
    const numbers = (mode: Mode, settings: object, unit = 0) =>
      Object.values(unitMode(configFor('pi-pico', mode, { outputs: { [mode]: settings } }), mode, unit));
    assert.deepEqual(numbers('rc', {}), [1, 1, false]);
    assert.deepEqual(numbers('rc', { mixed: true, profile: 'mcu', flip: 'D6', flipBy: 'pulse' }), [2, 7, false]);
    assert.deepEqual(numbers('analog', { mixed: true }), [4, 3, false]);
    assert.deepEqual(numbers('serial', { baud: 9600 }), [5, 2, false]);
    assert.deepEqual(numbers('serial', { select: ['D6'] }), [6, 4, false]);
    assert.deepEqual(numbers('packet', { addresses: [128, 135] }, 1), [14, 6, true]);
    assert.throws(() => numbers('packet', {}, 1), /no unit 2/);
  });

  it('answers any values at any keys with a full report or a list of problems', () => {
    const key = fc.constantFrom(...schemaKeys().map(({ path }) => path.join('.')));
    const likely = fc.constantFrom<unknown>(
      undefined,
      true,
      1,
      25,
      100,
      2400,
      'D4',
      'A2',
      'constructor',
      {},
      [],
      [{}],
      [null],
    );
    const edits = fc.array(fc.tuple(key, fc.oneof(likely, likely, fc.jsonValue({ maxDepth: 1 }))), { maxLength: 4 });
    const property = fc.property(fc.constantFrom(...BOARD_NAMES), edits, (board, changes) => {
      const file = changes.reduce((tree, [path, value]) => set(tree, path, structuredClone(value)), rigFile(board));
      try {
        assert.doesNotMatch(formatReport(checkReport(resolveConfig(file)), 'robot.json'), /NaN|undefined|Infinity/);
      } catch (error) {
        if (!(error instanceof ConfigError)) throw error;
        for (const { remedy } of error.problems) assert.doesNotMatch(remedy, /^$|NaN|undefined|Infinity/);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 2000 });
  });
});
