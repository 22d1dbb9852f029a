import { BridgeError } from '../../errors.js';
import { FLASH_BYTES, SECTOR_BYTES, STORAGE_OFFSET } from './memory.js';

/** A length, whose top byte holds flags, then the name. Deleting a file zeroes the start of its name. */
const HEADER_BYTES = 32;
const NAME_BYTES = 28;
const ERASED = 0xffffffff;

function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}

/** Lays files out in erased flash as Espruino's Storage does. */
export function storeFiles(flash: Uint8Array, files: Record<string, Uint8Array>): void {
  const bytes = Buffer.from(flash.buffer, flash.byteOffset, flash.length);
  let at = STORAGE_OFFSET;
  for (const [name, data] of Object.entries(files)) {
    if (!name || name.length > NAME_BYTES) {
      throw new BridgeError('storage-name', `"${name}" cannot name a file.`, `Use 1 to ${NAME_BYTES} characters.`);
    }
    if (at + HEADER_BYTES + data.length > FLASH_BYTES) {
      throw new BridgeError('storage-full', `${name} does not fit in the Pi Pico's Storage.`, 'Make it smaller.');
    }
    // Espruino has no empty files.
    if (!data.length) continue;
    bytes.writeUInt32LE(data.length, at);
    bytes.write(name.padEnd(NAME_BYTES, '\0'), at + 4, 'latin1');
    bytes.set(data, at + HEADER_BYTES);
    at = roundUp(at + HEADER_BYTES + data.length, 4);
  }
}

/** Where a file's data lies in flash. */
export function findFile(flash: Uint8Array, name: string): { offset: number; length: number } | undefined {
  const bytes = Buffer.from(flash.buffer, flash.byteOffset, flash.length);
  for (let at = STORAGE_OFFSET; at + HEADER_BYTES <= FLASH_BYTES;) {
    const word = bytes.readUInt32LE(at);
    if (word === ERASED) {
      at = roundUp(at + 1, SECTOR_BYTES);
      continue;
    }
    const file = { offset: at + HEADER_BYTES, length: word & 0xffffff };
    if (bytes.toString('latin1', at + 4, file.offset) === name.padEnd(NAME_BYTES, '\0')) return file;
    at = roundUp(file.offset + file.length, 4);
  }
  return undefined;
}
