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

/** Gives undefined unless there is one value for each type, and it is an integer that fits. */
export function pack(types: WireType[], values: ArrayLike<number>): number[] | undefined {
  const bytes: number[] = [];
  const fits = types.every((type, index) => {
    const value = values[index];
    let bits = Math.abs(type) * 8;
    const span = Math.pow(2, bits);
    const lowest = type < 0 ? -span / 2 : 0;
    while (bits) bytes.push((value >> (bits -= 8)) & 255);
    return value === Math.floor(value) && value >= lowest && value < lowest + span;
  });
  return fits && values.length === types.length ? bytes : undefined;
}

export function unpack(types: WireType[], bytes: ArrayLike<number>): number[] {
  let at = 0;
  return types.map((type) => {
    let value = bytes[at++];
    if (type < 0 && value > 127) value -= 256;
    for (let left = Math.abs(type); --left;) value = value * 256 + bytes[at++];
    return value;
  });
}

/** The version reply without its closing NUL. */
export function unpackText(bytes: number[]): string {
  return bytes.map((byte) => (byte ? String.fromCharCode(byte) : '')).join('');
}
