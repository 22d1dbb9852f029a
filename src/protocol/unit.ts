import { byteLength, pack, unpack, unpackText, type WireType } from './bytes.js';
import { typesOf, type AnyCommand, type Command, type Fields, type Kept, type Layout } from './command.js';
import { covers } from './eras.js';
import { protocolError, type ProtocolError } from './errors.js';
import type { Field } from './field.js';
import { BUFFERED } from './flags.js';
import { probe, type UnitState } from './probe.js';
import { ACK, TEXT, type Transport } from './transport.js';
import { formatVersion, isUndocumented } from './version.js';

/** One RoboClaw, in real units and named flags. */
export interface Unit {
  /** Rejects with a `ProtocolError`. Nothing is written unless the command and all its arguments are valid. */
  send<Args, Result>(
    command: Command<Args, Result>,
    ...args: Record<never, never> extends Args ? [args?: NoInfer<Args>] : [args: NoInfer<Args>]
  ): Promise<Result>;
}

type Values = Record<string, unknown>;

/** One call of `send`. */
interface Job {
  transport: Transport;
  state: UnitState;
  command: AnyCommand;
  args: Values;
  /** Some arguments were left out, and must be read from the unit. */
  keeps?: boolean;
  finish(result?: Values): void;
  fail(error: unknown): void;
}

function lacks(state: UnitState, what: string): ProtocolError {
  return protocolError('unsupported', 'firmware ' + formatVersion(state.version) + ' has no ' + what);
}

function allowed(field: Field): string {
  const names = field.names;
  if (names) return 'one of ' + (Array.isArray(names) ? names.filter((name) => name) : Object.keys(names)).join(', ');
  return field.min === undefined ? 'valid' : field.min + ' to ' + field.max;
}

function has(fields: Fields, name: string): boolean {
  return Object.keys(fields).indexOf(name) >= 0;
}

function checkNames(job: Job, fields: Fields): void {
  const where = ' of command ' + job.command.code;
  for (const name in job.args) {
    if (job.args[name] === undefined || has(fields, name)) continue;
    const later = !job.command.query && job.command.layouts.some((layout) => has(layout.fields, name));
    throw later ? lacks(job.state, name + where) : protocolError('bad-argument', name + ' is not an argument' + where);
  }
}

/** The wire integers of the arguments, with NaN for each that is to be kept as it is. */
function toWire(job: Job, fields: Fields): number[] {
  const args = job.args;
  const raw: number[] = [];
  let unused = Object.keys(args).length;
  const keepWatch = job.transport.keepWatch;
  let value: number;
  for (const name in fields) {
    if (keepWatch) keepWatch();
    raw.push((value = fields[name].toWire(args[name] as never)));
    if (args[name] !== undefined) unused--;
    if (value === value) continue;
    const kept = job.command.kept;
    if (args[name] === undefined && kept && kept.names.indexOf(name) >= 0) job.keeps = true;
    else {
      // A misspelt name explains a missing value better than its range does.
      checkNames(job, fields);
      throw protocolError(
        'bad-argument',
        name + ' of command ' + job.command.code + ' must be ' + allowed(fields[name]),
      );
    }
  }
  if (unused) checkNames(job, fields);
  return raw;
}

function chooseLayout(job: Job, command: AnyCommand, then: (job: Job, layout: Layout) => void, variant?: number): void {
  for (const layout of command.layouts) {
    const era = layout.era;
    if (!covers(era, job.state.version)) continue;
    const check = era.probe;
    if (variant === undefined && check && (check.always || isUndocumented(job.state.version))) {
      return probe(job.transport, job.state, check.read, check.lengths, (error, found) =>
        error ? job.fail(protocolError(error, 'command ' + check.read)) : chooseLayout(job, command, then, found),
      );
    }
    if (variant === undefined || variant === era.variant) return then(job, layout);
  }
  job.fail(lacks(job.state, 'command ' + command.code));
}

function transact(job: Job, command: AnyCommand, layout: Layout, raw: number[], then: (data: number[]) => void): void {
  const keepWatch = job.transport.keepWatch;
  if (keepWatch) keepWatch();
  const types = layout.types || (layout.types = typesOf(layout.fields));
  if (keepWatch) keepWatch();
  const query = command.query;
  const payload = raw.length ? (pack(query ? typesOf(query) : types, raw, keepWatch) as number[]) : raw;
  const replyBytes = query ? layout.bytes || (layout.bytes = byteLength(types) || TEXT) : ACK;
  job.transport.request(command.code, payload, replyBytes, !(command.flags & BUFFERED), (error, data) =>
    error ? job.fail(protocolError(error, 'command ' + command.code)) : then(data),
  );
}

function fromWire(layout: Layout, data: number[], keepWatch?: () => void): Values {
  if (layout.bytes === TEXT) return { text: unpackText(data) };
  const fields = layout.fields;
  const reply = unpack(layout.types as WireType[], data, keepWatch);
  const result: Values = {};
  let index = 0;
  for (const name in fields) {
    if (keepWatch) keepWatch();
    result[name] = fields[name].fromWire(reply[index++], reply);
  }
  return result;
}

function finishJob(job: Job, layout: Layout, data: number[]): void {
  job.finish(job.command.query && fromWire(layout, data, job.transport.keepWatch));
}

function run(job: Job, layout: Layout): void {
  const command = job.command;
  let raw: number[];
  try {
    raw = toWire(job, command.query || layout.fields);
  } catch (error) {
    return job.fail(error);
  }
  // A closure kept in its own scope would be cyclic garbage on the board.
  const finish = finishJob.bind(null, job, layout);
  if (!job.keeps) return transact(job, command, layout, raw, finish);
  const kept = command.kept as Kept;
  chooseLayout(job, kept.read, (_, readLayout) =>
    transact(job, kept.read, readLayout, [], (data) => {
      const present = unpack(readLayout.types as WireType[], data);
      const whole = raw.map((value, index) => (isNaN(value) ? present[kept.offset + index] : value));
      transact(job, command, layout, whole, finish);
    }),
  );
}

/** `state` is consulted at each command, so it can be filled in, or changed, later. */
export function createUnit(transport: Transport, state: UnitState): Unit {
  const send = (command: AnyCommand, args?: Values): Promise<Values | undefined> =>
    new Promise((finish, fail) =>
      chooseLayout({ transport, state, command, args: args || {}, finish, fail }, command, run),
    );
  return { send } as Unit;
}
