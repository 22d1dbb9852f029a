// Any command as raw wire integers, in little code. `table` is made by src/build/wire-table.ts, which has its format.
import { pack, unpack } from './bytes.js';
import { BUFFERED } from './flags.js';
import { probe, type UnitState } from './probe.js';
import { ACK, type Transport } from './transport.js';
import { isUndocumented, NEVER, V4_1_17, V4_1_29, V4_2, V4_3 } from './version.js';

/** The versions at which a layout can begin or end. */
export const VERSION_STEPS = [0, V4_1_17, V4_1_29, V4_2, V4_3, NEVER];
/** Stored beside a command's flags: probe on every version, not only on 4.2. */
export const ALWAYS_PROBE = 16;
/** An entry's length is stored as the character of this code plus the length. */
export const LENGTH_BASE = 40;
export const INDEX_LENGTH = 512;

/** One layout. `head` is three digits: flags, first version step and last. The last parts may be missing. */
type Row = [head: string, request: string, reply?: string, replyBytes?: string, probe?: string];

// The caller looks at a command's flags and then sends it, so the latest look-up is kept.
let latestKey: number | undefined;
let latestRows: Row[];

/** By an index, since Espruino's `indexOf` takes 200 ms to search a string this long. */
function rowsOf(table: string, version: number, command: number): Row[] {
  if (command !== (command & 255)) return [];
  if (latestKey === version * 256 + command) return latestRows;
  latestKey = version * 256 + command;
  latestRows = [];
  const at = INDEX_LENGTH + parseInt(table.substr(2 * command, 2), 36);
  for (const row of table.substr(at + 1, table.charCodeAt(at) - LENGTH_BASE).split(' ')) {
    if (version >= VERSION_STEPS[+row[1]] && version < VERSION_STEPS[+row[2]]) latestRows.push(row.split(',') as Row);
  }
  return latestRows;
}

/** The command's flags from flags.ts. Where 4.2 may have either of two meanings, those of both. 0 if it is lacking. */
export function commandFlags(table: string, version: number, command: number): number {
  let flags = 0;
  for (const row of rowsOf(table, version, command)) flags |= parseInt(row[0][0], 36);
  return flags & (ALWAYS_PROBE - 1);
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
    const payload = row && pack(row[1], fields, transport.keepWatch);
    if (!payload) return done(probeError || (row ? 'bad-argument' : 'unsupported'), []);
    transport.request(command, payload, +(row[3] || ACK), !(parseInt(row[0][0], 36) & BUFFERED), (error, data) =>
      done(error, !error && row[2] ? unpack(row[2], data, transport.keepWatch) : data),
    );
  };
  const read = rows[0] && rows[0][4];
  if (read && (parseInt(rows[0][0][0], 36) & ALWAYS_PROBE || isUndocumented(unit.version))) {
    probe(
      transport,
      unit,
      +read,
      rowsOf(table, unit.version, +read).map((row) => +(row[3] as string)),
      send,
    );
  } else send(undefined, 0);
}
