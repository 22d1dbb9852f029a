// Any command as raw wire integers, in little code. `table` is made by src/build/wire-table.ts, which has its format.
import { byteLength, pack, unpack } from './bytes.js';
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
const FIELDS_PER_STEP = 3;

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

interface Job {
  transport: Transport;
  command: number;
  fields: number[];
  row: Row;
  /** The request's bytes, and later the reply's fields, as far as they have been converted. */
  converted: number[];
  done(error: string | undefined, fields: number[]): void;
}

function inNextStep(job: Job, step: () => void): void {
  if (job.transport.pause) job.transport.pause(step);
  else step();
}

function unpackRest(job: Job, data: number[]): void {
  const types = (job.row[2] as string).substr(job.converted.length, FIELDS_PER_STEP);
  job.converted = job.converted.concat(unpack(types, data));
  if (job.converted.length === (job.row[2] as string).length) job.done(undefined, job.converted);
  else inNextStep(job, () => unpackRest(job, data.slice(byteLength(types))));
}

function request(job: Job): void {
  const row = job.row;
  const mayRetry = !(parseInt(row[0][0], 36) & BUFFERED);
  job.transport.request(job.command, job.converted, +(row[3] || ACK), mayRetry, (error, data) => {
    job.converted = [];
    if (error || !row[2]) job.done(error, data);
    else unpackRest(job, data);
  });
}

function packFrom(job: Job, at: number): void {
  const next = at + FIELDS_PER_STEP;
  const bytes = pack(job.row[1].substring(at, next), job.fields.slice(at, next));
  if (!bytes) return job.done('bad-argument', []);
  job.converted = job.converted.concat(bytes);
  inNextStep(job, () => (next < job.fields.length ? packFrom(job, next) : request(job)));
}

function begin(job: Job, row: Row | undefined, error?: string): void {
  if (!row) return job.done(error || 'unsupported', []);
  if (job.fields.length !== row[1].length) return job.done('bad-argument', []);
  job.row = row;
  inNextStep(job, () => (row[1] ? packFrom(job, 0) : request(job)));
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
  done: Job['done'],
): void {
  const rows = rowsOf(table, unit.version, command);
  const job = { transport, command, fields, converted: [] as number[], done } as Job;
  const read = rows[0] && rows[0][4];
  if (read && (parseInt(rows[0][0][0], 36) & ALWAYS_PROBE || isUndocumented(unit.version))) {
    const lengths = rowsOf(table, unit.version, +read).map((row) => +(row[3] as string));
    probe(transport, unit, +read, lengths, (error, variant) => begin(job, rows[variant], error));
  } else begin(job, rows[0]);
}
