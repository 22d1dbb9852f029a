// Text from the host, cut into lines. They are served in order, but a stop never waits its turn.
// Espruino's indexOf takes time by the square of the distance, so nothing here searches more than a line or a chunk.
import { tickS } from '../clock.js';
import { COMMAND_TIMEOUT_S, HOST_IS_ROS, HOST_PADS } from '../settings.js';
import { armed, raiseFault } from '../supervisor.js';
import { sendLine } from './outbox.js';

export const MAX_LINE_CHARACTERS = 256;
const LINE_END = HOST_IS_ROS ? '\r' : '\n';
/** A host this far ahead is not in control, and a stop from it could be far behind. */
const FLOOD_BYTES = 1024;
const MAX_BYTES = 4096;
const PADDING = '                ';
/** Stands for the beginning of a line that grew too long to keep. */
const LOST_BEGINNING = '\x7f';

/** Whole lines that wait to be served. */
export let backlog: string = '';
/** The line being received. */
export let partial: string = '';
/** The line last taken began to arrive more than a command timeout ago. */
export let stale: boolean = false;

let backlogSinceS: number = 0;
let partialSinceS: number = 0;
/** How many waiting characters come before the last `estop` heard. */
let stopAt: number = -1;

/** @inline */
function listenForStop(chunk: string): void {
  const text = partial ? partial.substr(-4) + chunk : chunk;
  const at = text.lastIndexOf('estop');
  if (at >= 0) {
    raiseFault('estop');
    stopAt = backlog.length + partial.length + chunk.length - text.length + at;
  }
}

export function isStopWaiting(): boolean {
  return stopAt >= 0 && stopAt < backlog.length + partial.length;
}

function shed(): void {
  if (armed) raiseFault('host-flood');
  if (backlog.length < MAX_BYTES) return;
  backlog = '';
  stopAt = -1;
  sendLine(HOST_IS_ROS ? 'Invalid Command' : 'err overflow');
}

/** @warm */
export function receive(chunk: string): void {
  if (HOST_PADS) chunk = chunk.replaceAll(PADDING, ' ');
  listenForStop(chunk);
  if (chunk.indexOf(HOST_IS_ROS ? '\n' : '\r') >= 0) {
    chunk = HOST_IS_ROS ? chunk.replaceAll('\n', '') : chunk.replaceAll('\r', '\n');
  }
  if (!partial) partialSinceS = tickS;
  const whole = chunk.lastIndexOf(LINE_END) + 1;
  if (whole) {
    if (!backlog) backlogSinceS = partialSinceS;
    backlog += partial + chunk.substr(0, whole);
    partial = chunk.substr(whole);
    partialSinceS = tickS;
    if (backlog.length > FLOOD_BYTES) shed();
  } else {
    partial += chunk;
    if (partial.length > MAX_LINE_CHARACTERS) partial = LOST_BEGINNING + partial.substr(-4);
  }
}

/**
 * The next line, trimmed; null for one that was too long. There must be a backlog.
 * @warm
 */
export function takeLine(): string | null {
  const end = backlog.indexOf(LINE_END);
  const line = backlog.substr(0, end).trim();
  backlog = backlog.substr(end + 1);
  stopAt -= end + 1;
  stale = tickS - backlogSinceS > COMMAND_TIMEOUT_S;
  return end > MAX_LINE_CHARACTERS || line[0] === LOST_BEGINNING ? null : line;
}
