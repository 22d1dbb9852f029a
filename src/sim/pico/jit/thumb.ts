import { addition, condition, dataProcessing, logical, shiftByConstant, subtraction } from './arithmetic.js';
import type { Context, Instruction } from './context.js';
import { INTERRUPT_PENDING, LR, PC, PRIMASK, SP } from './layout.js';
import { exchange, LDR, LDRB, LDRH, multiple, pop, push, single, STR, STRB, STRH } from './transfer.js';
import { add, and, type Code, int, or, rotr, sar, shl, when } from './wasm.js';

const [NOP, CPSID, CPSIE] = [0xbf00, 0xb672, 0xb662];
const SYSM_PRIMASK = 16;

function oneCycle(code: Code): Instruction {
  return { code, cycles: 1 };
}

function signExtend(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

/** Translates the ARMv6-M instruction at the context's address, unless it is a rare one, left to rp2040js. */
export function translate(at: Context): Instruction | undefined {
  const opcode = at.constant(at.address);
  if (opcode === undefined) return undefined;
  const [rd, rn, rm, upper] = [opcode & 7, (opcode >> 3) & 7, (opcode >> 6) & 7, (opcode >> 8) & 7];
  const [imm5, imm8] = [(opcode >> 6) & 31, opcode & 0xff];
  const isLoad = !!(opcode & 0x800);
  const literal = (at.address & ~3) + 4 + 4 * imm8;
  const plus = (register: number, offset: number): Code => add(at.read(register), int(offset));
  switch (opcode >> 12) {
    case 0x0:
    case 0x1: {
      if (opcode >> 11 < 3) return oneCycle(shiftByConstant(at, opcode >> 11, rd, at.read(rn), imm5));
      const operand = opcode & 0x400 ? int(rm) : at.read(rm);
      return oneCycle((opcode & 0x200 ? subtraction : addition)(at, rd, at.read(rn), operand));
    }
    case 0x2:
      return oneCycle(
        opcode & 0x800 ? subtraction(at, undefined, at.read(upper), int(imm8)) : logical(at, upper, int(imm8)),
      );
    case 0x3:
      return oneCycle((opcode & 0x800 ? subtraction : addition)(at, upper, at.read(upper), int(imm8)));
    case 0x4: {
      if (!isLoad) return opcode & 0x400 ? highRegister(at, opcode) : oneCycle(dataProcessing(at, imm5 & 15, rd, rn));
      const [low, high] = [at.constant(literal), at.constant(literal + 2)];
      if (low === undefined || high === undefined) return undefined;
      return { code: at.write(upper, int(low | (high << 16))), cycles: 2 };
    }
    case 0x5:
      return single(at, (opcode >> 9) & 7, rd, add(at.read(rn), at.read(rm)));
    case 0x6:
      return single(at, isLoad ? LDR : STR, rd, plus(rn, 4 * imm5));
    case 0x7:
      return single(at, isLoad ? LDRB : STRB, rd, plus(rn, imm5));
    case 0x8:
      return single(at, isLoad ? LDRH : STRH, rd, plus(rn, 2 * imm5));
    case 0x9:
      return single(at, isLoad ? LDR : STR, upper, plus(SP, 4 * imm8));
    case 0xa:
      return oneCycle(at.write(upper, opcode & 0x800 ? plus(SP, 4 * imm8) : int(literal)));
    case 0xb:
      return miscellaneous(at, opcode);
    case 0xc:
      return imm8 ? multiple(at, isLoad, upper, imm8) : undefined;
    case 0xd: {
      const code = (opcode >> 8) & 15;
      if (code >= 14) return undefined;
      return {
        code: [],
        cycles: 1,
        jump: { to: at.address + 4 + 2 * signExtend(imm8, 8), condition: condition(at, code) },
      };
    }
    case 0xe:
      return opcode & 0x800
        ? undefined
        : { code: [], cycles: 2, jump: { to: at.address + 4 + 2 * signExtend(opcode, 11) } };
    default:
      return wide(at, opcode, at.constant(at.address + 2) ?? 0);
  }
}

/** ADD, CMP, MOV, BX and BLX. */
function highRegister(at: Context, opcode: number): Instruction | undefined {
  const [rd, rm] = [((opcode >> 4) & 8) | (opcode & 7), (opcode >> 3) & 15];
  const value = (register: number): Code => (register === PC ? int(at.address + 4) : at.read(register));
  const operation = (opcode >> 8) & 3;
  if (operation === 1) {
    return rd === PC || rm === PC ? undefined : oneCycle(subtraction(at, undefined, value(rd), value(rm)));
  }
  if (operation === 3) {
    if (opcode & 7 || rm === PC) return undefined;
    if (!(opcode & 0x80)) return { code: exchange(at, value(rm)), cycles: 2, leaves: true };
    const code = [at.write(LR, int(at.address + 3)), at.write(PC, and(value(rm), int(~1)))];
    return { code, cycles: 2, leaves: true };
  }
  const result = operation === 0 ? add(value(rd), value(rm)) : value(rm);
  if (rd === PC) return { code: at.write(PC, and(result, int(~1))), cycles: 2, leaves: true };
  return oneCycle(at.write(rd, rd === SP ? and(result, int(~3)) : result));
}

function miscellaneous(at: Context, opcode: number): Instruction | undefined {
  const [rd, rm, kind] = [opcode & 7, (opcode >> 3) & 7, (opcode >> 6) & 3];
  switch ((opcode >> 8) & 15) {
    case 0x0:
      return oneCycle(at.write(SP, add(at.read(SP), int((opcode & 0x80 ? -4 : 4) * (opcode & 0x7f)))));
    case 0x2: {
      const spare = kind & 1 ? 24 : 16;
      const value = at.read(rm);
      return oneCycle(at.write(rd, kind & 2 ? and(value, int(-1 >>> spare)) : sar(shl(value, int(spare)), int(spare))));
    }
    case 0x4:
    case 0x5:
      return opcode & 0x1ff ? push(at, opcode) : undefined;
    case 0xa: {
      if (kind !== 0) return undefined;
      const bytes = (mask: number, turn: number): Code => rotr(and(at.read(rm), int(mask)), int(turn));
      return oneCycle(at.write(rd, or(bytes(0x00ff00ff, 8), bytes(0xff00ff00, 24))));
    }
    case 0xc:
    case 0xd:
      return opcode & 0x1ff ? pop(at, opcode) : undefined;
    default:
      if (opcode === CPSID) return oneCycle(at.write(PRIMASK, int(1)));
      if (opcode === CPSIE) return oneCycle(unmask(at, int(0)));
      return opcode === NOP ? oneCycle([]) : undefined;
  }
}

/** A write to PRIMASK may let a waiting interrupt in, and only rp2040js can take one. */
function unmask(at: Context, value: Code): Code {
  return [when(at.read(INTERRUPT_PENDING), at.giveUp(1)), at.write(PRIMASK, value)];
}

/** BL, the barriers, and moves to and from PRIMASK. */
function wide(at: Context, first: number, second: number): Instruction | undefined {
  const threeCycles = (code: Code): Instruction => ({ code, cycles: 3, wide: true });
  if (first >> 11 === 0x1e && (second & 0xd000) === 0xd000) {
    const sign = (first >> 10) & 1;
    const [i1, i2] = [13, 11].map((position) => ~((second >> position) ^ sign) & 1);
    const offset = (-sign << 24) | (i1 << 23) | (i2 << 22) | ((first & 0x3ff) << 12) | ((second & 0x7ff) << 1);
    const code = [at.write(LR, int(at.address + 5)), at.write(PC, int(at.address + 4 + offset))];
    return { ...threeCycles(code), leaves: true };
  }
  if (first === 0xf3bf && second >= 0x8f40 && second < 0x8f70) return threeCycles([]);
  const [rd, rn] = [(second >> 8) & 15, first & 15];
  if (first === 0xf3ef && (second & 0xf0ff) === (0x8000 | SYSM_PRIMASK) && rd < SP) {
    return threeCycles(at.write(rd, at.read(PRIMASK)));
  }
  if (first >> 4 === 0xf38 && second === (0x8800 | SYSM_PRIMASK) && rn < SP) {
    return threeCycles(unmask(at, and(at.read(rn), int(1))));
  }
  return undefined;
}
