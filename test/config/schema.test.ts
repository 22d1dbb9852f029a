import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { resolveConfig } from '../../src/config/load.js';
import { keyName } from '../../src/config/problems.js';
import { allowedValues, SCHEMA, schemaKeys } from '../../src/config/schema.js';
import { stopTimes } from '../../src/config/stop-times.js';
import { MODES } from '../../src/config/unit-mode.js';
import { configFor, rigConfig } from '../support/configs.js';
import { BOARD_NAMES } from './support.js';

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

describe('robot.schema.json', () => {
  it('is a valid schema with a description for every key', () => {
    assert.equal(new Ajv().validateSchema(SCHEMA), true);
    assert.deepEqual(
      schemaKeys().filter(({ node }) => !node.description),
      [],
    );
  });

  it('states the defaults that loading fills in', () => {
    const positionPid = { p: 1, i: 0, d: 0 };
    const config = rigConfig('pi-pico', { outputs: { serial: { select: undefined } }, motors: [{ positionPid }] });
    for (const { path, node } of schemaKeys()) {
      if (node.default === undefined || ['version', 'exponential', 'rig'].includes(String(path.at(-1)))) continue;
      assert.deepEqual(
        path.reduce((tree: any, step) => tree[step], config),
        node.default,
        keyName(path),
      );
    }
  });
});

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
});
