import { STATE_WORDS } from './layout.js';
import type { Code } from './wasm.js';

/** Locals that live within one instruction. */
export const [A, B, RESULT] = [STATE_WORDS, STATE_WORDS + 1, STATE_WORDS + 2];

/** What the translation of one instruction may ask of the region around it. */
export interface Context {
  address: number;
  /** The halfword at an address, if it is in memory that never changes. */
  constant(address: number): number | undefined;
  read(word: number): Code;
  write(word: number, value: Code): Code;
  /** Hands this instruction, which must have changed nothing yet, to rp2040js. `depth` counts the `when`s around. */
  giveUp(depth: number): Code;
}

export interface Instruction {
  code: Code;
  /** As rp2040js counts them. A conditional branch takes one more when taken. */
  cycles: number;
  wide?: boolean;
  /** A branch within the function. */
  jump?: { to: number; condition?: Code };
  /** It has set PC. */
  leaves?: boolean;
}
