import type { Transport } from './transport.js';

/** What is known of one unit. Start a new one whenever its version is read again. */
export interface UnitState {
  /** 40134 is 4.1.34. */
  version: number;
  /** For each read that has been probed, the index of the reply length it has, or -1 if the unit lacks it. */
  probed?: Record<number, number>;
}

/** Every firmware answers this read, in two bytes. */
const READ_MAIN_BATTERY = 24;

/**
 * Learns which of `lengths` the reply to a read has. The longest must come first: a reply cut short by one byte passes
 * its CRC once in 256 times, while one that is too short for the guess only times out.
 */
export function probe(
  transport: Transport,
  unit: UnitState,
  read: number,
  lengths: number[],
  done: (error: string | undefined, variant: number) => void,
  tried?: number,
): void {
  const probed = unit.probed || (unit.probed = {});
  if (probed[read] !== undefined) return done(undefined, probed[read]);
  const index = tried || 0;
  const bytes = lengths[index];
  // Silence means "no such command" only from a unit that answers others.
  transport.request(bytes ? read : READ_MAIN_BATTERY, [], bytes || 2, true, (error) => {
    if (!error) probed[read] = bytes ? index : -1;
    else if (!bytes) return done(error, -1);
    probe(transport, unit, read, lengths, done, index + 1);
  });
}
