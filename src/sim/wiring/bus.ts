import type { SimClock } from '../clock.js';
import { byteUs } from './uart.js';

export type BusDirection = 'to-unit' | 'to-board';

/**
 * Decides the fate of each byte: nothing lets it pass, `bytes` replaces it (empty to drop it, doubled to repeat it),
 * and `delayMs` holds it back, with all that follows it.
 */
export type BusFilter = (byte: number, direction: BusDirection) => { bytes?: number[]; delayMs?: number } | undefined;

interface Flight {
  byte: number;
  endUs: number;
  sender: unknown;
}

/** One direction of the serial line between the board and its units. Bytes arrive when their stop bit ends. */
export class BusLine<Sender> {
  filter?: BusFilter;
  private last?: Flight;
  private heldUntilUs = 0;

  constructor(
    private readonly clock: SimClock,
    private readonly direction: BusDirection,
    private readonly arrive: (byte: number, baud: number, sender: Sender) => void,
  ) {}

  send(byte: number, baud: number, sender: Sender): void {
    const { nowUs } = this.clock;
    const lengthUs = byteUs(baud);
    const { last } = this;
    if (last && last.sender !== sender && last.endUs - nowUs > lengthUs / 10) {
      // Two talkers: the later one's low bits, its start bit first, cut into the byte under way.
      const bitsGone = Math.round(10 - ((last.endUs - nowUs) / lengthUs) * 10);
      last.byte &= (((byte << 1) << bitsGone) | ((1 << bitsGone) - 1)) >> 1;
      return;
    }
    const fate = this.filter?.(byte, this.direction);
    let endUs = nowUs + lengthUs + (fate?.delayMs ?? 0) * 1000;
    for (const each of fate?.bytes ?? [byte]) {
      if (this.heldUntilUs > nowUs + lengthUs / 10) endUs = Math.max(endUs, this.heldUntilUs + lengthUs);
      const flight = { byte: each & 255, endUs: nowUs + lengthUs, sender };
      this.last = flight;
      this.heldUntilUs = endUs;
      this.clock.schedule(endUs - nowUs, () => this.arrive(flight.byte, baud, sender));
    }
  }
}
