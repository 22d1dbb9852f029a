import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { BridgeError } from '../../errors.js';
import { FLASH_START, RAM_BYTES, RAM_START, ROM_BYTES, STORAGE_OFFSET } from './memory.js';

export interface PicoImage {
  /** The interpreter, from the start of flash. */
  flash: Uint8Array;
  rom: Uint8Array;
}

interface Source {
  title: string;
  variable: string;
  file: string;
  formats: string;
}

const IMAGE: Source = {
  title: "Espruino's RP2040 image",
  variable: 'ESPRUINO_PICO_IMAGE',
  file: 'espruino-rp2040.bin',
  formats: '.uf2 or .bin',
};
const ROM: Source = {
  title: 'the RP2040 boot ROM',
  variable: 'RP2040_BOOTROM',
  file: 'rp2040-bootrom.bin',
  formats: '.bin or .elf',
};
const UF2 = { magic: 0x0a324655, blockBytes: 512, notFlash: 1, hasFamily: 0x2000, rp2040: 0xe48bff56 };
const ELF = { magic: 0x464c457f, load: 1 };
/** The vector table follows the second-stage boot loader. */
const VECTORS_OFFSET = 0x100;

const loaded = new Map<string, PicoImage>();

function pathOf(source: Source): string {
  return process.env[source.variable] || join(homedir(), '.cache', 'roboclaw-bridge', source.file);
}

function remedy(source: Source): string {
  return `Set ${source.variable} to ${source.title} (${source.formats}), or use the model engine.`;
}

/** Why the `pico` engine cannot run here, if it cannot. */
export function picoUnavailableReason(): string | undefined {
  const missing = [IMAGE, ROM].filter((source) => !existsSync(pathOf(source)));
  if (!missing.length) return undefined;
  return missing.map((source) => `${source.title} is not at ${pathOf(source)} (${source.variable})`).join(', and ');
}

/** Reads both files, once for each pair of paths. */
export function loadPicoImage(): PicoImage {
  const key = JSON.stringify([pathOf(IMAGE), pathOf(ROM)]);
  const image = loaded.get(key) ?? { flash: read(IMAGE, parseFlashImage), rom: read(ROM, parseBootRom) };
  loaded.set(key, image);
  return image;
}

function read(source: Source, parse: (file: Buffer) => Uint8Array): Uint8Array {
  const path = pathOf(source);
  if (!existsSync(path)) {
    throw new BridgeError('pico-missing', `The pico engine needs ${source.title}; ${path} is missing.`, remedy(source));
  }
  try {
    return parse(readFileSync(path));
  } catch (error) {
    const why = error instanceof RangeError ? 'it is cut short or damaged' : (error as Error).message;
    throw new BridgeError('pico-image', `${path} cannot be used as ${source.title}: ${why}.`, remedy(source));
  }
}

function parseFlashImage(file: Buffer): Uint8Array {
  const flash = file.readUInt32LE(0) === UF2.magic ? fromUf2(file) : file;
  if (flash.length > STORAGE_OFFSET) throw new Error('it is larger than the flash below Storage');
  const stack = flash.readUInt32LE(VECTORS_OFFSET);
  const entry = flash.readUInt32LE(VECTORS_OFFSET + 4) - FLASH_START;
  if (stack < RAM_START || stack > RAM_START + RAM_BYTES || entry < 0 || entry >= flash.length) {
    throw new Error('it has no RP2040 vector table');
  }
  return flash;
}

function fromUf2(file: Buffer): Buffer {
  if (file.length % UF2.blockBytes) throw new RangeError();
  const flash = Buffer.alloc(STORAGE_OFFSET, 0xff);
  let end = 0;
  for (let at = 0; at < file.length; at += UF2.blockBytes) {
    const [magic, , flags, address, length, , blocks, family] = words(file, at, 8);
    if (magic !== UF2.magic || blocks * UF2.blockBytes > file.length) throw new RangeError();
    if (flags & UF2.notFlash) continue;
    if (flags & UF2.hasFamily && family !== UF2.rp2040) throw new Error('it is built for another chip');
    flash.set(file.subarray(at + 32, at + 32 + length), address - FLASH_START);
    end = Math.max(end, address - FLASH_START + length);
  }
  return flash.subarray(0, end);
}

function parseBootRom(file: Buffer): Uint8Array {
  const rom = file.readUInt32LE(0) === ELF.magic ? fromElf(file) : file;
  if (rom.length > ROM_BYTES || rom.toString('latin1', 0x10, 0x13) !== 'Mu\x01') {
    throw new Error("it lacks the boot ROM's signature");
  }
  return rom;
}

function fromElf(file: Buffer): Buffer {
  const rom = Buffer.alloc(ROM_BYTES);
  for (let index = 0; index < file.readUInt16LE(44); index++) {
    const [type, offset, , address, length] = words(file, file.readUInt32LE(28) + index * file.readUInt16LE(42), 5);
    if (type !== ELF.load || address >= ROM_BYTES) continue;
    if (offset + length > file.length) throw new RangeError();
    rom.set(file.subarray(offset, offset + length), address);
  }
  return rom;
}

function words(file: Buffer, at: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => file.readUInt32LE(at + 4 * index));
}
