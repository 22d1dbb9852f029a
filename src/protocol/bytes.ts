/** A big-endian integer: the bytes that it lacks of 32 bits, plus 4 if it is signed. */
export type WireType = number;
export const U32 = 0;
export const U16 = 2;
export const U8 = 3;
export const S32 = 4;
export const S16 = 6;
export const S8 = 7;

/** A list of types, or a string of their digits. */
export type WireTypes = readonly WireType[] | string;

/** The longest frame's 56 bytes, and room for a whole word after any field. */
const SCRATCH_BYTES = 60;

export function byteLength(types: WireTypes): number {
  let length = 4 * types.length;
  for (const type of types as WireType[]) length -= type % 4;
  return length;
}

// These move whole words, since a loop over bytes costs the board over 2 ms a field.

/** Gives undefined unless there is one value for each type, and it is an integer that fits. */
export function pack(types: WireTypes, values: ArrayLike<number>, keepWatch?: () => void): number[] | undefined {
  if (values.length !== types.length) return;
  if (!types.length) return [];
  const bytes = new Uint8Array(SCRATCH_BYTES);
  const view = new DataView(bytes.buffer);
  let at = 0;
  let index = 0;
  let word: number;
  let spare: number;
  for (const type of types as WireType[]) {
    if (keepWatch) keepWatch();
    view.setInt32(at, (word = values[index] << (spare = (type % 4) * 8)));
    if ((type > U8 ? word >> spare : word >>> spare) !== values[index++]) return;
    at += 4 - spare / 8;
  }
  return [].slice.call(bytes, 0, at);
}

export function unpack(types: WireTypes, data: ArrayLike<number>, keepWatch?: () => void): number[] {
  const bytes = new Uint8Array(SCRATCH_BYTES);
  const view = new DataView(bytes.buffer);
  const values: number[] = [];
  let at = 0;
  bytes.set(data);
  for (const type of types as WireType[]) {
    if (keepWatch) keepWatch();
    values.push(type > U8 ? view.getInt32(at) >> (type * 8 - 32) : view.getInt32(at) >>> (type * 8));
    at += 4 - (type % 4);
  }
  return values;
}

/** Such as `s16`. */
export function typeName(type: WireType): string {
  return (type > U8 ? 's' : 'u') + byteLength([type]) * 8;
}

/** The version reply without its closing NUL. */
export function unpackText(bytes: number[]): string {
  return bytes.map((byte) => (byte ? String.fromCharCode(byte) : '')).join('');
}
