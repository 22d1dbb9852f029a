// The UART. Replies are collected once a tick, and sends are paced by wire time, never by replies.
import { later, now } from '../builtins.js';
import { BYTE_S, PACKET_BAUD, PACKET_PINS, PACKET_PORT, REPLIES_BUNCH, TURNAROUND_S } from '../settings.js';

/** A unit drops a half-heard frame after 10 ms of quiet. */
const SILENCE_S = 0.011;

export const write: (data: string | Uint8Array) => void = PACKET_PORT.write.bind(PACKET_PORT);
const read: () => string = PACKET_PORT.read.bind(PACKET_PORT);

/** Received bytes that have not been matched to a request yet. */
export let inbox: string = '';
/** When the last request and its reply will have left the wire. */
export let freeAtS: number = 0;
let listeners: number = 0;

/** @inline */
export function collect(): void {
  inbox += read();
}

/** @inline */
export function consume(bytes: number): void {
  inbox = inbox.substr(bytes);
}

/** @inline */
export function discard(): void {
  inbox = '';
}

/**
 * `exchangeBytes` counts the frame and its reply.
 * @inline
 */
export function transmit(frame: string | Uint8Array, exchangeBytes: number): void {
  write(frame);
  freeAtS = now() + (exchangeBytes * BYTE_S + TURNAROUND_S);
}

/** For a frame that was written without `transmit`, and may still be under way. */
export function holdWire(exchangeBytes: number): void {
  freeAtS = now() + (exchangeBytes * BYTE_S + TURNAROUND_S);
}

export function addSilence(): void {
  freeAtS += SILENCE_S;
}

function append(chunk: string): void {
  inbox += chunk;
}

/**
 * Once a chunk of about 20 bytes begins Espruino's read buffer, it drops all that follows until the next `read`. A
 * listener loses nothing but costs a call for each chunk, so it is used only where chunks can be that long.
 */
function listen(): void {
  collect();
  if (!listeners++) PACKET_PORT.on('data', append);
}

export function openPort(): void {
  PACKET_PORT.setup(PACKET_BAUD, PACKET_PINS);
  if (REPLIES_BUNCH && !listeners) listen();
}

/** The Pi Pico's port holds 32 bytes and is emptied only when Espruino wakes, so a long reply needs it awake. */
export function expectLongReply(): void {
  if (REPLIES_BUNCH) return;
  const timer = setInterval(() => undefined, 8000 * BYTE_S + 0.3);
  listen();
  later(
    () => {
      clearInterval(timer);
      if (!--listeners) PACKET_PORT.removeAllListeners('data');
    },
    (freeAtS - now()) * 1000 + 2,
  );
}
