// Lines from the program to the host. Those that the port has no room for are dropped and counted.
import { later } from '../builtins.js';
import { draining, sendLine } from '../host/outbox.js';
import { HOST_IS_ROS, LOG_CAN_BLOCK, REQUIRE_CHECKSUM } from '../settings.js';
import { pollButton } from '../supervisor.js';

const MAX_CHARACTERS = 100;
const MAX_WAITING = 16;
const LINE_GAP_MS = 20;

const waiting: string[] = [];
let dropped: number = 0;

/** Also without a host protocol, when the line goes to Espruino's console. */
export function say(text: string): void {
  if (!HOST_IS_ROS) sendLine('!' + text, REQUIRE_CHECKSUM);
}

/** Whether Espruino's transmit queue is empty. Builds that do not report it count as empty. */
function portIsFree(): boolean {
  const queue = LOG_CAN_BLOCK && (process.memory(false) as { tx?: { used: number } }).tx;
  return !queue || !queue.used;
}

function sendNext(): void {
  if (!draining && portIsFree()) {
    say('log ' + waiting.shift()!.replaceAll('\n', ' ').replaceAll('\r', ' '));
    if (dropped && !waiting.length) {
      waiting.push('(' + dropped + ' lines dropped)');
      dropped = 0;
    }
  }
  if (waiting.length) later(sendNext, LINE_GAP_MS);
}

function describe(value: unknown): string {
  return typeof value === 'object' && !(value instanceof Error) ? JSON.stringify(value) : '' + value;
}

/** Sends `!log TEXT` to the host: one line, cut to 100 characters. It never waits for the port. */
export function log(...values: unknown[]): void {
  if (HOST_IS_ROS) return;
  pollButton();
  if (dropped || waiting.length >= MAX_WAITING) dropped++;
  else if (waiting.push(values.map(describe).join(' ').substr(0, MAX_CHARACTERS)) === 1) later(sendNext, LINE_GAP_MS);
}
