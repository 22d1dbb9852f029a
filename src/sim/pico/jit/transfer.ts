import { FLASH_BYTES, FLASH_START, RAM_BYTES, RAM_START, ROM_BYTES, STORAGE_OFFSET } from '../memory.js';
import { A, B, type Context, type Instruction } from './context.js';
import { FLASH_AT, LR, PC, ROM_AT, SP, STATE_AT, STORAGE_READ } from './layout.js';
import { add, and, atLeast, block, branchIf, type Code, get, int, LOAD, load, rotr, set } from './wasm.js';
import { STORE, store, sub, tee, when, below } from './wasm.js';

/** Return addresses from here up end an exception. */
const EXCEPTION_RETURN = 0xf0000000;

/** Whether `bytes` bytes at `offset` end within `limit`. Rotating puts an unaligned offset out of range too. */
function fits(offset: Code, bytes: number, limit: number): Code {
  const shift = Math.min(2, bytes >> 1);
  return below(shift ? rotr(offset, int(shift)) : offset, int(((limit - bytes) >> shift) + 1));
}

/** Sets A to where an address in RAM lies. Peripherals and faults are left to rp2040js. */
function locateInRam(at: Context, address: Code, bytes: number): Code {
  return block(branchIf(fits(tee(A, sub(address, int(RAM_START))), bytes, RAM_BYTES), 0), at.giveUp(1));
}

/** The same for an address in RAM, flash or ROM. */
function locate(at: Context, address: Code, bytes: number): Code {
  const offset = get(B);
  const noteStorage = when(
    below(sub(offset, int(STORAGE_OFFSET)), int(FLASH_BYTES - STORAGE_OFFSET)),
    store(STORE.word, int(0), offset, STATE_AT + 4 * STORAGE_READ),
  );
  return block(
    branchIf(fits(tee(A, sub(address, int(RAM_START))), bytes, RAM_BYTES), 0),
    set(A, add(tee(B, add(get(A), int(RAM_START - FLASH_START))), int(FLASH_AT))),
    bytes === 1 ? noteStorage : [],
    branchIf(fits(offset, bytes, FLASH_BYTES), 0),
    set(A, add(tee(B, add(offset, int(FLASH_START))), int(ROM_AT))),
    branchIf(fits(offset, bytes, ROM_BYTES), 0),
    at.giveUp(1),
  );
}

/** In the order of the register-offset encodings: STR, STRH, STRB, LDRSB, LDR, LDRH, LDRB, LDRSH. */
const KINDS = [STORE.word, STORE.half, STORE.byte, LOAD.signedByte, LOAD.word, LOAD.half, LOAD.byte, LOAD.signedHalf];
const BYTES = [4, 2, 1, 1, 4, 2, 1, 2];
export const [STR, STRH, STRB, LDR, LDRH, LDRB] = [0, 1, 2, 4, 5, 6];

export function single(at: Context, operation: number, register: number, address: Code): Instruction {
  const [kind, bytes] = [KINDS[operation], BYTES[operation]];
  const code =
    operation <= STRB
      ? [locateInRam(at, address, bytes), store(kind, get(A), at.read(register))]
      : [locate(at, address, bytes), at.write(register, load(kind, get(A)))];
  return { code, cycles: 2 };
}

function listed(mask: number): number[] {
  return [0, 1, 2, 3, 4, 5, 6, 7].filter((register) => mask & (1 << register));
}

function storeAll(at: Context, registers: number[]): Code {
  return registers.map((register, index) => store(STORE.word, get(A), at.read(register), 4 * index));
}

function loadAll(at: Context, registers: number[]): Code {
  return registers.map((register, index) => at.write(register, load(LOAD.word, get(A), 4 * index)));
}

/** LDMIA or STMIA. */
export function multiple(at: Context, isLoad: boolean, base: number, mask: number): Instruction {
  const registers = listed(mask);
  const bytes = 4 * registers.length;
  const address = at.read(base);
  return {
    code: [
      isLoad ? locate(at, address, bytes) : locateInRam(at, address, bytes),
      isLoad ? loadAll(at, registers) : storeAll(at, registers),
      registers.includes(base) ? [] : at.write(base, add(address, int(bytes))),
    ],
    cycles: 1 + registers.length,
  };
}

export function push(at: Context, mask: number): Instruction {
  const registers = mask & 0x100 ? [...listed(mask), LR] : listed(mask);
  const top = sub(at.read(SP), int(4 * registers.length));
  return {
    code: [locateInRam(at, top, 4 * registers.length), storeAll(at, registers), at.write(SP, top)],
    cycles: 1 + listed(mask).length,
  };
}

export function pop(at: Context, mask: number): Instruction {
  const registers = listed(mask);
  const leaves = !!(mask & 0x100);
  const bytes = 4 * (registers.length + Number(leaves));
  return {
    code: [
      locateInRam(at, at.read(SP), bytes),
      leaves ? exchange(at, load(LOAD.word, get(A), bytes - 4)) : [],
      loadAll(at, registers),
      at.write(SP, add(at.read(SP), int(bytes))),
    ],
    cycles: 1 + registers.length + (leaves ? 2 : 0),
    leaves,
  };
}

/** Sets PC as BX does. */
export function exchange(at: Context, target: Code): Code {
  return [when(atLeast(tee(B, target), int(EXCEPTION_RETURN)), at.giveUp(1)), at.write(PC, and(get(B), int(~1)))];
}
