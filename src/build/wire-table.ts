import type { WireType } from '../protocol/bytes.js';
import { ALWAYS_PROBE, tableKey, TYPE_BASE, VERSION_STEPS } from '../protocol/raw.js';
import { wireLayouts, type WireLayout } from '../protocol/table.js';

function typeText(types: WireType[]): string {
  return String.fromCharCode(...types.map((type) => TYPE_BASE + type));
}

function row({ command, layout: { era }, request, reply }: WireLayout): string {
  const [from, until] = [era.from, era.until].map((version) => VERSION_STEPS.indexOf(version));
  if (from < 0 || until < 0) throw new Error(`Command ${command.code} changes at a version that VERSION_STEPS lacks`);
  return [
    tableKey(command.code),
    (from * VERSION_STEPS.length + until).toString(36),
    (command.flags | (era.probe?.always ? ALWAYS_PROBE : 0)).toString(36),
    typeText(request),
    reply ? `>${typeText(reply)}` : '',
    era.probe ? `?${era.probe.read}` : '',
  ].join('');
}

/**
 * The command table as one ASCII string, for src/protocol/raw.ts. Each layout is a row: a space; the command plus 36,
 * its span of versions and its flags, in base 36; the request's types; for a read, `>` and the reply's; and `?` with
 * the number of the read that probes it. A command's rows are in the order of that read's variants.
 */
export function wireTable(): string {
  const variant = (wire: WireLayout): number => wire.layout.era.variant ?? 0;
  const codes = Array.from({ length: 256 }, (_, code) => code);
  const rows = codes.flatMap((code) =>
    wireLayouts(code)
      .sort((a, b) => variant(a) - variant(b))
      .map(row),
  );
  return `${rows.join('')} `;
}
