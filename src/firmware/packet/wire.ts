// The UART. Replies are collected once a tick, and sends are paced by wire time, never by replies.
import { later, now } from '../builtins.js';
import { BYTE_S, PACKET_PORT, TURNAROUND_S } from '../settings.js';

/** A unit drops a half-heard frame after 10 ms of quiet. */
const SILENCE_S = 0.011;

const write: (data: string | Uint8Array) => void = PACKET_PORT.write.bind(PACKET_PORT);
const read: () => string = PACKET_PORT.read.bind(PACKET_PORT);

/** Received bytes that have not been matched to a request yet. */
export let inbox: string = '';
/** When the last request and its reply will have left the wire. */
export let freeAtS: number = 0;

/** @inline */
export function collect(): void {
  inbox += read();
}

/** @inline */
export function consume(bytes: number): void {
  inbox = inbox.substr(bytes);
}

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

export function addSilence(): void {
  freeAtS += SILENCE_S;
}

/** The Pi Pico's port holds 32 bytes and is emptied only when Espruino wakes, so a long reply needs it awake. */
export function stayAwake(): void {
  const timer = setInterval(() => undefined, 8000 * BYTE_S + 0.3);
  later(() => clearInterval(timer), (freeAtS - now()) * 1000 + 2);
}
