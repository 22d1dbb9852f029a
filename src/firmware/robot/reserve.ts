// Once out of memory, Espruino collects garbage and prints a trace until the watchdog fires, and the cause is lost. But
// first it gives up its console history. So a block kept there buys the time to stop in good order, and to say why.
declare const global: { '\xFF'?: { history: unknown[] } };

/** Enough for the rest of an ordinary callback, and for the stop. */
const RESERVE_BYTES = 4000;

let reserve: Uint8Array[] = [];

export function holdReserve(): void {
  const hidden = global['\xFF'];
  reserve = [new Uint8Array(RESERVE_BYTES)];
  if (hidden) hidden.history = reserve;
}

export function releaseReserve(): void {
  reserve.pop();
}

/**
 * Espruino takes the item and leaves the length.
 * @inline
 */
export function isReserveSpent(): boolean {
  return !reserve[0];
}
