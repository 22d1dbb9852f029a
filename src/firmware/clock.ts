import { now } from './builtins.js';

/** When the present tick began. */
export let tickS: number = now();
/** Time since the tick before. */
export let dtS: number = 0;

/** @inline */
export function beginTick(atS: number): void {
  dtS = atS - tickS;
  tickS = atS;
}
