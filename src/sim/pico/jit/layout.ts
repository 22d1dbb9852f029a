import { FLASH_BYTES, FLASH_START, RAM_BYTES, ROM_BYTES, STORAGE_OFFSET } from '../memory.js';

/** Where things lie in the WebAssembly memory. RAM is at 0, so that the commonest access is the cheapest. */
export const STATE_AT = RAM_BYTES;
export const ROM_AT = STATE_AT + 0x1000;
export const FLASH_AT = ROM_AT + ROM_BYTES;
/** Add this to where an instruction lies to find the 16-bit table index of its translation, or 0. */
export const INDEX_OFFSET = ROM_BYTES + FLASH_BYTES;
export const MEMORY_BYTES = FLASH_AT + STORAGE_OFFSET + INDEX_OFFSET;

/** Words of the state, and the locals that hold them. 0 to 15 are the registers. */
export const [SP, LR, PC] = [13, 14, 15];
/** Flags are kept as is cheapest to make them: N and V in the sign, Z as a value that is zero, C as 0 or 1. */
export const [N, Z, C, V] = [16, 17, 18, 19];
export const PRIMASK = 20;
/** Cycles left until the next alarm. */
export const BUDGET = 21;
export const INTERRUPT_PENDING = 22;
/** The flash offset of the last byte read from Storage. */
export const STORAGE_READ = 23;
export const STATE_WORDS = 24;

/** Why translated code gave control back. */
export const STOP = { untranslated: 0, interpretNext: 1, outOfBudget: 2 };

/** Where the instruction at an address lies, or -1 if it may change and so is never translated. */
export function codeOffset(address: number): number {
  if (address < ROM_BYTES) return ROM_AT + address;
  return address >= FLASH_START && address < FLASH_START + STORAGE_OFFSET ? FLASH_AT + address - FLASH_START : -1;
}
