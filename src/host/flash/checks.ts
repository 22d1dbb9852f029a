// All that can be refused before anything is written.
import { BOARDS } from '../../../board/index.js';
import type { BoardRuntime } from '../../../board/types.js';
import { BridgeError } from '../../errors.js';
import type { BoardConsole } from './console.js';
import { BOOT_FILE, STORAGE } from './store.js';
import type { Interpreter } from './take-over.js';

/** The release whose built-ins and tokens the build assumes. */
const MINIMUM = { major: 2, minor: 29 };
/** The first runs in place of the firmware; the second is a `save()`, restored beneath it. */
const RIVAL_FILES = ['.bootrst', '.varimg'];
const EARLIER_FILES = ['.bootPowerOn', '.boot0', '.boot1', '.boot2', '.boot3'];
const FILE_HEADER_BYTES = 32;
const UNTOUCHED = 'Nothing was written; reset the board to run what it holds.';

export function checkInterpreter({ board, version }: Interpreter, wanted: BoardRuntime): void {
  if (!wanted.espruinoBoards.includes(board)) {
    const known = Object.values(BOARDS).find(({ espruinoBoards }) => espruinoBoards.includes(board));
    throw new BridgeError(
      'wrong-board',
      `The config is for the ${wanted.title}, but this board is ${known ? `the ${known.title}` : `"${board}", which is not supported`}.`,
      `Choose another port${known ? `, or set "board": "${known.name}" and check the pins` : ''}. ${UNTOUCHED}`,
    );
  }
  const [, major, minor] = (/^(\d+)v(\d+)/.exec(version) ?? []).map(Number);
  if (major > MINIMUM.major || (major === MINIMUM.major && minor >= MINIMUM.minor)) return;
  throw new BridgeError(
    'old-interpreter',
    `The board has Espruino ${version}, and the firmware needs ${MINIMUM.major}v${MINIMUM.minor} or later.`,
    `Update Espruino as docs/flashing.md describes. ${UNTOUCHED}`,
  );
}

/** Returns the files that must be erased first, and those that stay and will run before the firmware. */
export async function checkStorage(
  repl: BoardConsole,
  neededBytes: number,
  eraseBootFiles: boolean,
): Promise<{ toErase: string[]; runEarlier: string[] }> {
  const names = [BOOT_FILE, ...RIVAL_FILES, ...EARLIER_FILES];
  const { sizes, stats } = await repl.evaluate<{ sizes: number[]; stats: { totalBytes: number; fileBytes: number } }>(
    `{sizes:${JSON.stringify(names)}.map(function(n){return(${STORAGE}.read(n)||"").length}),stats:${STORAGE}.getStats()}`,
  );
  const sizeOf = (name: string): number => sizes[names.indexOf(name)];
  const rivals = RIVAL_FILES.filter(sizeOf);
  if (rivals.length && !eraseBootFiles) {
    throw new BridgeError(
      'other-boot-code',
      `The board holds another program, in ${rivals.join(' and ')}, which would run instead of the firmware or with it.`,
      `Save it if you need it, then add --erase-boot-files. ${UNTOUCHED}`,
    );
  }
  const toErase = (eraseBootFiles ? names : [BOOT_FILE]).filter(sizeOf);
  const freedBytes = toErase.reduce((sum, name) => sum + sizeOf(name) + FILE_HEADER_BYTES, 0);
  const roomBytes = stats.totalBytes - stats.fileBytes + freedBytes - FILE_HEADER_BYTES;
  if (neededBytes > roomBytes) {
    throw new BridgeError(
      'storage-full',
      `The firmware takes ${neededBytes} bytes, and other files leave ${Math.max(0, roomBytes)} in the board's Storage.`,
      `Erase some with ${STORAGE}.erase(name) in Espruino's console. ${UNTOUCHED}`,
    );
  }
  return { toErase, runEarlier: eraseBootFiles ? [] : EARLIER_FILES.filter(sizeOf) };
}
