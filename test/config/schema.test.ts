import assert from 'node:assert/strict';
import { Ajv } from 'ajv';
import { keyName } from '../../src/config/problems.js';
import { SCHEMA, schemaKeys } from '../../src/config/schema.js';
import { rigConfig } from '../support/configs.js';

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
