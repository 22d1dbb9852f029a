import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { espruinoFile } from '../../packaging/espruino.js';
import type { Clock } from '../port.js';

/** The parts of the `espruino` package's `Core.Utils` that flashing uses. */
export interface EspruinoUtils {
  /** Calls back with the value in JSON, or with nothing after `minTimeout` seconds. */
  executeExpression(expression: string, done: (json?: string) => void, options: { minTimeout: number }): void;
  /** One statement for each piece of the file, a line each. */
  getUploadFileCode(name: string, contents: string): string;
}

export interface Uploader {
  utils: EspruinoUtils;
  /** Hands over what the board has sent. */
  receive(bytes: Uint8Array): void;
  cancelTimers(): void;
}

/**
 * Loads the package's uploader on our own port and clock. Its entry point would patch globals, start Bluetooth and
 * look up boards and modules online; here it has no `require`, so it can reach nothing but the port.
 */
export function loadUploader(clock: Clock, write: (text: string) => void): Uploader {
  type Reader = (bytes: Uint8Array) => void;
  const ignore = (): void => undefined;
  const timers = new Map<number, () => void>();
  let lastTimer = 0;
  let reader: Reader | undefined;

  const repeat = (action: () => void, periodMs: number, id = ++lastTimer): number => {
    const fire = (): void => {
      repeat(action, periodMs, id);
      action();
    };
    timers.set(id, clock.after(periodMs, fire));
    return id;
  };
  const cancel = (id: number): void => {
    timers.get(id)?.();
    timers.delete(id);
  };
  const Core = {
    Utils: undefined as EspruinoUtils | undefined,
    Status: { setStatus: ignore, incrementProgress: ignore },
    // The caller has made sure of the prompt. Left to find it, the package would send Ctrl-C to running firmware.
    Terminal: { getTerminalLine: (): string => '>' },
    Serial: {
      isConnected: (): boolean => true,
      startListening(next?: Reader): Reader | undefined {
        const previous = reader;
        reader = next;
        return previous;
      },
      write(text: string, _showStatus: unknown, sent: () => void): void {
        write(text);
        sent();
      },
    },
  };
  const path = espruinoFile('core/utils.js');
  const console = { log: ignore, warn: ignore, error: ignore };
  const globals = { Espruino: { Core }, console, setInterval: repeat, clearInterval: cancel };
  runInNewContext(readFileSync(path, 'utf8'), globals, path);
  return {
    utils: Core.Utils as EspruinoUtils,
    receive: (bytes) => reader?.(bytes),
    cancelTimers: () => [...timers.keys()].forEach(cancel),
  };
}
