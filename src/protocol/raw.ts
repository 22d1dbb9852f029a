// Any command as raw wire integers, in little code. `table` is made by src/build/wire-table.ts, which has its format.
import { byteLength, pack, unpack, type WireType } from './bytes.js';
import { BUFFERED } from './flags.js';
import { probe, type UnitState } from './probe.js';
import { ACK, TEXT, type Transport } from './transport.js';
import { isUndocumented, NEVER, V4_1_17, V4_1_29, V4_2, V4_3 } from './version.js';

/** The versions at which a layout can begin or end. */
export const VERSION_STEPS = [0, V4_1_17, V4_1_29, V4_2, V4_3, NEVER];
/** Stored beside a command's flags: probe on every version, not only on 4.2. */
export const ALWAYS_PROBE = 16;
/** A wire type is stored as the character of this code plus the type. */
export const TYPE_BASE = 52;

interface Row {
  flags: number;
  request: WireType[];
  reply?: WireType[];
  probe: number;
}

export function tableKey(command: number): string {
  return ' ' + (command + 36).toString(36);
}

function parseTypes(text: string): WireType[] {
  return text ? text.split('').map((char) => char.charCodeAt(0) - TYPE_BASE) : [];
}

function findRows(table: string, version: number, command: number): Row[] {
  const rows: Row[] = [];
  const key = tableKey(command);
  // Keys are two characters long, so a number that is no command must not match the start of one.
  let at = command === (command & 255) ? 0 : -1;
  while (at >= 0 && (at = table.indexOf(key, at)) >= 0) {
    const era = parseInt(table[at + 3], 36);
    const flags = parseInt(table[at + 4], 36);
    const parts = table.substring(at + 5, (at = table.indexOf(' ', at + 1))).split('?');
    const types = parts[0].split('>');
    if (version >= VERSION_STEPS[Math.floor(era / 6)] && version < VERSION_STEPS[era % 6]) {
      const reply = types.length > 1 ? parseTypes(types[1]) : undefined;
      rows.push({ flags, request: parseTypes(types[0]), reply, probe: parts[1] ? +parts[1] : 0 });
    }
  }
  return rows;
}

/** The command's flags from flags.ts. Where 4.2 may have either of two meanings, those of both. 0 if it is lacking. */
export function commandFlags(table: string, version: number, command: number): number {
  return findRows(table, version, command).reduce((flags, row) => flags | row.flags, 0) & (ALWAYS_PROBE - 1);
}

/**
 * `done` gets `unsupported`, `bad-argument`, an error of the transport, or else the reply's fields: none for a write,
 * character codes for the version. It may be called before this returns.
 */
export function sendRaw(
  table: string,
  transport: Transport,
  unit: UnitState,
  command: number,
  fields: number[],
  done: (error: string | undefined, fields: number[]) => void,
): void {
  const rows = findRows(table, unit.version, command);
  const send = (probeError: string | undefined, variant: number): void => {
    const row = rows[variant];
    const payload = row && pack(row.request, fields);
    if (!payload) return done(probeError || (row ? 'bad-argument' : 'unsupported'), []);
    const reply = row.reply;
    transport.request(
      command,
      payload,
      reply ? byteLength(reply) || TEXT : ACK,
      !(row.flags & BUFFERED),
      (error, data) => done(error, !error && reply && reply.length ? unpack(reply, data) : data),
    );
  };
  const first = rows[0];
  if (first && first.probe && (first.flags & ALWAYS_PROBE || isUndocumented(unit.version))) {
    const lengths = findRows(table, unit.version, first.probe).map((row) => byteLength(row.reply as WireType[]));
    probe(transport, unit, first.probe, lengths, send);
  } else send(undefined, 0);
}
