import { constants, createContext, runInContext, type Context } from 'node:vm';
import { CATCH_HOOK, LOOP_HOOK } from './compile.js';
import type { Cpu } from './cpu.js';

/** The global object of the sandbox. Its arrays and errors are not instances of Node's. */
export type Realm = typeof globalThis & Context;

const BYTES_PER_VARIABLE = 14;
const TYPED_ARRAYS = [
  ...(['Uint8Array', 'Uint8ClampedArray', 'Int8Array', 'Uint16Array', 'Int16Array'] as const),
  ...(['Uint32Array', 'Int32Array', 'Float32Array', 'Float64Array'] as const),
];
const KEPT_GLOBALS = new Set<string>([
  ...TYPED_ARRAYS,
  ...`Object Function Array Number Boolean String Date RegExp Error SyntaxError TypeError ReferenceError JSON Math
    ArrayBuffer DataView parseFloat parseInt isFinite isNaN Infinity NaN undefined globalThis encodeURIComponent
    decodeURIComponent`.split(/\s+/),
]);

function remove(owner: object, names: string): void {
  for (const name of names.split(/\s+/)) Reflect.deleteProperty(owner, name);
}

/** Adds methods that `for…in` does not list. */
export function extend(owner: object, methods: object): void {
  for (const [name, value] of Object.entries(methods)) {
    Object.defineProperty(owner, name, { value, writable: true, configurable: true });
  }
}

/** Flattens data as Espruino's `write`, `E.toString` and `E.toUint8Array` do. One character stands for each byte. */
export function toByteString(data: unknown): string {
  if (typeof data === 'string') return data;
  if (data === null || typeof data !== 'object') return String.fromCharCode(Number(data) & 255);
  if ('count' in data && 'data' in data) return toByteString(data.data).repeat(Number(data.count));
  const items = 'length' in data ? (data as ArrayLike<unknown>) : new Uint8Array(data as ArrayBuffer);
  let text = '';
  for (let index = 0; index < items.length; index++) text += toByteString(items[index]);
  return text;
}

function removeMissing(realm: Realm): void {
  const typedArray = Object.getPrototypeOf(realm.Uint8Array) as { prototype: object };
  const newer =
    'at entries keys values copyWithin findLast findLastIndex lastIndexOf reduceRight toReversed toSorted with';
  remove(realm.Object, 'freeze is isFrozen seal hasOwn');
  remove(realm.Math, 'trunc imul hypot clz32 log2 log10 log1p expm1 fround cbrt sinh cosh tanh asinh acosh atanh');
  remove(realm.Number, 'isFinite isInteger isNaN isSafeInteger parseFloat parseInt');
  remove(realm.Array, 'from of');
  remove(realm.Array.prototype, `${newer} flat flatMap toSpliced`);
  remove(typedArray, 'from of');
  remove(typedArray.prototype, newer);
  remove(realm.String.prototype, 'at trimStart trimEnd codePointAt matchAll normalize localeCompare search');
  for (const name of Object.getOwnPropertyNames(realm)) if (!KEPT_GLOBALS.has(name)) remove(realm, name);
}

function variablesOf(value: unknown): number {
  if (typeof value === 'string') return 2 + value.length / BYTES_PER_VARIABLE;
  if (ArrayBuffer.isView(value)) return 4 + value.byteLength / BYTES_PER_VARIABLE;
  return typeof value === 'object' && value ? 2 + Object.keys(value).length : 1;
}

/** Memory is not counted as a whole. One array or buffer that outgrows the board is what runs it out. */
function limitMemory(realm: Realm, cpu: Cpu, variables: number): void {
  const { push } = realm.Array.prototype;
  extend(realm.Array.prototype, {
    push(this: unknown[], ...items: unknown[]): number {
      const suspect = this.length * variablesOf(items[0]) > variables;
      if (suspect && this.reduce((sum: number, item) => sum + variablesOf(item), 0) > variables) cpu.stop('memory');
      return push.apply(this, items);
    },
  });
  for (const name of [...TYPED_ARRAYS, 'ArrayBuffer', 'DataView'] as const) {
    const constructor = realm[name] as unknown as { new (...values: unknown[]): object; BYTES_PER_ELEMENT?: number };
    const limit = (variables * BYTES_PER_VARIABLE) / (constructor.BYTES_PER_ELEMENT ?? 1);
    const construct = (_: unknown, [source, offset, length]: unknown[]): object => {
      if (typeof source === 'number' && source > limit) cpu.stop('memory');
      // A view of length 0 spans the rest of its buffer.
      return new constructor(source, offset, length || undefined);
    };
    extend(realm, { [name]: new Proxy(constructor, { construct }) });
  }
}

function copyOddities(realm: Realm): void {
  const typedArray = Object.getPrototypeOf(realm.Uint8Array.prototype) as Uint8Array;
  const { stringify } = realm.JSON;
  const { slice } = realm.Array.prototype;
  extend(realm.Math, {
    round: (value: number) => (value < 0 ? -Math.round(-value) : Math.round(value)),
    sign: (value: number) => (value > 0 ? 1 : Number(value) === 0 ? 0 : -1),
    wrap: (value: number, size: number) => value - Math.floor(value / size) * size,
  });
  extend(typedArray, {
    slice,
    set(this: Uint8Array, source: string | ArrayLike<number>, offset = 0): void {
      const values = typeof source === 'string' ? Buffer.from(source, 'latin1') : slice.call(source);
      for (let index = 0; index < values.length; index++) this[offset + index] = values[index] as number;
    },
  });
  const plain = (_: string, value: unknown): unknown => (ArrayBuffer.isView(value) ? slice.call(value) : value);
  extend(realm.JSON, { stringify: (value: unknown, _: unknown, space?: string) => stringify(value, plain, space) });

  // Past its end, a DataView reads 0 and ignores writes.
  const view = realm.DataView.prototype as unknown as Record<string, (...values: unknown[]) => unknown>;
  for (const name of Object.getOwnPropertyNames(view).filter((key) => /^[gs]et/.test(key))) {
    const original = view[name];
    const size = Number(/\d+/.exec(name)) / 8;
    view[name] = function (this: DataView, offset: unknown, second: unknown, third: unknown): unknown {
      const at = Number(offset ?? 0);
      return at < 0 || at + size > this.byteLength ? 0 : original.call(this, offset, second, third);
    };
  }
}

/** A JavaScript world with Espruino's standard library and no more. It isolates mistakes, not attackers. */
export function createRealm(cpu: Cpu, variables: number): Realm {
  const realm = createContext(constants.DONT_CONTEXTIFY, { codeGeneration: { strings: false } }) as Realm;
  const installHooks = runInContext(
    `let ${LOOP_HOOK}, ${CATCH_HOOK}; (loop, check) => { ${LOOP_HOOK} = loop; ${CATCH_HOOK} = check; }`,
    realm,
  ) as (loop: () => void, check: () => void) => void;
  installHooks(cpu.loop, cpu.check);
  copyOddities(realm);
  removeMissing(realm);
  limitMemory(realm, cpu, variables);
  return realm;
}
