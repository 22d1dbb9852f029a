// The loop's schedule and its record. A tick is missed when the timer runs a whole period late.
import { now } from './builtins.js';
import { MAX_MISSED_TICKS, TIMER_MS } from './settings.js';

/** A little long, so that rounding in Espruino's timer never adds up to lateness; `noteStart` takes it back. */
const PERIOD_S = TIMER_MS * 0.0010002;
const TICKS_TO_FORGIVE_ONE = 10;

/** When the timer is next due. */
export let dueS: number = 1e12;
export let ticks: number = 0;
export let missed: number = 0;
export let lastTickS: number = 0;
export let worstTickS: number = 0;

let debt: number = 0;
let ticksAtLastMiss: number = 0;

/**
 * Returns whether a tick has been missed.
 * @inline
 */
export function noteStart(atS: number): boolean {
  return atS > (dueS = (atS < dueS ? atS : dueS) + PERIOD_S);
}

/** @inline */
export function noteTick(startS: number): void {
  ticks++;
  if ((lastTickS = now() - startS) > worstTickS) worstTickS = lastTickS;
}

/** Returns whether the misses persist. */
export function addMisses(count: number): boolean {
  missed += count;
  debt = Math.max(0, debt - (ticks - ticksAtLastMiss) / TICKS_TO_FORGIVE_ONE) + count;
  ticksAtLastMiss = ticks;
  const persists = debt > MAX_MISSED_TICKS;
  if (persists) debt = 0;
  return persists;
}

/** Begins a new schedule at the next callback. Returns how many periods the old one had lost. */
export function restartSchedule(atS: number): number {
  const lost = 1 + Math.floor((atS - dueS) / PERIOD_S);
  dueS = atS + 1.5 * PERIOD_S;
  return lost;
}
