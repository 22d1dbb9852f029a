// The `drive` command's session: it takes the terminal over, and disarms however it ends.
import type { EventEmitter } from 'node:events';
import { emitKeypressEvents, type Key } from 'node:readline';
import { BridgeError } from '../../errors.js';
import type { Bridge } from '../client/bridge.js';
import type { Telemetry } from '../client/types.js';
import type { Clock } from '../port.js';
import { Pilot, type Side } from './pilot.js';
import { screenLines } from './screen.js';

export interface Terminal extends Pick<EventEmitter, 'on' | 'off'> {
  stdin: NodeJS.ReadableStream & { setRawMode(raw: boolean): unknown };
  stdout: NodeJS.WritableStream;
}

export interface DriveOptions {
  /** By default motor 1 is left, motor 2 is right, and no other is a wheel. */
  sides?: Side[];
  powerPercent: number;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];
const DRAW_EVERY_MS = 100;
const TELEMETRY_HZ = 5;
const SILENCE_MS = 1500;
const KEPT_NOTES = 5;
/** The alternate screen, no cursor, and marks around pasted text; and back. */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?2004h';
const LEAVE = '\x1b[?2004l\x1b[?25h\x1b[?1049l';

function checkedSides({ firmware }: Bridge, sides?: Side[]): Side[] {
  if (!sides)
    return Array.from({ length: firmware.motors }, (_, motor) => (['left', 'right'] as const)[motor] ?? 'none');
  if (sides.length === firmware.motors) return sides;
  const cause = `The config has ${sides.length} motors, and the board's firmware has ${firmware.motors}.`;
  throw new BridgeError('wrong-config', cause, 'Flash this config, or name the one that the board was flashed with.');
}

/** Keeps the screen up to date until the returned function is called. */
function showReadings(
  bridge: Bridge,
  clock: Clock,
  draw: (fault: string | null, telemetry?: Telemetry) => void,
): () => void {
  let fault: string | null = null;
  let telemetry: Telemetry | undefined;
  let heardMs = -Infinity;
  let cancelTimer: () => void;
  bridge.on('fault', ({ name }) => (fault = name));
  bridge.on('telemetry', (sample) => {
    telemetry = sample;
    heardMs = clock.nowMs();
  });
  // At first, and again for a board that has restarted.
  const subscribe = async (): Promise<void> => {
    ({ fault } = await bridge.status());
    await bridge.telemetry(Math.min(TELEMETRY_HZ, bridge.firmware.loopHz));
  };
  const refresh = (): void => {
    cancelTimer = clock.after(DRAW_EVERY_MS, refresh);
    if (clock.nowMs() - heardMs > SILENCE_MS) {
      telemetry = undefined;
      heardMs = clock.nowMs();
      subscribe().catch(() => undefined);
    }
    draw(fault, telemetry);
  };
  refresh();
  return () => cancelTimer();
}

/** Calls `onKey` with each key's name. Pasted text gives the one key `paste`, so that it cannot arm or drive. */
function keyListener(onKey: (key: string) => void): (text: string | undefined, key: Key) => void {
  let pasting = false;
  return (text, { name, ctrl, meta }) => {
    if (ctrl && (name === 'c' || name === 'd')) onKey('q');
    else if (name === 'paste-start' || name === 'paste-end') {
      pasting = name === 'paste-start';
      onKey('paste');
    } else if (name === 'space' || !pasting) onKey(name === 'space' || !(ctrl || meta) ? (name ?? text ?? '') : '');
  };
}

/** Resolves when the robot has been disarmed. A second press of Q is an e-stop; signals often come in pairs. */
export async function driveByKeys(
  bridge: Bridge,
  clock: Clock,
  terminal: Terminal,
  options: DriveOptions,
): Promise<void> {
  // A board that cannot be driven from here is refused before the screen hides the reason.
  await bridge.telemetry(0);
  const { stdin, stdout } = terminal;
  let notes: string[] = [];
  const note = (text: string): void =>
    void (notes = [...notes.filter((each) => each !== text), text].slice(-KEPT_NOTES));
  const onError = (error: unknown): void =>
    note(error instanceof BridgeError ? `${error.message} ${error.remedy}` : String(error));
  const pilot = new Pilot(bridge, clock, checkedSides(bridge, options.sides), options.powerPercent, onError);
  bridge.on('state', () => (notes = []));
  bridge.on('event', (line) => /^(link|warning|program|log) /.test(line) && note(line));

  let ending = false;
  let end = (): void => undefined;
  const ended = new Promise<void>((resolve) => (end = resolve));
  const quit = (): void => (ending ? pilot.press('space') : end());
  const onKeypress = keyListener((key) => {
    if (key === 'q' || key === 'escape') quit();
    else if (!ending || key === 'space') pilot.press(key);
  });
  bridge.on('disconnect', end);
  for (const signal of SIGNALS) terminal.on(signal, end);
  // These stay: a terminal that has hung up fails every later write too.
  stdout.on('error', end);
  stdin.on('error', end).on('end', end);
  emitKeypressEvents(stdin);
  stdin.setRawMode(true);
  stdin.on('keypress', onKeypress);
  stdout.write(ENTER);
  const stopDrawing = showReadings(bridge, clock, (fault, telemetry) => {
    const { firmware, state } = bridge;
    const { powerPercent, selected } = pilot;
    const lines = screenLines({ firmware, state, fault, powerPercent, selected, telemetry, notes });
    stdout.write(`\x1b[H${lines.join('\x1b[K\r\n')}\x1b[J`);
  });

  try {
    await ended;
    ending = true;
    pilot.release();
    note('Stopping.');
    await bridge.disarm().catch(() => bridge.estop());
  } finally {
    stopDrawing();
    for (const signal of SIGNALS) terminal.off(signal, end);
    stdin.off('keypress', onKeypress).pause();
    stdin.setRawMode(false);
    stdout.write(LEAVE);
  }
}
