// The makers below only return literals, so that a bundler can drop every command that a program does not use.
import type { WireType } from './bytes.js';
import { ALL, type Era } from './eras.js';
import type { Field } from './field.js';

/** In wire order. */
export type Fields = Record<string, Field>;

export interface Layout<F extends Fields = Fields> {
  era: Era;
  /** The request of a write, or the reply of a read. */
  fields: F;
  /** Worked out at first use, since that is slow on the board. */
  types?: WireType[];
  bytes?: number;
}

/** Arguments that may be left out: they are then read from the unit and written back unchanged. */
export interface Kept<Name extends string = string> {
  read: AnyCommand;
  /** Where the write's first field lies among those of the read. */
  offset: number;
  names: Name[];
}

/** A packet-serial command, to be given to `Unit.send`. */
export interface Command<Args, Result> {
  /** Its number on the wire. */
  readonly code: number;
  /** Any of `MOTION`, `BUFFERED`, `SETS_COUNTS` and `DISRUPTS`. */
  readonly flags: number;
  readonly layouts: readonly Layout[];
  /** The request of a read. Absent for a write. */
  readonly query?: Fields;
  readonly kept?: Kept;
  /** Never present: it carries the types. */
  readonly signature?: (args: Args) => Result;
}

export type AnyCommand = Command<never, unknown>;

type Flat<T> = { [K in keyof T]: T[K] } & {};
type AnyKey<F> = F extends unknown ? keyof F : never;
type Inputs<F, K> = F extends unknown
  ? K extends keyof F
    ? F[K] extends Field<infer In>
      ? In
      : never
    : never
  : never;
type Outputs<F, K> = F extends unknown
  ? K extends keyof F
    ? F[K] extends Field<never, infer Out>
      ? Out
      : never
    : never
  : never;
type Given<F, K> = [Inputs<F, K>] extends [void] ? never : K;

// F is the union of a command's layouts. A field that only some of them have is optional.
type ArgsOf<F, Optional = never> = Flat<
  { [K in Exclude<keyof F, Optional> as Given<F, K>]: Inputs<F, K> } & {
    [K in Exclude<AnyKey<F>, Exclude<keyof F, Optional>> as Given<F, K>]?: Inputs<F, K>;
  }
>;
type ResultOf<F> = Flat<
  { [K in Extract<keyof F, string>]: Outputs<F, K> } & { [K in Exclude<AnyKey<F>, keyof F>]?: Outputs<F, K> }
>;

export function always<F extends Fields>(fields: F): Layout<F> {
  return { era: ALL, fields };
}

export function during<F extends Fields>(era: Era, fields: F): Layout<F> {
  return { era, fields };
}

export function write<const L extends readonly Layout[], Optional extends string = never>(
  code: number,
  flags: number,
  layouts: L,
  kept?: Kept<Optional>,
): Command<ArgsOf<L[number]['fields'], Optional>, void> {
  return { code, flags, layouts, kept };
}

export function read<const L extends readonly Layout[], Query extends Fields = Record<never, Field>>(
  code: number,
  layouts: L,
  query?: Query,
): Command<ArgsOf<Query>, ResultOf<L[number]['fields']>> {
  return { code, flags: 0, layouts, query: query || {} };
}

/** A read without fields is answered by text. */
export function readText(code: number): Command<ArgsOf<Record<never, Field>>, { text: string }> {
  return { code, flags: 0, layouts: [always({})], query: {} };
}

export function typesOf(fields: Fields): WireType[] {
  const types: WireType[] = [];
  for (const name in fields) types.push(fields[name].type);
  return types;
}
