import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { compile } from '../../src/build/compile.js';
import { wireTable } from '../../src/build/wire-table.js';
import { typesOf, type AnyCommand } from '../../src/protocol/command.js';
import * as commands from '../../src/protocol/commands/index.js';
import { formatVersion } from '../../src/protocol/version.js';
import { runOnPico } from '../../src/sim/pico/run-script.js';
import { onPico } from '../support/engines.js';
import { rangeOf, sampleArgs } from './samples.js';
import { transcribe } from './transcript.js';

const ENTRY = fileURLToPath(new URL('entry.ts', import.meta.url));
const TABLE = commands as Record<string, AnyCommand>;
type Case = [firmware: string, name: string, args: unknown, raw: number[]];

const bundle = (text: string) => compile({ entry: ENTRY, replacements: { [ENTRY]: text } });

/** Each layout once, with raw fields at alternate ends of their range. */
function casesOf(name: string): Case[] {
  const command = TABLE[name];
  return command.layouts.map(({ era, fields }) => {
    const raw = typesOf(command.query ?? fields).map((type, index) => rangeOf(type)[(index + command.code) % 2]);
    return [formatVersion(Math.max(40120, era.from)), name, sampleArgs(command, fields), raw];
  });
}

const REFUSALS: Case[] = [
  ['4.1.34', 'driveM1Duty', { duty: 1.5 }, [32768]],
  ['4.1.34', 'driveM1Duty', { duty: '0' }, [0.5]],
  ['4.1.34', 'driveM1Speed', {}, [2 ** 31]],
  ['4.1.34', 'driveM1SpeedRamped', { accelCps2: -1, speedCps: 0 }, [-1, 0]],
  ['4.1.34', 'driveM1SpeedRamped', { accelCps2: 2 ** 32, speedCps: 0 }, [2 ** 32, 0]],
  ['4.1.34', 'setPinFunctions', { s3: 'toString' }, [1e20, 0, 0]],
  ['4.1.34', 'setConfig', { config: { mode: 'rc', baud: 9600 } }, []],
  ['4.1.16', 'setSerialTimeout', { timeoutS: 1 }, [1]],
];

describe('the protocol in a bundle', () => {
  it('brings only the commands that are used, and no help text', async () => {
    const { source } = await bundle(
      `import { readCurrents } from '../../src/protocol/index.js'; console.log(readCurrents);`,
    );
    assert.match(source, /m1Amps/);
    assert.ok(source.length < 500, source);
  });
});

onPico('the protocol on Espruino', () => {
  it('gives the same bytes and results as in Node, for every layout', async () => {
    const all = [...Object.keys(TABLE).flatMap(casesOf), ...REFUSALS];
    for (let start = 0; start < all.length; start += 50) {
      const cases = all.slice(start, start + 50);
      const expected: string[] = [];
      await new Promise<void>((resolve) =>
        transcribe(
          wireTable(),
          cases.map(([firmware, name, args, raw]) => [firmware, TABLE[name], args, raw]),
          (line) => (line === 'end' ? resolve() : expected.push(line)),
        ),
      );
      const list = cases.map(
        ([firmware, name, args, raw]) => `['${firmware}', api.${name}, ${JSON.stringify(args)}, [${raw}]]`,
      );
      const { bytes } = await bundle(`
        import * as api from '../../src/protocol/index.js';
        import { transcribe } from './transcript.js';
        transcribe(${JSON.stringify(wireTable())}, [${list}], (line: string) => console.log(line));`);
      const printed = runOnPico(bytes, { until: '\nend', limitMs: 30_000 });
      assert.deepEqual(printed.split('\r\n').slice(0, expected.length), expected);
    }
  });
});
