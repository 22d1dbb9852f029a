// Espruino runs whatever is in the boot file, whole or not, and cannot rename one. So the file is written with one
// byte left erased, which makes it a syntax error before its first statement, and sealed once the rest is proven.
import { crc32 } from 'node:zlib';
import { BridgeError } from '../../errors.js';
import type { BoardConsole } from './console.js';

export const BOOT_FILE = '.bootcde';
export const STORAGE = 'require("Storage")';
/** Not 0: a write there makes a new file. */
const SEAL_OFFSET = 1;
const ERASED = 0xff;
/** The first write may have to compact all of Storage. */
const COMPACTION_MS = 90_000;

export function checksumOf(bytes: Uint8Array): string {
  return crc32(bytes).toString(16).padStart(8, '0');
}

export async function eraseFile(repl: BoardConsole, name: string): Promise<void> {
  await repl.evaluate(`${STORAGE}.erase(${JSON.stringify(name)})`);
}

/** Reads the file's length and CRC-32 back, and erases it if either is wrong. */
async function verify(repl: BoardConsole, expected: Uint8Array): Promise<void> {
  const [length, crc] = await repl.evaluate<number[]>(
    `(function(f){return[f.length,E.CRC32(f)]})(${STORAGE}.read("${BOOT_FILE}")||"")`,
  );
  if (length === expected.length && crc >>> 0 === crc32(expected)) return;
  await eraseFile(repl, BOOT_FILE);
  const found = (crc >>> 0).toString(16).padStart(8, '0');
  throw new BridgeError(
    'verify-failed',
    `The board stored ${length} bytes with checksum ${found}, not ${expected.length} with ${checksumOf(expected)}.`,
    'Try a shorter cable or another USB socket, and run flash again.',
  );
}

export async function storeBundle(
  repl: BoardConsole,
  bundle: Uint8Array,
  onWritten: (fraction: number) => void,
): Promise<void> {
  const unsealed = Uint8Array.from(bundle);
  unsealed[SEAL_OFFSET] = ERASED;
  const statements = repl.uploadStatements(BOOT_FILE, unsealed);
  for (const [index, statement] of statements.entries()) {
    await repl.evaluate(statement, index ? undefined : COMPACTION_MS);
    onWritten((index + 1) / statements.length);
  }
  await verify(repl, unsealed);
  await repl.evaluate(`${STORAGE}.write("${BOOT_FILE}",String.fromCharCode(${bundle[SEAL_OFFSET]}),${SEAL_OFFSET})`);
  await verify(repl, bundle);
}
