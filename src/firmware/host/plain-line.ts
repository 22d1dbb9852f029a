// The short way for what a host sends all day: one whole `duty` or `speed` line for two motors, arriving by itself.
// Anything else, and anything refused, takes the long way, which gives the same result or names the error.
import { abs } from '../builtins.js';
import { DUTY, SPEED } from '../motion.js';
import { HAS_PACKET, MAX_SPEED_CPS } from '../settings.js';
import { drive } from '../supervisor.js';
import { sendOk } from './outbox.js';

const SPEED_LINE = /^speed -*\d+ -*\d+[\r\n]+$/;
const DUTY_LINE = /^duty -*\d[.\d]* -*\d[.\d]*[\r\n]+$/;
const MAX_CHARACTERS = 30;

const pair: number[] = [0, 0];

/** @hot */
export function driveFromPlainLine(chunk: string): boolean {
  if (chunk.length > MAX_CHARACTERS) return false;
  const closedLoop = HAS_PACKET && SPEED_LINE.test(chunk);
  if (!closedLoop && !DUTY_LINE.test(chunk)) return false;
  const words = chunk.trim().split(' ');
  pair[0] = closedLoop ? parseInt(words[1], 10) : +words[1];
  pair[1] = closedLoop ? parseInt(words[2], 10) : +words[2];
  const inRange = closedLoop
    ? abs(pair[0]) <= MAX_SPEED_CPS[0] && abs(pair[1]) <= MAX_SPEED_CPS[1]
    : abs(pair[0]) <= 1 && abs(pair[1]) <= 1;
  if (!inRange || drive(closedLoop ? SPEED : DUTY, pair)) return false;
  sendOk();
  return true;
}
