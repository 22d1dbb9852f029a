// Replies carry no sequence number, but their CRC covers the request. So each tick's batch ends in a poll that
// differs from every other that can be outstanding, and that poll tags the whole batch.
import { POLLS } from '../settings.js';
import { crcOf } from './frames.js';
import { pollFor, type Poll } from './polls.js';
import type { Request } from './requests.js';
import { units, type Unit } from './units.js';

export const ENCODER_REPLY_BYTES = 10;

/** One place in the cycle, and what was sent from it last. */
export interface Slot {
  next: Slot;
  unit: Unit;
  /** Acks due ahead of the encoder reply. */
  acks: number;
  /** All the reply bytes due. */
  size: number;
  /** When the unit read its encoders. */
  sampleS: number;
  /** When the last reply should have left the wire. */
  sentS: number;
  extra: Request | undefined;
  /** The size of a batch for one unit with no request in it. */
  plainSize: number;
  pollBytes: number;
  pollSeed: number;
  pollRequest: string;
  apply: Poll['apply'];
}

const slots: Slot[] = [];

/** Fits the cycle to the units as they now are. The ring is made once: dropping it would leave cyclic garbage. */
export function layOutSlots(): Slot {
  let index = 0;
  for (const command of POLLS) {
    for (const unit of units) {
      const slot = (slots[index] = slots[index] || { next: undefined, sampleS: 0, unit });
      const poll = pollFor(unit, command);
      slot.plainSize = 1 + ENCODER_REPLY_BYTES + poll.dataBytes + 2;
      slot.pollBytes = poll.dataBytes + 2;
      slot.pollSeed = crcOf([unit.address, poll.command]);
      slot.pollRequest = E.toString(unit.address, poll.command);
      slot.apply = poll.apply;
      slot.extra = undefined;
      if (index) slots[index - 1].next = slot;
      index++;
    }
  }
  return (slots[index - 1].next = slots[0]);
}
