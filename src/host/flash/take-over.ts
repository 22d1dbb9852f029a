// From whatever the board is doing to an idle console. What is sent must be harmless to the firmware in either
// protocol, and to a console with half a line typed, since there is no telling which is listening.
import { randomUUID } from 'node:crypto';
import { BridgeError } from '../../errors.js';
import { parseObject, printable, QUIETLY, type BoardConsole } from './console.js';

export interface Interpreter {
  /** `process.env.BOARD`. */
  board: string;
  version: string;
}

/** The console erases its line. To the firmware it spoils half a command, which a bare line end would complete. */
const DROP_LINE = '\x1b[2H\r';
const CTRL_C = '\x03';
/** Opening the port restarts some ESP32 boards, and they take a few seconds to boot. */
const PATIENCE_MS = 10_000;
/** Longer than an ESP32's input delay, which each further byte would restart. */
const TURN_MS = 300;
/** Outlasts a page erase on every board. The idle loop feeds it. */
const UPLOAD_WATCHDOG_S = 8;
/** A global that only a reset removes. */
const MARK = 'global.beforeFlash';

/** Asks for an object until the console gives it. Only the latest try counts, so that nothing is left in the queue. */
async function insist<Shape>(
  repl: BoardConsole,
  expression: string,
  between: (attempt: number) => Promise<unknown>,
  accept: (answer: Shape) => boolean = (): boolean => true,
): Promise<Shape | undefined> {
  const { clock } = repl.port;
  const endMs = clock.nowMs() + PATIENCE_MS;
  for (let attempt = 0; clock.nowMs() < endMs; attempt++) {
    await between(attempt);
    const tag = randomUUID().slice(0, 8);
    const pattern = new RegExp(`${tag} (\\{.*\\})\\r?\\n`);
    const line = `${QUIETLY}print("${tag}",JSON.stringify(${expression}))\r`;
    const answer = parseObject<Shape>((await repl.exchange(line, pattern, TURN_MS * (attempt + 1)))?.[1]);
    if (answer && accept(answer)) return answer;
  }
  return undefined;
}

function noConsole(portName: string, heard: string): BridgeError {
  const refuse = (cause: string, remedy: string): BridgeError => new BridgeError('no-console', cause, remedy);
  if (/^ok\r?$/im.test(heard)) {
    return refuse(
      `The firmware has stopped, but Espruino's console is not on ${portName}.`,
      "Flash through the board's USB socket, not through the UART of host.uart.",
    );
  }
  if (/password>/.test(heard)) {
    return refuse("Espruino's console is locked by a password.", 'Unlock it in a terminal, or erase Storage.');
  }
  const said = printable(heard.slice(-200));
  return refuse(
    said
      ? `What answers on ${portName} is not Espruino's console. It said: ${said}`
      : `Nothing answers on ${portName}.`,
    "Check that it is the board's USB port and that Espruino is installed. docs/flashing.md covers that, and recovery.",
  );
}

/** Ends the firmware if it holds the port, and finds out what the board is. */
export async function reachConsole(repl: BoardConsole): Promise<Interpreter> {
  let heard = '';
  const nudge = async (attempt: number): Promise<void> => {
    heard += repl.heard;
    // Not at first: in a running loop, Ctrl-C can land in the debugger, which halts it.
    if (attempt > 1) await repl.exchange(CTRL_C, undefined, TURN_MS);
    await repl.exchange(`${DROP_LINE}console\r`, /^ok\r?\n|^=/im, TURN_MS);
    heard += repl.heard;
  };
  const found = await insist<Interpreter>(repl, '{board:process.env.BOARD,version:process.version}', nudge);
  if (!found) throw noConsole(repl.port.name, heard + repl.heard);
  return { board: printable(String(found.board)), version: printable(String(found.version)) };
}

/** Restarts the interpreter with `command`, and waits for the console. Returns what was printed meanwhile. */
export async function restart(repl: BoardConsole, command: string, thenEvaluate = '0'): Promise<string> {
  let heard = '';
  await repl.evaluate(`${MARK}=1`);
  await repl.restartWith(command);
  const pause = async (attempt: number): Promise<void> => {
    heard += repl.heard;
    if (attempt) await repl.exchange(DROP_LINE, undefined, TURN_MS);
  };
  const expression = `{old:!!${MARK},then:${thenEvaluate}}`;
  if (await insist<{ old: boolean }>(repl, expression, pause, ({ old }) => !old)) return heard + repl.heard;
  throw new BridgeError(
    'no-console',
    `Espruino's console did not come back on ${repl.port.name} after a restart.`,
    'Run flash again. If it fails the same way, see Recovery in docs/flashing.md.',
  );
}

/**
 * Ends whatever runs. Firmware whose host link is elsewhere is still driving until now, and stops its motors as it
 * goes. A watchdog outlives `reset()`, so it must feed itself from here on.
 */
export async function stopProgram(repl: BoardConsole, usbDevice: string): Promise<void> {
  // Unforced, the console would move to a UART when USB is unplugged, and a RoboClaw may be listening there.
  const pinConsole = `${usbDevice}.setConsole(true)`;
  // With no timer, a Pi Pico whose port is closed sleeps through USB for half the watchdog's time.
  const stayAwake = 'setInterval(function(){},100)';
  await restart(repl, `E.enableWatchdog(${UPLOAD_WATCHDOG_S},true);reset()`, `(${pinConsole},${stayAwake})`);
}
