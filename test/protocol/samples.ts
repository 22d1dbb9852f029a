import { typeName, type WireType } from '../../src/protocol/bytes.js';
import type { AnyCommand, Fields } from '../../src/protocol/command.js';
import type { Field } from '../../src/protocol/field.js';

function sample(name: string, field: Field, index: number): unknown {
  if (name === 'config') return { mode: 'packet', baud: 115200, address: 128 };
  if (name.endsWith('Idle')) return { brake: false, brakeTimeS: 1.5 };
  if (name === 'now') return true;
  if (name === 'mode') return ['use-in-rc-and-analog'];
  if (field.names) return Object.keys(field.names)[0];
  if (field.min === undefined || field.max === undefined) return undefined;
  if (name.endsWith('Volts') && field.max > 100) return name === 'minVolts' ? 7 : 30;
  const wanted = field.max > 200 ? 10 * (index + 1) : field.max / (index + 2);
  return field.max <= 0 ? -2 : Math.max(field.min, wanted);
}

/** Valid and harmless arguments for one layout of a command, each different from the others. */
export function sampleArgs(command: AnyCommand, fields: Fields): Record<string, unknown> {
  const entries = Object.entries(command.query ?? fields).map(([name, field], index) => [
    name,
    sample(name, field, index),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export function rangeOf(type: WireType): [lowest: number, highest: number] {
  const name = typeName(type);
  const span = 2 ** Number(name.slice(1));
  return name[0] === 's' ? [-span / 2, span / 2 - 1] : [0, span - 1];
}
