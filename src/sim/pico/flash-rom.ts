import type { RP2040 } from 'rp2040js';
import { SECTOR_BYTES } from './memory.js';

/** Typical times of the Pico's W25Q16JV. */
const ERASE_SECTOR_US = 45_000;
const PROGRAM_PAGE_US = 400;
const PAGE_BYTES = 256;
const FUNCTION_TABLE_POINTER = 0x14;

/** Stands in for a function of the boot ROM, and returns how many microseconds it took. */
export type RomFunction = (mcu: RP2040) => number;

function erase({ flash, core }: RP2040): number {
  const [offset, length] = core.registers;
  flash.fill(0xff, offset, offset + length);
  return (length / SECTOR_BYTES) * ERASE_SECTOR_US;
}

function program(mcu: RP2040): number {
  const [offset, source, length] = mcu.core.registers;
  // Programming can only clear bits.
  for (let index = 0; index < length; index++) mcu.flash[offset + index] &= mcu.readUint8(source + index);
  return (length / PAGE_BYTES) * PROGRAM_PAGE_US;
}

/** rp2040js has no flash chip, so connecting it and entering or leaving execute-in-place do nothing. */
const skip: RomFunction = () => 0;
const BY_CODE: Record<string, RomFunction> = { RE: erase, RP: program, IF: skip, EX: skip, FC: skip, CX: skip };

/** The boot ROM's flash functions by address, from its own table. */
export function flashFunctions(rom: Uint8Array): Map<number, RomFunction> {
  const bytes = Buffer.from(rom);
  const functions = new Map<number, RomFunction>();
  for (let at = bytes.readUInt16LE(FUNCTION_TABLE_POINTER); bytes.readUInt16LE(at); at += 4) {
    const standIn = BY_CODE[bytes.toString('latin1', at, at + 2)];
    if (standIn) functions.set(bytes.readUInt16LE(at + 2) & ~1, standIn);
  }
  return functions;
}
