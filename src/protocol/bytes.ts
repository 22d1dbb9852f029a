/** The width of a big-endian integer in bytes, negated if it is signed. */
export type WireType = number;
export const U8 = 1;
export const U16 = 2;
export const U32 = 4;
export const S8 = -1;
export const S16 = -2;
export const S32 = -4;

export function byteLength(types: WireType[]): number {
  return types.reduce((sum, type) => sum + Math.abs(type), 0);
}

/** The integer in the leading bytes of a 32-bit word. Whole words are used since a loop over bytes is slow on a board. */
function leading(type: WireType, word: number): number {
  return type < 0 ? word >> (32 + 8 * type) : word >>> (32 - 8 * type);
}

/** Gives undefined unless there is one value for each type, and it is an integer that fits. */
export function pack(types: WireType[], values: ArrayLike<number>): number[] | undefined {
  let bytes: number[] = [];
  const fits = types.every((type, index) => {
    const width = Math.abs(type);
    const word = values[index] << (32 - 8 * width);
    bytes = bytes.concat([word >>> 24, (word >> 16) & 255, (word >> 8) & 255, word & 255].slice(0, width));
    return leading(type, word) === values[index];
  });
  return fits && values.length === types.length ? bytes : undefined;
}

export function unpack(types: WireType[], bytes: ArrayLike<number>): number[] {
  let at = 0;
  return types.map((type) => {
    const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    at += Math.abs(type);
    return leading(type, word);
  });
}

/** The version reply without its closing NUL. */
export function unpackText(bytes: number[]): string {
  return bytes.map((byte) => (byte ? String.fromCharCode(byte) : '')).join('');
}
