import { BOARDS } from '../../../board/index.js';
import type { RobotConfig } from '../../config/types.js';
import { BridgeError } from '../../errors.js';
import type { Port } from '../port.js';
import { checkInterpreter, checkStorage } from './checks.js';
import { BoardConsole } from './console.js';
import { isInSafeMode, startFirmware } from './start.js';
import { BOOT_FILE, checksumOf, eraseFile, storeBundle } from './store.js';
import { reachConsole, stopProgram } from './take-over.js';

export type FlashProgress =
  { step: 'connecting' | 'starting' } | { step: 'stopped'; version: string } | { step: 'writing'; fraction: number };

export interface FlashOptions {
  /** Whether to run the firmware afterwards. By default yes, unless its program would drive off by itself. */
  start?: boolean;
  /** Erases all other code that runs at boot. */
  eraseBootFiles?: boolean;
  onProgress?(progress: FlashProgress): void;
}

export interface FlashReport {
  port: string;
  board: string;
  espruinoVersion: string;
  bytes: number;
  crc32: string;
  started: boolean;
  /** Null unless it has started and its host link is on this port. */
  state: string | null;
  fault: string | null;
  /** The fastest of a few exchanges with the console. */
  roundTripMs: number;
  warnings: string[];
}

const SLOW_INPUT_MS = 60;

async function measureRoundTripMs(repl: BoardConsole): Promise<number> {
  const { clock } = repl.port;
  const tookMs: number[] = [];
  while (tookMs.length < 3) {
    const startMs = clock.nowMs();
    await repl.evaluate('0');
    tookMs.push(clock.nowMs() - startMs);
  }
  return Math.round(Math.min(...tookMs));
}

async function whyNotStart(repl: BoardConsole, config: RobotConfig, start?: boolean): Promise<string | undefined> {
  if (await isInSafeMode(repl, config)) {
    return `The safe-mode pin ${config.safety.safeModePin} is low. Release it and reset the board to run the firmware.`;
  }
  if (start === undefined && config.program && config.start.trigger === 'auto') {
    return 'The program starts by itself, so it was not run. It will at the next reset or power-up, or with --start.';
  }
  return undefined;
}

async function replaceFirmware(
  repl: BoardConsole,
  config: RobotConfig,
  bundle: Uint8Array,
  { start, eraseBootFiles = false, onProgress }: FlashOptions,
): Promise<FlashReport> {
  const board = BOARDS[config.board];
  onProgress?.({ step: 'connecting' });
  const interpreter = await reachConsole(repl);
  checkInterpreter(interpreter, board);
  await stopProgram(repl, board.usbDevice);
  onProgress?.({ step: 'stopped', version: interpreter.version });

  const { toErase, runEarlier } = await checkStorage(repl, bundle.length, eraseBootFiles);
  const roundTripMs = await measureRoundTripMs(repl);
  try {
    for (const name of toErase) await eraseFile(repl, name);
    onProgress?.({ step: 'writing', fraction: 0 });
    await storeBundle(repl, bundle, (fraction) => onProgress?.({ step: 'writing', fraction }));
  } catch (error) {
    if (!(error instanceof BridgeError)) throw error;
    throw new BridgeError(error.code, error.message, `${error.remedy} An unfinished ${BOOT_FILE} never runs.`);
  }

  const warnings: string[] = [];
  if (runEarlier.length) {
    warnings.push(
      `Other code runs before the firmware at boot: ${runEarlier.join(', ')}. --erase-boot-files removes it.`,
    );
  }
  if (board.usbDevice !== 'USB' && roundTripMs > SLOW_INPUT_MS) {
    warnings.push(
      `This Espruino build hands serial input over late: an exchange took ${roundTripMs} ms. ` +
        'The Node client makes up for it. For other hosts, see "ESP32 input delay" in docs/host-link.md.',
    );
  }
  const held = await whyNotStart(repl, config, start);
  if (held) warnings.push(held);
  const started = !held && start !== false;
  if (started) onProgress?.({ step: 'starting' });
  const status = started ? await startFirmware(repl, config) : undefined;
  return {
    port: repl.port.name,
    board: config.board,
    espruinoVersion: interpreter.version,
    bytes: bundle.length,
    crc32: checksumOf(bundle),
    started,
    state: status?.state ?? null,
    fault: status?.fault ?? null,
    roundTripMs,
    warnings,
  };
}

/** Stops the board on the port, stores the bundle as its boot code, proves it, and starts it. Leaves the port open. */
export async function flash(
  port: Port,
  config: RobotConfig,
  bundle: Uint8Array,
  options: FlashOptions = {},
): Promise<FlashReport> {
  const repl = new BoardConsole(port);
  try {
    return await replaceFirmware(repl, config, bundle, options);
  } finally {
    repl.release();
  }
}
