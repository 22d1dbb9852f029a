import { ALWAYS_PROBE, CHAR_BASE, INDEX_LENGTH, VERSION_STEPS } from '../protocol/raw.js';
import { wireLayouts, type WireLayout } from '../protocol/table.js';

function chars(values: number[]): string {
  return String.fromCharCode(...values.map((value) => CHAR_BASE + value));
}

function row({ command, layout: { era }, request, reply }: WireLayout): string {
  const steps = [era.from, era.until].map((version) => VERSION_STEPS.indexOf(version));
  if (steps.includes(-1)) throw new Error(`Command ${command.code} changes at a version that VERSION_STEPS lacks`);
  const flags = command.flags | (era.probe?.always ? ALWAYS_PROBE : 0);
  return `${flags.toString(36)}${steps.join('')}${chars(request)}${reply ? `>${chars(reply)}` : ''}${era.probe ? `?${era.probe.read}` : ''}`;
}

function entry(code: number): string {
  const variant = (wire: WireLayout): number => wire.layout.era.variant ?? 0;
  const rows = wireLayouts(code).sort((a, b) => variant(a) - variant(b));
  const text = rows.map(row).join(' ');
  return chars([text.length]) + text;
}

/**
 * The command table as one ASCII string, for src/protocol/raw.ts.
 *
 * It starts with an index: for each number, where its entry lies, as two digits in base 36. An entry is its length and
 * then a row for each layout, with spaces between, in the order of the probe's variants. A row is the flags in base
 * 36; the first and last version step; the request's types; for a read, `>` and the reply's; and `?` with the number
 * of the read that probes it. The first entry is empty.
 */
export function wireTable(): string {
  let index = '';
  let entries = chars([0]);
  for (let code = 0; code < 256; code++) {
    const text = entry(code);
    if (!entries.includes(text)) entries += text;
    index += entries.indexOf(text).toString(36).padStart(2, '0');
  }
  if (index.length !== INDEX_LENGTH) throw new Error('The wire table has outgrown its index');
  return index + entries;
}
