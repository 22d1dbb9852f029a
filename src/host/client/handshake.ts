import { BridgeError } from '../../errors.js';
import { DisconnectedError } from './errors.js';
import type { Lines } from './lines.js';
import type { Info, LinkInfo } from './types.js';

/** No request of any protocol. It spoils half a line left by an earlier host, which a bare line end would complete. */
export const NONSENSE = '~';
/** Longer than an ESP32's input delay, which each further byte would restart. */
const RETRY_MS = 400;
const CONSOLE_TEXT = /Uncaught (Syntax|Reference)Error/;

function parseInfo(line: string): Info | undefined {
  try {
    const info = line.startsWith('ok {') ? (JSON.parse(line.slice(3)) as Partial<Info>) : undefined;
    return typeof info?.commandTimeoutMs === 'number' ? (info as Info) : undefined;
  } catch {
    return undefined;
  }
}

function noFirmware(portName: string, sawConsole: boolean): BridgeError {
  return sawConsole
    ? new BridgeError(
        'no-firmware',
        `Espruino's console answers on ${portName}, so the firmware is not running there.`,
        'Run `roboclaw-bridge flash`, or reset the board. If the config has `host.uart`, connect to that port.',
      )
    : new BridgeError(
        'no-answer',
        `Nothing answers on ${portName}.`,
        "Check that it is the board's port and not a RoboClaw's, the baud, and that the board has been flashed.",
      );
}

/** Asks for `info` until the firmware answers, and learns its protocol from how it refuses nonsense. */
export function greet(lines: Lines, timeoutMs: number): Promise<{ info: Info; protocol: LinkInfo['protocol'] }> {
  const { port } = lines;
  const endMs = port.clock.nowMs() + timeoutMs;
  let protocol: LinkInfo['protocol'] = 'native';
  let sawConsole = false;
  let cancelTimer = (): void => undefined;
  return new Promise((resolve, reject) => {
    const finish = (settle: () => void): void => {
      cancelTimer();
      stopWatching();
      lines.onLine = () => undefined;
      settle();
    };
    const stopWatching = port.onClose(() => finish(() => reject(new DisconnectedError(port.name, false))));
    const ask = (): void => {
      const leftMs = endMs - port.clock.nowMs();
      if (leftMs < 1) return finish(() => reject(noFirmware(port.name, sawConsole)));
      cancelTimer = port.clock.after(Math.min(RETRY_MS, leftMs), ask);
      lines.write(NONSENSE);
      lines.write('info');
    };
    lines.onLine = (line) => {
      const info = parseInfo(line);
      if (info) return finish(() => resolve({ info, protocol }));
      sawConsole ||= CONSOLE_TEXT.test(line);
      if (line.endsWith('Invalid Command')) protocol = 'ros-arduino-bridge';
      if (line === 'err checksum' && !lines.signed) {
        lines.signed = true;
        lines.write('info');
      }
    };
    ask();
  });
}

const PROBES = 3;
const SLOW_MS = 50;

/** Turns padding on if it helps: it does on the USB port of an ESP32 with 2v29, and not on its other UARTs. */
export async function measureInputDelay(lines: Lines, probe: () => Promise<unknown>): Promise<number> {
  const { clock } = lines.port;
  const fastestMs = async (): Promise<number> => {
    let bestMs = Infinity;
    for (let count = 0; count < PROBES && bestMs > SLOW_MS; count++) {
      const startMs = clock.nowMs();
      await probe();
      bestMs = Math.min(bestMs, clock.nowMs() - startMs);
    }
    return bestMs;
  };
  const plainMs = await fastestMs();
  if (plainMs > SLOW_MS) {
    lines.padded = true;
    lines.padded = (await fastestMs()) < 0.75 * plainMs;
  }
  return Math.round(plainMs);
}
