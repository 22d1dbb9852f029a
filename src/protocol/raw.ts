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
/** A wire type or a length is stored as the character of this code plus its value. */
export const CHAR_BASE = 52;
export const INDEX_LENGTH = 512;

/** An index, since Espruino's `indexOf` takes 200 ms to search a string this long. */
function rowsOf(table: string, version: number, command: number): string[] {
  const at = INDEX_LENGTH + (command === (command & 255) ? parseInt(table.substr(2 * command, 2), 36) : 0);
  return table
    .substr(at + 1, table.charCodeAt(at) - CHAR_BASE)
    .split(' ')
    .filter((row) => version >= VERSION_STEPS[+row[1]] && version < VERSION_STEPS[+row[2]]);
}

/** The request's types, and the reply's if it is a read. */
function typesOf(row: string): WireType[][] {
  const parts = row.substr(3).split('?')[0].split('>');
  return parts.map((part) => (part ? part.split('').map((char) => char.charCodeAt(0) - CHAR_BASE) : []));
}

/** The command's flags from flags.ts. Where 4.2 may have either of two meanings, those of both. 0 if it is lacking. */
export function commandFlags(table: string, version: number, command: number): number {
  return rowsOf(table, version, command).reduce((flags, row) => flags | parseInt(row[0], 36), 0) & (ALWAYS_PROBE - 1);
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
  const rows = rowsOf(table, unit.version, command);
  const send = (probeError: string | undefined, variant: number): void => {
    const row = rows[variant];
    if (!row) return done(probeError || 'unsupported', []);
    const types = typesOf(row);
    const payload = pack(types[0], fields);
    if (!payload) return done('bad-argument', []);
    const reply = types[1];
    const mayRetry = !(parseInt(row[0], 36) & BUFFERED);
    transport.request(command, payload, reply ? byteLength(reply) || TEXT : ACK, mayRetry, (error, data) =>
      done(error, !error && reply && reply.length ? unpack(reply, data) : data),
    );
  };
  const read = rows[0] && +rows[0].split('?')[1];
  if (read && (parseInt(rows[0][0], 36) & ALWAYS_PROBE || isUndocumented(unit.version))) {
    const lengths = rowsOf(table, unit.version, read).map((row) => byteLength(typesOf(row)[1]));
    probe(transport, unit, read, lengths, send);
  } else send(undefined, 0);
}
