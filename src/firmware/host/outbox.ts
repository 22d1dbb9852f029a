// Text to the host. Writing more than the port takes at once would block the loop, so the rest waits here.
import { later } from '../builtins.js';
import {
  HAS_HOST,
  HOST_CHUNK_BYTES,
  HOST_CHUNK_MS,
  HOST_IS_ROS,
  HOST_IS_UART,
  HOST_PORT,
  REQUIRE_CHECKSUM,
} from '../settings.js';

const LINE_END = HOST_IS_ROS ? '\r\n' : '\n';
/** Beyond this, requests wait and telemetry and log lines are dropped. */
const CROWDED_BYTES = 400;
/** Beyond this, events are dropped too; `status` has the same facts. */
const FULL_BYTES = 3000;

const write: (text: string) => void = HOST_PORT.write.bind(HOST_PORT);

let unsent: string = '';
export let draining: boolean = false;

/** @warm */
function drain(): void {
  const chunk = unsent.substr(0, HOST_CHUNK_BYTES);
  unsent = unsent.substr(HOST_CHUNK_BYTES);
  // A UART stays busy for the wire time of the last chunk too.
  draining = (HOST_IS_UART ? chunk : unsent) !== '';
  if (draining) later(drain, HOST_IS_UART ? chunk.length * (HOST_CHUNK_MS / HOST_CHUNK_BYTES) : HOST_CHUNK_MS);
  write(chunk);
}

/** @warm */
export function checksum(text: string): string {
  return ((E.CRC32(text) >>> 0) + 0x100000000).toString(16).substr(1);
}

/** @inline */
function enqueue(text: string, signed?: boolean): void {
  unsent += (signed ? text + '*' + checksum(text) : text) + LINE_END;
}

/** @warm */
export function sendLine(text: string, signed?: boolean): void {
  enqueue(text, signed);
  // From a timer, so that a stop that announces itself is never held up by a host that has stopped reading.
  if (!draining) later(drain, 0);
  draining = true;
}

/**
 * Without the timer. A reply that follows a stop still waits, behind that stop's events.
 * @warm
 */
export function sendNow(text: string, signed?: boolean): void {
  enqueue(text, signed);
  if (!draining) drain();
}

/** @inline */
export function sendOk(): void {
  if (draining) sendLine('ok');
  else write('ok\n');
}

/** @inline */
export function isCrowded(): boolean {
  return draining && unsent.length > CROWDED_BYTES;
}

/** Sends a line unasked. */
export function announce(text: string): void {
  if (HAS_HOST && !HOST_IS_ROS && unsent.length < FULL_BYTES) sendLine('!' + text, REQUIRE_CHECKSUM);
}

/** For when no timer will run again. */
export function flushOutbox(): void {
  write(unsent.substr(-HOST_CHUNK_BYTES));
  unsent = '';
}
