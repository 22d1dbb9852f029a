import { byteLength, pack, unpack, unpackText } from './bytes.js';
import { typesOf, type AnyCommand, type Command, type Fields, type Layout } from './command.js';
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

function lacks(state: UnitState, what: string): ProtocolError {
  return protocolError('unsupported', 'firmware ' + formatVersion(state.version) + ' has no ' + what);
}

function allowed(field: Field): string {
  const names = field.names;
  if (names) return 'one of ' + (Array.isArray(names) ? names.filter((name) => name) : Object.keys(names)).join(', ');
  return field.min === undefined ? 'valid' : field.min + ' to ' + field.max;
}

/** The wire integers of the arguments, with NaN for each that is to be kept as it is. */
function toWire(state: UnitState, command: AnyCommand, fields: Fields, args: Values): number[] {
  const where = ' of command ' + command.code;
  const names = Object.keys(fields);
  Object.keys(args).forEach((name) => {
    if (args[name] === undefined || names.indexOf(name) >= 0) return;
    if (!command.query && command.layouts.some((layout) => Object.keys(layout.fields).indexOf(name) >= 0))
      throw lacks(state, name + where);
    throw protocolError('bad-argument', name + ' is not an argument' + where);
  });
  return names.map((name) => {
    if (args[name] === undefined && command.kept && command.kept.names.indexOf(name) >= 0) return NaN;
    const raw = fields[name].toWire(args[name] as never);
    if (isNaN(raw)) throw protocolError('bad-argument', name + where + ' must be ' + allowed(fields[name]));
    return raw;
  });
}

/** `state` is consulted at each command, so it can be filled in, or changed, later. */
export function createUnit(transport: Transport, state: UnitState): Unit {
  type Fail = (error: unknown) => void;

  const chooseLayout = (command: AnyCommand, fail: Fail, then: (layout: Layout) => void): void => {
    const layouts = command.layouts.filter((layout) => covers(layout.era, state.version));
    const use = (layout: Layout | undefined): void =>
      layout ? then(layout) : fail(lacks(state, 'command ' + command.code));
    const check = layouts.length ? layouts[0].era.probe : undefined;
    if (!check || !(check.always || isUndocumented(state.version))) return use(layouts[0]);
    probe(transport, state, check.read, check.lengths, (error, variant) => {
      if (error) fail(protocolError(error, 'command ' + check.read));
      else use(layouts.find((layout) => layout.era.variant === variant));
    });
  };

  const transact = (
    command: AnyCommand,
    layout: Layout,
    raw: number[],
    fail: Fail,
    then: (data: number[]) => void,
  ): void => {
    const payload = pack(typesOf(command.query || layout.fields), raw) as number[];
    const replyBytes = command.query ? byteLength(typesOf(layout.fields)) || TEXT : ACK;
    transport.request(command.code, payload, replyBytes, !(command.flags & BUFFERED), (error, data) =>
      error ? fail(protocolError(error, 'command ' + command.code)) : then(data),
    );
  };

  const run = (command: AnyCommand, args: Values, fail: Fail, finish: (result?: Values) => void): void =>
    chooseLayout(command, fail, (layout) => {
      const fields = layout.fields;
      let raw: number[];
      try {
        raw = toWire(state, command, command.query || fields, args);
      } catch (error) {
        return fail(error);
      }
      const send = (): void =>
        transact(command, layout, raw, fail, (data) => {
          if (!command.query) return finish();
          const reply = unpack(typesOf(fields), data);
          const result: Values = reply.length ? {} : { text: unpackText(data) };
          Object.keys(fields).forEach((name, index) => (result[name] = fields[name].fromWire(reply[index], reply)));
          finish(result);
        });
      const kept = command.kept;
      if (!kept || !raw.some((value) => isNaN(value))) return send();
      chooseLayout(kept.read, fail, (readLayout) =>
        transact(kept.read, readLayout, [], fail, (data) => {
          const present = unpack(typesOf(readLayout.fields), data);
          raw = raw.map((value, index) => (isNaN(value) ? present[kept.offset + index] : value));
          send();
        }),
      );
    });

  const send = (command: AnyCommand, args?: Values): Promise<Values | undefined> =>
    new Promise((resolve, reject) => run(command, args || {}, reject, resolve));
  return { send } as Unit;
}
