import { byteLength } from '../protocol/bytes.js';
import { ALWAYS_PROBE, INDEX_LENGTH, LENGTH_BASE, VERSION_STEPS } from '../protocol/raw.js';
import { wireLayouts, type WireLayout } from '../protocol/table.js';
import { TEXT } from '../protocol/transport.js';

function withLength(text: string): string {
  return String.fromCharCode(LENGTH_BASE + text.length) + text;
}

function row({ command, layout: { era }, request, reply }: WireLayout): string {
  const steps = [era.from, era.until].map((version) => VERSION_STEPS.indexOf(version));
  if (steps.includes(-1)) throw new Error(`Command ${command.code} changes at a version that VERSION_STEPS lacks`);
  const flags = command.flags | (era.probe?.always ? ALWAYS_PROBE : 0);
  const replyBytes = reply && (byteLength(reply) || TEXT);
  const parts = [flags.toString(36) + steps.join(''), request.join(''), reply?.join(''), replyBytes, era.probe?.read];
  return parts.join().replace(/(,.*?),*$/, '$1');
}

function entry(code: number): string {
  const variant = (wire: WireLayout): number => wire.layout.era.variant ?? 0;
  const rows = wireLayouts(code).sort((a, b) => variant(a) - variant(b));
  return withLength(rows.map(row).join(' '));
}

/**
 * The command table as one ASCII string, for src/protocol/raw.ts.
 *
 * It starts with an index: for each number, where its entry lies, as two digits in base 36. An entry is its length and
 * then a row for each layout, with spaces between, in the order of the probe's variants. A row has these parts,
 * with commas between: the flags in base 36 with the first and last version step; the request's types; the reply's
 * types; the reply's length; and the number of the read that probes it.
 */
export function wireTable(): string {
  let index = '';
  let entries = withLength('');
  for (let code = 0; code < 256; code++) {
    const text = entry(code);
    if (!entries.includes(text)) entries += text;
    index += entries.indexOf(text).toString(36).padStart(2, '0');
  }
  if (index.length !== INDEX_LENGTH) throw new Error('The wire table has outgrown its index');
  return index + entries;
}
