// Text from the host, cut into lines. They are served in order, but a stop never waits its turn.
// Searching text is slow, so on arrival it is searched only for a stop, and cut later, a piece at a time.
import { tickS } from '../clock.js';
import { COMMAND_TIMEOUT_S, HOST_IS_ROS, HOST_PADS } from '../settings.js';
import { armed, raiseFault } from '../supervisor.js';
import { sendLine } from './outbox.js';

export const MAX_LINE_CHARACTERS = 256;
const LINE_END = HOST_IS_ROS ? '\r' : '\n';
/** A host this far ahead is not in control, and a stop from it could be far behind. */
const FLOOD_BYTES = 1024;
const MAX_BYTES = 4096;
const PIECE_CHARACTERS = 128;
const PADDING = '                ';
/** Stands for the beginning of a line that grew too long to keep. */
const LOST_BEGINNING = '\x7f';

/** Whole lines that wait to be served. */
export let backlog: string = '';
/** The line being received. */
export let partial: string = '';
/** Text that has arrived and has not been cut yet. */
export let uncut: string = '';
/** More of a line is on its way. */
export let midLine: boolean = false;
/** The line last taken began to arrive more than a command timeout ago. */
export let stale: boolean = false;

let backlogSinceS: number = 0;
let partialSinceS: number = 0;
let uncutSinceS: number = 0;
/** The end of the last chunk, which may hold the beginning of a stop. */
let tail: string = '';
/** How much of the line being received has been thrown away. */
let lostBytes: number = 0;
/** How many characters have been kept since the last `estop` began. */
let sinceStopBytes: number = Infinity;

/** @inline */
function waitingBytes(): number {
  return backlog.length + partial.length + uncut.length;
}

export function isStopWaiting(): boolean {
  return sinceStopBytes <= waitingBytes();
}

function shed(): void {
  if (armed) raiseFault('host-flood');
  if (waitingBytes() < MAX_BYTES) return;
  backlog = uncut = '';
  partial = midLine ? LOST_BEGINNING : '';
  lostBytes = 0;
  sinceStopBytes = Infinity;
  sendLine(HOST_IS_ROS ? 'Invalid Command' : 'err overflow');
}

/** @warm */
export function receive(chunk: string): void {
  if (HOST_PADS) chunk = chunk.replaceAll(PADDING, ' ');
  if (HOST_IS_ROS && chunk.indexOf('\n') >= 0) chunk = chunk.replaceAll('\n', '');
  const text = tail + chunk;
  // Without the space, Espruino's indexOf would also find a text that ends in the word's beginning.
  const hasStop = (text + ' ').indexOf('estop') >= 0;
  if (hasStop) raiseFault('estop');
  if (!uncut) uncutSinceS = tickS;
  uncut += chunk;
  sinceStopBytes = hasStop ? text.length - text.lastIndexOf('estop') : sinceStopBytes + chunk.length;
  tail = text.substr(-4);
  midLine = !'\r\n'.includes(tail.substr(-1));
  if (waitingBytes() + lostBytes > FLOOD_BYTES) shed();
}

/**
 * Whether the uncut text is too much to leave waiting.
 * @inline
 */
export function isPilingUp(): boolean {
  return !!uncut[MAX_LINE_CHARACTERS];
}

/**
 * The first line of the uncut text with its ending, if that text is fresh and all that waits. It is left in place.
 * @warm
 */
export function peekUncut(): string {
  if (backlog || partial || isPilingUp() || tickS - uncutSinceS > COMMAND_TIMEOUT_S) return '';
  return uncut.substr(0, uncut.indexOf(LINE_END) + 1);
}

/** @inline */
export function dropUncut(characters: number): void {
  uncut = uncut.substr(characters);
}

/** @warm */
export function cutPiece(): void {
  let piece = uncut.substr(0, PIECE_CHARACTERS);
  uncut = uncut.substr(PIECE_CHARACTERS);
  if (!HOST_IS_ROS && piece.indexOf('\r') >= 0) piece = piece.replaceAll('\r', '\n');
  if (!partial) partialSinceS = uncutSinceS;
  // Espruino's lastIndexOf takes time by the square of the distance, so it looks only for what is there.
  const whole = piece.indexOf(LINE_END) < 0 ? 0 : piece.lastIndexOf(LINE_END) + 1;
  if (whole) {
    if (!backlog) backlogSinceS = partialSinceS;
    backlog += partial + piece.substr(0, whole);
    partial = piece.substr(whole);
    partialSinceS = uncutSinceS;
    lostBytes = 0;
  } else if ((partial += piece).length > MAX_LINE_CHARACTERS) {
    lostBytes += partial.length;
    if (sinceStopBytes > uncut.length) sinceStopBytes = Math.max(uncut.length, sinceStopBytes - partial.length) + 1;
    partial = LOST_BEGINNING;
  }
}

/** The next line with its ending, left in place; empty if it is stale. There must be a backlog. */
export function peekLine(): string {
  return tickS - backlogSinceS > COMMAND_TIMEOUT_S ? '' : backlog.substr(0, backlog.indexOf(LINE_END) + 1);
}

/**
 * The next line, trimmed; null for one that was too long. There must be a backlog.
 * @warm
 */
export function takeLine(): string | null {
  const end = backlog.indexOf(LINE_END);
  const line = backlog.substr(0, end).trim();
  backlog = backlog.substr(end + 1);
  stale = tickS - backlogSinceS > COMMAND_TIMEOUT_S;
  return end > MAX_LINE_CHARACTERS || line[0] === LOST_BEGINNING ? null : line;
}
