import { A, B, type Context, RESULT } from './context.js';
import { C, N, V, Z } from './layout.js';
import { add, and, atLeast, below, type Code, get, int, lessSigned, mul, not, or, rotr } from './wasm.js';
import { sar, select, set, shl, shr, sub, tee, when, xor } from './wasm.js';

/** Sets N and Z, and the register unless there is none. */
export function logical(at: Context, register: number | undefined, value: Code): Code {
  const result = get(RESULT);
  return [
    at.write(N, tee(RESULT, value)),
    at.write(Z, result),
    register === undefined ? [] : at.write(register, result),
  ];
}

export function addition(at: Context, register: number | undefined, left: Code, right: Code, carry?: Code): Code {
  const [a, b, result] = [A, B, RESULT].map(get);
  return [
    [set(A, left), set(B, right)],
    logical(at, register, carry ? add(add(a, b), carry) : add(a, b)),
    at.write(C, carry ? select(carry, atLeast(a, result), below(result, a)) : below(result, a)),
    at.write(V, and(xor(a, result), xor(b, result))),
  ];
}

export function subtraction(at: Context, register: number | undefined, left: Code, right: Code): Code {
  const [a, b, result] = [A, B, RESULT].map(get);
  return [
    [set(A, left), set(B, right)],
    logical(at, register, sub(a, b)),
    at.write(C, atLeast(a, b)),
    at.write(V, and(xor(a, b), xor(a, result))),
  ];
}

function bit(value: Code, index: Code): Code {
  return and(shr(value, index), int(1));
}

/** LSLS, LSRS or ASRS (kinds 0 to 2) by a constant. To the right, 0 means 32. */
export function shiftByConstant(at: Context, kind: number, register: number, value: Code, count: number): Code {
  if (kind === 0) {
    return [count ? at.write(C, bit(value, int(32 - count))) : [], logical(at, register, shl(value, int(count)))];
  }
  const result = kind === 2 ? sar(value, int(count || 31)) : count ? shr(value, int(count)) : int(0);
  return [at.write(C, bit(value, int((count || 32) - 1))), logical(at, register, result)];
}

/** The sixteen operations between two low registers. */
export function dataProcessing(at: Context, operation: number, rd: number, rm: number): Code {
  const [d, m] = [at.read(rd), at.read(rm)];
  const count = get(B);
  const [under32, upTo32, lastOut] = [below(count, int(32)), below(count, int(33)), sub(count, int(1))];
  const shift = (carry: Code, result: Code): Code => [
    when(tee(B, and(m, int(0xff))), at.write(C, carry)),
    logical(at, rd, result),
  ];
  switch (operation) {
    case 0x0:
      return logical(at, rd, and(d, m));
    case 0x1:
      return logical(at, rd, xor(d, m));
    case 0x2:
      return shift(and(upTo32, shr(d, sub(int(32), count))), select(under32, shl(d, count), int(0)));
    case 0x3:
      return shift(and(upTo32, shr(d, lastOut)), select(under32, shr(d, count), int(0)));
    case 0x4:
      return shift(bit(d, select(under32, lastOut, int(31))), sar(d, select(under32, count, int(31))));
    case 0x5:
      return addition(at, rd, d, m, at.read(C));
    case 0x6:
      return addition(at, rd, d, xor(m, int(-1)), at.read(C));
    case 0x7:
      return shift(bit(d, lastOut), rotr(d, count));
    case 0x8:
      return logical(at, undefined, and(d, m));
    case 0x9:
      return subtraction(at, rd, int(0), m);
    case 0xa:
      return subtraction(at, undefined, d, m);
    case 0xb:
      return addition(at, undefined, d, m);
    case 0xc:
      return logical(at, rd, or(d, m));
    case 0xd:
      return logical(at, rd, mul(d, m));
    case 0xe:
      return logical(at, rd, and(d, xor(m, int(-1))));
    default:
      return logical(at, rd, xor(m, int(-1)));
  }
}

/** EQ to LE. Each odd condition is the opposite of the one before. */
export function condition(at: Context, code: number): Code {
  const negative = (value: Code): Code => lessSigned(value, int(0));
  const zero = (): Code => not(at.read(Z));
  const less = (): Code => negative(xor(at.read(N), at.read(V)));
  const test = [
    zero,
    () => at.read(C),
    () => negative(at.read(N)),
    () => negative(at.read(V)),
    () => and(at.read(C), not(zero())),
    () => not(less()),
    () => not(or(less(), zero())),
  ][code >> 1]();
  return code & 1 ? not(test) : test;
}
