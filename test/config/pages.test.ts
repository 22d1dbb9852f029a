import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { resolveConfig } from '../../src/config/load.js';
import { keyName } from '../../src/config/problems.js';
import { checkReport, formatReport } from '../../src/config/report.js';
import { allowedValues, schemaKeys } from '../../src/config/schema.js';
import { stopTimes } from '../../src/config/stop-times.js';
import type { Mode } from '../../src/config/types.js';
import { MODES } from '../../src/config/unit-mode.js';
import { configFor, fileFor } from '../support/configs.js';
import { BOARD_NAMES, rateObjection } from './support.js';

const ADDRESSES = [128, 129, 130, 131, 132, 133, 134, 135];
const SELECT_PINS = {
  'pi-pico': ['D2', 'D3', 'D4', 'D5', 'D6', 'D7', 'D8', 'D9'],
  'espruino-pico': ['A0', 'A1', 'A4', 'A5', 'A6', 'A7', 'A8', 'B1'],
  esp32: ['D4', 'D13', 'D18', 'D19', 'D21', 'D25', 'D26', 'D27'],
};

function tableRows(page: string): string[][] {
  const lines = readFileSync(page, 'utf8')
    .split('\n')
    .filter((line) => line.startsWith('| '));
  return lines.map((line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

describe('config pages', () => {
  it('list exactly the keys of the schema, with its values, defaults and descriptions', () => {
    const expected = schemaKeys().map(({ path, node }) => [
      `\`${keyName(path).replaceAll('[0]', '[]')}\``,
      allowedValues(node),
      node.default === undefined ? '' : `\`${JSON.stringify(node.default)}\``,
      node.description,
    ]);
    const listed = tableRows('docs/config.md')
      .filter((row) => row.length === 4 && row[0].startsWith('`'))
      .map(([key, values, fallback, text]) => [key, values, fallback.replace('required', ''), text]);
    assert.deepEqual(listed.sort(), expected.sort());
  });

  it('show only configs that load', () => {
    const pages = ['docs/config.md', 'docs/wiring.md'].map((page) => readFileSync(page, 'utf8')).join();
    const examples = [...pages.matchAll(/```json\n(.*?)```/gs)].map((match) => JSON.parse(match[1]));
    assert.ok(examples.length >= 2);
    for (const example of examples) assert.equal(resolveConfig(example).config.board, example.board);
  });

  it('give the stop times that check gives', () => {
    const rows = tableRows('docs/safety.md');
    for (const board of BOARD_NAMES) {
      for (const mode of MODES) {
        const times = Object.values(stopTimes(configFor(board, mode), mode));
        const listed = rows.find((row) => row[0] === `\`${board}\`` && row[1] === mode)!;
        assert.deepEqual(
          listed.slice(2).map((cell) => cell.replaceAll('*', '')),
          times.map(({ ms, rampStartMs }) => String(rampStartMs ?? ms ?? 'never')),
          `${board}, ${mode}`,
        );
      }
    }
  });

  it('give the loop rates that check gives, each of which is accepted and none higher', () => {
    const rows = tableRows('docs/config.md');
    for (const board of BOARD_NAMES) {
      for (const mode of ['packet', 'serial'] as const) {
        const rates = [1, 2, 4, 8].map((units) => {
          const select = units > 1 ? SELECT_PINS[board].slice(0, units) : [];
          const output = mode === 'serial' ? { select } : { addresses: ADDRESSES.slice(0, units) };
          const at = (loopHz: number) => fileFor(board, mode, { loopHz, outputs: { [mode]: output } });
          const { highestLoopHz } = checkReport(resolveConfig(at(5)));
          assert.equal(rateObjection(at(highestLoopHz)), undefined);
          assert.match(rateObjection(at(highestLoopHz + 1))!, new RegExp(`to ${highestLoopHz}\\b`));
          return String(highestLoopHz);
        });
        const listed = rows.find((row) => row[0] === `\`${board}\`` && row[1] === mode)!;
        assert.deepEqual(listed.slice(2), rates, `${board}, ${mode}`);
      }
    }
  });
});

describe('what the safety page lists as not protected', () => {
  const noLine = { safety: { stopLine: undefined, allowNoStopLine: true } };
  const mcu = { outputs: { rc: { profile: 'mcu' } } };
  const pico = (mode: Mode, overrides?: object) => fileFor('pi-pico', mode, overrides);
  const esp32 = (mode: Mode, overrides?: object) => fileFor('esp32', mode, overrides);
  const heartbeat = { safety: { heartbeat: { pin: 'D4' } } };
  const openLoop = [pico('rc'), pico('analog'), pico('serial')];
  /** The start of a row, what `check` says of it, the configs that it says so for, and one with the remedy applied. */
  const rows: [string, RegExp, object[], object][] = [
    ['Standard serial, signal wire cut', /cut signal wire, nothing stops/, [pico('serial')], pico('packet')],
    ['RC with the `mcu` profile', /cut signal wire, nothing stops/, [pico('rc', mcu)], pico('rc')],
    [
      'ESP32 in analog',
      /After a hang.*3000 ms/,
      [esp32('analog'), esp32('serial'), esp32('rc', mcu)],
      esp32('analog', heartbeat),
    ],
    ['ESP32 in packet mode', /without a serial timeout/, [esp32('packet')], esp32('packet', heartbeat)],
    ['Packet mode without a stop line', /without a serial timeout/, [pico('packet', noLine)], pico('packet')],
    ['Analog without a stop line', /loses power.*full reverse/, [pico('analog', noLine)], pico('analog')],
    [
      'Standard serial or `mcu` RC without',
      /loses power, nothing stops/,
      [pico('serial', noLine), pico('rc', { ...mcu, ...noLine })],
      pico('serial'),
    ],
    ['RC, signal wire cut or mended', /mid-pulse/, [pico('rc'), pico('rc', mcu)], pico('packet')],
    ['RC with `failsafe`', /as its centre/, [pico('rc')], pico('rc', mcu)],
    ['Analog, wire cut between', /input floats/, [pico('analog')], pico('rc')],
    ["Analog, the network's", /level shifts/, [pico('analog')], pico('rc')],
    ['Stop line cut', /cut stop line reads as run/, [pico('packet'), ...openLoop], pico('packet', noLine)],
    ['S3 not set up', /S3 is not set up/, openLoop, pico('packet')],
    ['Reversed encoder', /no guard acts/, openLoop, pico('packet')],
    [
      'ESP32 on Espruino 2v29',
      /a second late/,
      [esp32('rc')],
      esp32('rc', { host: { uart: { tx: 'D17', rx: 'D16' } } }),
    ],
  ];
  const said = (file: object): string => {
    const report = checkReport(resolveConfig(file));
    return [formatReport(report, 'robot.json'), ...report.warnings].join('\n');
  };

  it('has a case here for each row', () => {
    const table = tableRows('docs/safety.md');
    const listed = table.slice(table.findIndex(([first]) => first === 'Combination') + 2);
    assert.deepEqual(
      listed.map(([first], index) => first.slice(0, rows[index]?.[0].length)),
      rows.map(([start]) => start),
    );
  });

  for (const [start, words, exposed, spared] of rows) {
    it(`is warned of by check where it applies: ${start}`, () => {
      for (const file of exposed) assert.match(said(file), words);
      assert.doesNotMatch(said(spared), words);
    });
  }
});
