// USB hands over one packet for each pass of Espruino's idle loop, and the host keeps the rest where the board cannot
// see them. So a host that never leaves a pass empty may be any distance ahead, with a stop at the back of its queue.
import { later, now } from '../builtins.js';
import { armed, raiseFault } from '../supervisor.js';
import { midLine } from './inbox.js';

/** A burst is no flood until it has passed both. The inbox judges one long write by its bytes. */
const FLOOD_WRITES = 8;
const FLOOD_S = 0.08;

/** Chunks since the last empty pass. They are counted from the first that finds text waiting. */
export let unbroken: number = 0;
let counted: number = 0;
let writes: number = 0;
let floodS: number = 0;

/** @warm */
function onPass(): void {
  if (counted === unbroken) counted = unbroken = writes = 0;
  else {
    counted = unbroken;
    later(onPass, 0);
  }
}

/** @warm */
export function countChunk(): void {
  if (!unbroken++) {
    floodS = now() + FLOOD_S;
    later(onPass, 0);
  } else if (!midLine && ++writes >= FLOOD_WRITES && armed && now() > floodS) raiseFault('host-flood');
}
