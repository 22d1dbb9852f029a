import type { RobotConfig } from '../../config/types.js';
import { BridgeError } from '../../errors.js';
import { parseObject, printable, type BoardConsole } from './console.js';
import { checksumOf } from './store.js';
import { restart } from './take-over.js';

/** What `status` says of the new firmware. */
export interface FirmwareState {
  state: string;
  fault: string | null;
}

const BOOT_MS = 15_000;
const TURN_MS = 500;
const UNCAUGHT = /Uncaught .*(?=\r?\n)/;

function didNotStart(heard: string): BridgeError {
  const exception = UNCAUGHT.exec(heard)?.[0];
  return new BridgeError(
    'did-not-start',
    `The firmware is stored and verified, but ${exception ? `failed as it started: ${printable(exception)}` : 'does not answer.'}`,
    'Reset the board and watch its USB port in a terminal. `roboclaw-bridge sim` runs the same bundle.',
  );
}

export async function isInSafeMode(repl: BoardConsole, { safety }: RobotConfig): Promise<boolean> {
  const pin = safety.safeModePin;
  return pin !== undefined && !(await repl.evaluate<number>(`pinMode(${pin},"input_pullup"),digitalRead(${pin})`));
}

/** Runs the stored firmware. Returns its state if its host link is on this port. */
export async function startFirmware(repl: BoardConsole, { host }: RobotConfig): Promise<FirmwareState | undefined> {
  if (host.uart || host.protocol === 'none') {
    const heard = await restart(repl, 'load()');
    if (UNCAUGHT.test(heard)) throw didNotStart(heard);
    return undefined;
  }
  const { clock } = repl.port;
  const request = host.requireChecksum ? `status*${checksumOf(Buffer.from('status'))}\r` : 'status\r';
  const endMs = clock.nowMs() + BOOT_MS;
  await repl.restartWith('load()');
  for (let attempt = 1; !UNCAUGHT.test(repl.heard) && clock.nowMs() < endMs; attempt++) {
    const match = await repl.exchange(request, /ok (\{.*\})\S*\r?\n/, TURN_MS * attempt);
    const status = parseObject<FirmwareState>(match?.[1]);
    if (status) return { state: status.state, fault: status.fault };
  }
  throw didNotStart(repl.heard);
}
