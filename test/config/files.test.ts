import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { loadConfig } from '../../src/config/load.js';
import { ConfigError } from '../../src/config/problems.js';
import { MAX_BYTES } from '../../src/config/read-file.js';
import { refusal, scratchFiles } from './support.js';

const FIXTURE = 'test/fixtures/configs/pico-packet.json';
const text = readFileSync(FIXTURE, 'utf8');

describe('config files', () => {
  const save = scratchFiles();

  for (const mode of ['rc', 'analog', 'serial', 'packet']) {
    it(`accepts the ${mode} fixture as it is`, () => {
      assert.equal(loadConfig(`test/fixtures/configs/pico-${mode}.json`).config.mode, mode);
    });
  }

  const reversed = (_: string, value: any) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
  const sameMeaning: Record<string, string | Buffer> = {
    'a byte-order mark': `\ufeff${text}`,
    'UTF-16LE': Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16BE': Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'UTF-16 without a mark': Buffer.from(text, 'utf16le'),
    CRLF: text.replaceAll('\n', '\r\n'),
    'comments ended by CR alone': `// robot\n${text}`.replaceAll('\n', '\r'),
    'a Latin-1 comment': Buffer.from(`/* 250 µs */${text}`, 'latin1'),
    'trailing commas': text.replace('[128]', '[128,]').replace('"native" }', '"native", },'),
    'no-break spaces': text.replaceAll('  ', '\u00a0\u00a0'),
    'other pin spellings': text
      .replace('"D0"', '"GP0"')
      .replace('"D1"', '1')
      .replace('D10', 'gpio10')
      .replace('D11', 'd11'),
    'a hexadecimal address': text.replace('128', '"0x80"'),
    'keys in another order': JSON.stringify(JSON.parse(text), reversed),
    'a version and a schema': text.replace('{', '{ "$schema": "x.json", "version": 1,'),
  };
  for (const [name, content] of Object.entries(sameMeaning)) {
    it(`gives the same config, byte for byte, with ${name}`, () => {
      assert.equal(JSON.stringify(loadConfig(save(content)).config), JSON.stringify(loadConfig(FIXTURE).config));
    });
  }

  const refused: [string, string | Buffer, RegExp, number?][] = [
    ['an empty file', '// nothing\n', /empty/],
    ['a missing comma', text.replace('"packet",', '"packet"'), /comma is missing/, 4],
    ['a bare hexadecimal number', text.replace('128', '0x80'), /Write "0x80"/, 5],
    ['curly quotes', text.replace('"mode"', '“mode”'), /straight double quotes/, 3],
    ['a key given twice', text.replace('"host"', '"loopHz": 20, "host"'), /also given on line 4/, 8],
    ['a number too large to hold', text.replace('0.3', '1e999'), /Infinity/, 7],
    ['a legacy code page in a value', Buffer.from(text.replace('{', '{"$schema":"é",'), 'latin1'), /UTF-8/, 1],
    ['a later version', '{ "version": 2, "wings": 4 }', /version 2.*Update/, 1],
    ['a list', '[]', /Use an object/, 1],
    ['__proto__', text.replace('{', '{"__proto__": {"rig": true},'), /unknown/, 1],
    ['too many bytes', text.padEnd(MAX_BYTES + 1), /64 kB/],
    ['deep nesting', '['.repeat(50_000), /16 levels/, 1],
    ['deep nesting with stray closers', '[}'.repeat(25_000), /16 levels/, 1],
  ];
  for (const [name, content, expected, line] of refused) {
    it(`refuses ${name}, with one problem`, () => {
      const [problem, ...rest] = refusal(() => loadConfig(save(content)));
      assert.match(`${problem.cause} ${problem.remedy}`, expected);
      assert.deepEqual([problem.line, rest], [line, []]);
    });
  }

  it('accepts a file of exactly the size limit', () => {
    assert.equal(loadConfig(save(text.padEnd(MAX_BYTES))).config.loopHz, 50);
  });

  it('names a missing file and a folder', () => {
    assert.throws(() => loadConfig('no-such.json'), /no-such.json: There is no such file/);
    assert.throws(() => loadConfig('test'), /folder/);
  });

  it('lists problems of every kind at once, in the order of their lines', () => {
    const path = save(`{
      "board": "esp32",
      "outputs": { "packet": {
        "tx": "GPIO1",
        "rx": "D16",
        "baud": 9600,
        "adresses": [128] } },
      "safety": { "stopLine": "D16",
        "maxMissedTicks": 0 },
      "button": "D22"
    }`);
    const problems = refusal(() => loadConfig(path));
    assert.deepEqual(
      problems.map(({ line, key }) => `${line} ${key}`),
      [
        '4 outputs.packet.tx',
        '6 outputs.packet.baud',
        '7 outputs.packet.adresses',
        '8 safety.stopLine',
        '9 safety.maxMissedTicks',
        '10 button',
      ],
    );
    assert.equal(problems[2].remedy, 'Did you mean "addresses"?');
    assert.equal(problems[5].remedy, 'Move it to safety.button or start.button.');
  });

  it('keeps terminal escapes in keys and values out of its messages', () => {
    const path = save(text.replace('"D0"', '"\\u001b[2J\\u009b"').replace('"loopHz"', '"\\u001b[2J"'));
    assert.throws(
      () => loadConfig(path),
      (error: Error) => /u001b/.test(error.message) && !/[^\P{C}\n]/u.test(error.message),
    );
  });

  it('finds the program beside the config, with either kind of slash', () => {
    const program = save('', 'main.ts');
    const { config } = loadConfig(save(text.replace('{', '{ "program": ".\\\\main.ts",')));
    assert.deepEqual([config.program, config.start.trigger], [program, 'host']);
    assert.notEqual(dirname(program), process.cwd());
  });

  it('answers any damaged file with a config or a list of problems', () => {
    const junk = fc.string({ unit: fc.constantFrom(...'{}[]",:/*\\0 \n-e'), maxLength: 4 });
    const property = fc.property(fc.nat(text.length), fc.nat(12), junk, (at, cut, inserted) => {
      try {
        assert.ok(loadConfig(save(text.slice(0, at) + inserted + text.slice(at + cut))).config.motors.length);
      } catch (error) {
        if (!(error instanceof ConfigError && error.problems.length)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
