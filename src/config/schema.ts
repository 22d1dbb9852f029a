import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import type { ErrorObject } from 'ajv';
import { PACKAGE_ROOT } from '../package-root.js';
import { keyName, nearest, oneOf, quote } from './problems.js';
import type { Finding, Path } from './problems.js';

/** The part of JSON Schema that the package's schemas use. */
export interface SchemaNode {
  description?: string;
  type?: string | string[];
  properties?: Record<string, SchemaNode>;
  required?: string[];
  items?: SchemaNode;
  enum?: (string | number)[];
  minimum?: number;
  exclusiveMinimum?: number;
  maximum?: number;
  multipleOf?: number;
  minItems?: number;
  maxItems?: number;
  default?: unknown;
  examples?: unknown[];
}

export function readSchema(name: string): SchemaNode {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, name), 'utf8')) as SchemaNode;
}

export const SCHEMA = readSchema('robot.schema.json');

// A test checks the schemas themselves, which saves doing so at each start.
const ajv = new Ajv({
  allErrors: true,
  verbose: true,
  allowUnionTypes: true,
  meta: false,
  validateSchema: false,
  code: { optimize: false },
});

/** Every key of the format, with 0 standing for any item of a list. */
export function schemaKeys(node: SchemaNode = SCHEMA, path: Path = []): { path: Path; node: SchemaNode }[] {
  if (node.items) return schemaKeys(node.items, [...path, 0]);
  return Object.entries(node.properties ?? {}).flatMap(([key, child]) => [
    { path: [...path, key], node: child },
    ...schemaKeys(child, [...path, key]),
  ]);
}

/** What a key takes, in words. */
export function allowedValues(node: SchemaNode): string {
  if (node.enum) return oneOf(node.enum.map(quote));
  const types = [node.type].flat();
  if (types.includes('array')) {
    if (node.minItems === node.maxItems) return `a list of ${node.maxItems}`;
    return `a list of ${node.minItems ? `${node.minItems} to` : 'up to'} ${node.maxItems}`;
  }
  if (types.includes('null')) return 'true, false, a number or null';
  if (types.includes('object')) return types.includes('boolean') ? 'an object, true or false' : 'an object';
  if (types.includes('boolean')) return 'true or false';
  if (node.maximum === undefined) {
    const kind = types.includes('integer') ? 'a pin' : 'text';
    return node.examples ? `${kind}, such as ${quote(node.examples[0])}` : kind;
  }
  const whole = node.multipleOf ? `a multiple of ${node.multipleOf}` : 'a whole number';
  const from = node.minimum === undefined ? `above ${node.exclusiveMinimum}, up` : `from ${node.minimum}`;
  const hex = types.includes('string') ? `, or text such as ${quote(node.examples?.[0])}` : '';
  return `${types.includes('integer') ? whole : 'a number'} ${from} to ${node.maximum}${hex}`;
}

function unknownKey(parent: Path, key: string, node: SchemaNode, schema: SchemaNode): Finding {
  const known = Object.keys(node.properties ?? {});
  const elsewhere = schemaKeys(schema).filter(({ path }) => path.at(-1) === key);
  const guess = nearest(key, known);
  let remedy = `Remove it. The keys here are ${known.join(', ')}.`;
  if (guess) remedy = `Did you mean "${guess}"?`;
  else if (elsewhere.length) remedy = `Move it to ${oneOf(elsewhere.map(({ path }) => keyName(path)))}.`;
  else if (/^(\/\/|#|_?comment)/.test(key)) remedy = 'Remove it. Comments can be written after //.';
  return { path: [...parent, key], cause: 'This key is unknown.', remedy };
}

function explain(error: ErrorObject, schema: SchemaNode): Finding {
  const node = error.parentSchema as SchemaNode;
  const steps = error.instancePath.split('/').slice(1);
  const path = steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step));
  if (error.keyword === 'additionalProperties')
    return unknownKey(path, error.params.additionalProperty as string, node, schema);
  if (error.keyword === 'required') {
    const key = error.params.missingProperty as string;
    const remedy = `Add "${key}": ${allowedValues(node.properties![key])}.`;
    return { path: [...path, key], cause: 'This key is missing.', remedy };
  }
  const { data } = error;
  let remedy = `Use ${allowedValues(node)}.`;
  if (typeof data === 'string') {
    const guess = nearest(data, node.enum?.filter((choice) => typeof choice === 'string') ?? []);
    if (guess) remedy = `Did you mean "${guess}"? ${remedy}`;
    else if (node.type !== 'string' && /^(-?[\d.]+|true|false)$/.test(data)) remedy += ' Leave out the quotes.';
  }
  if (data === null && node.default !== undefined) remedy += ' For the default, leave the key out.';
  const shown = Array.isArray(data) ? `A list of ${data.length}` : quote(data);
  const outOfRange = /imum$/.test(error.keyword);
  return { path, cause: `${shown} is ${outOfRange ? 'out of range' : 'not allowed here'}.`, remedy };
}

/** Unknown and missing keys, wrong types and values out of range: one finding for each key. */
export function schemaFindings(value: unknown, schema: SchemaNode = SCHEMA): Finding[] {
  const validate = ajv.compile(schema);
  validate(value);
  const all = (validate.errors ?? []).map((error) => explain(error, schema));
  const findings = [...new Map(all.map((each) => [JSON.stringify(each.path), each])).values()];
  // A misspelt key is one problem, not an unknown key and a missing one.
  const guessed = new Set(findings.map(({ path, remedy }) => `${keyName(path.slice(0, -1))} ${remedy}`));
  return findings.filter(({ path }) => !guessed.has(`${keyName(path.slice(0, -1))} Did you mean "${path.at(-1)}"?`));
}
