import { crc32 } from 'node:zlib';
import type { Interpreter } from '../interpreter.js';
import { QUIRKS } from '../quirks.js';
import { toByteString } from '../realm.js';

const VERSION = '2v29';
/** Where a buffer claims to be. Nothing can be read there. */
const RAM_ADDRESS = 0x20001000;
const ESP32_RESET_STATE = 0x3ff48034;
const FULL_COLLECTION_US = 10_000;
const FLASH_WRITE_US_PER_BYTE = 4;

const toBuffer = (data: unknown): Buffer => Buffer.from(toByteString(data), 'latin1');

function addUtilities(interpreter: Interpreter): void {
  const { realm } = interpreter;
  const toText = (...data: unknown[]): string => toByteString(data);
  const toBytes = (...data: unknown[]): Uint8Array => new realm.Uint8Array(toBuffer(data));
  interpreter.define(interpreter.E, {
    clip: (value: number, min: number, max: number) => (value < min ? min : value > max ? max : Number(value)),
    sum: (values: number[]) => [...values].reduce((sum, value) => sum + value, 0),
    toString: toText,
    toFlatString: toText,
    toUint8Array: toBytes,
    toArrayBuffer: (text: string) => toBytes(text).buffer,
    toJS: (value: unknown) => realm.JSON.stringify(value),
    CRC32: (data: unknown) => crc32(toBuffer(data)),
    getAddressOf: () => RAM_ADDRESS,
    nativeCall(): never {
      throw new realm.Error('The model engine cannot run machine code');
    },
  });
  interpreter.define(realm, {
    atob: (text: string) => Buffer.from(text, 'base64').toString('latin1'),
    btoa: (data: unknown) => toBuffer(data).toString('base64'),
    eval: (code: string) => interpreter.evaluate(code),
  });
}

function createStorageModule(interpreter: Interpreter): object {
  const { realm } = interpreter;
  const { storage, cpu, board, watchdog } = interpreter.hardware;
  const read = (name: string, offset = 0, length = 0): string | undefined =>
    storage.read(name)?.toString('latin1', offset, length > 0 ? offset + length : undefined);
  const write = (name: string, data: unknown, offset?: number, size?: number): boolean => {
    const isRecord = typeof data === 'object' && data && !('length' in data) && !('byteLength' in data);
    const bytes = toBuffer(isRecord ? realm.JSON.stringify(data) : data);
    cpu.spend(bytes.length * FLASH_WRITE_US_PER_BYTE);
    storage.write(name, bytes, offset, size);
    return true;
  };
  const erasePage = (): void => {
    watchdog.kick();
    cpu.spend(QUIRKS[board.name].eraseMs * 1000);
  };
  interpreter.define(interpreter.E, {
    setBootCode(code?: string, always?: boolean): void {
      for (const name of ['.bootcde', '.bootrst']) storage.erase(name);
      if (code) write(always ? '.bootrst' : '.bootcde', code);
    },
  });
  return interpreter.define(interpreter.object({}), {
    read,
    write,
    writeJSON: (name: string, value: unknown) => write(name, realm.JSON.stringify(value)),
    readJSON(name: string, quiet?: boolean): unknown {
      try {
        const text = read(name);
        return text && realm.JSON.parse(text);
      } catch (error) {
        if (!quiet) throw error;
      }
    },
    readArrayBuffer: (name: string) => storage.read(name) && new realm.Uint8Array(toBuffer(read(name))).buffer,
    erase: (name: string) => storage.erase(name),
    eraseAll(): void {
      for (const name of storage.names) storage.erase(name);
      erasePage();
    },
    compact: erasePage,
    list: (pattern?: RegExp | string) => interpreter.array(storage.names.filter((name) => name.match(pattern ?? ''))),
    getFree: () => storage.freeBytes,
    getStats: () =>
      interpreter.object({
        totalBytes: storage.totalBytes,
        freeBytes: storage.freeBytes,
        fileBytes: storage.totalBytes - storage.freeBytes,
        fileCount: storage.names.length,
        trashBytes: 0,
        trashCount: 0,
      }),
  });
}

/** Adds `E`, `process`, Storage, the watchdog and the ways to restart. */
export function addSystem(interpreter: Interpreter): void {
  const { realm, hardware, errorFlags } = interpreter;
  const { board, cpu, watchdog, storage } = hardware;
  addUtilities(interpreter);
  const storageModule = createStorageModule(interpreter);
  const reboot = (): void => {
    hardware.reboot();
    cpu.check();
  };
  const checkRegister = (address: number): void => {
    const known = board.name === 'esp32' ? ESP32_RESET_STATE : board.resetCause?.address;
    if (address !== known) throw new realm.Error(`The model engine has no register at ${address}`);
  };

  interpreter.define(interpreter.E, {
    enableWatchdog(requestS: number, automatic?: boolean): void {
      const { realMs, minS, maxS } = QUIRKS[board.name].watchdog;
      const heldS = Math.min(maxS, Math.max(minS, requestS));
      watchdog.enable(realMs(heldS), automatic !== false);
      if (heldS !== requestS) throw new realm.Error('Watchdog timeout out of range');
    },
    kickWatchdog: () => watchdog.kick(),
    getErrorFlags(): string[] {
      const flags = interpreter.array(errorFlags);
      errorFlags.clear();
      return flags;
    },
    setFlags: () => undefined,
    reboot(): void {
      interpreter.emit(interpreter.E, 'kill');
      reboot();
    },
  });
  interpreter.define(interpreter.process, {
    version: VERSION,
    env: interpreter.object({
      VERSION,
      GIT_COMMIT: 'model',
      BOARD: board.espruinoBoards[0],
      STORAGE: board.storageBytes,
      SERIAL: '00000000-00000000',
      CONSOLE: board.usbDevice,
      MODULES: 'Storage',
    }),
    /** Use is not modelled, so all memory reads as free. */
    memory(collect?: boolean): object {
      if (collect !== false) cpu.spend(FULL_COLLECTION_US);
      return interpreter.object({ free: board.variables, usage: 0, total: board.variables, history: 0, blocksize: 14 });
    },
  });
  interpreter.define(realm, {
    require(name: string): object {
      if (name !== 'Storage') throw new realm.Error(`Module ${name} not found`);
      return storageModule;
    },
    load: (file = '.bootcde') => void (interpreter.restart = { file }),
    reset(clearFlash?: boolean): void {
      if (clearFlash) for (const name of ['.bootcde', '.bootrst']) storage.erase(name);
      interpreter.restart = {};
    },
    peek32(address: number): number {
      checkRegister(address);
      return hardware.resetFlags;
    },
    poke32(address: number, value: number): void {
      checkRegister(address);
      if (value & (board.resetCause?.clearMask ?? 0)) hardware.resetFlags = 0;
    },
  });
  if (board.name !== 'esp32') return;
  // The radios are not modelled, so switching them has nothing to do.
  const radios = { enableBLE: (): void => undefined, enableWifi: (): void => undefined };
  interpreter.define(realm, { ESP32: interpreter.define(interpreter.object({}), { ...radios, reboot }) });
}
