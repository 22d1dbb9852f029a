import type { WireType } from './bytes.js';

/** One wire integer and its meaning: `In` when written, `Out` when read. */
export interface Field<In = never, Out = unknown> {
  type: WireType;
  /** Gives NaN for a value that is not allowed. */
  toWire: (value: In) => number;
  /** `all` is the whole reply. */
  fromWire: (raw: number, all: number[]) => Out;
  /** What is allowed, for error messages and the reference page. */
  min?: number;
  max?: number;
  names?: readonly string[] | Record<string, number>;
}

export function within(value: number, min: number, max: number): boolean {
  return typeof value === 'number' && value >= min && value <= max;
}

/** A quantity sent as `value × scale`, to the nearest step. */
export function scaled(type: WireType, scale: number, min: number, max: number): Field<number, number> {
  return {
    type,
    min,
    max,
    // `within`, spelt out: this runs for most fields, and a call is dear on the board.
    toWire: (value) => (typeof value === 'number' && value >= min && value <= max ? Math.round(value * scale) : NaN),
    fromWire: (raw) => raw / scale,
  };
}

/** A number that must not be rounded, such as a slot. */
export function whole(type: WireType, max: number): Field<number, number> {
  return {
    type,
    min: 0,
    max,
    toWire: (value) => (within(value, 0, max) && value % 1 === 0 ? value : NaN),
    fromWire: (raw) => raw,
  };
}

/** A value that the caller does not give. */
export function constant(type: WireType, raw: number): Field<void, number> {
  return { type, toWire: () => raw, fromWire: (read) => read };
}

/** One of several named codes. A code that has no name is read as its number, and can be written back as one. */
export function choice<Name extends string>(
  type: WireType,
  names: Record<Name, number>,
): Field<Name | number, Name | number> {
  return {
    type,
    names,
    toWire: (name) => {
      const code = typeof name === 'number' ? name : names[name];
      return code === (code & 255) ? code : NaN;
    },
    fromWire: (raw) => (Object.keys(names) as Name[]).find((name) => names[name] === raw) || raw,
  };
}

/** The names of the bits that are set. `names` starts at bit 0; an empty name is a bit without meaning. */
export function bits<Name extends string>(
  type: WireType,
  names: readonly Name[],
): Field<readonly Exclude<Name, ''>[], Exclude<Name, ''>[]> {
  return {
    type,
    names,
    toWire: (set) => {
      if (!Array.isArray(set) || !set.every((name) => name && names.indexOf(name) >= 0)) return NaN;
      return names.reduce((word, name, bit) => (set.indexOf(name) < 0 ? word : word | (1 << bit)), 0);
    },
    fromWire: (raw) => {
      const set: Name[] = [];
      for (let bit = 0; raw; raw >>>= 1, bit++) if (raw & 1 && names[bit]) set.push(names[bit]);
      return set as Exclude<Name, ''>[];
    },
  };
}
