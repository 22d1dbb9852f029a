// Replies carry no sequence number, but their CRC covers the request. So each tick's batch ends in a poll that
// differs from every other that can be outstanding, and that poll tags the whole batch.
import { POLLS, UNITS } from '../settings.js';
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
  /** The size of a batch with no request in it. */
  plainSize: number;
  pollBytes: number;
  pollSeed: number;
  pollRequest: string;
  apply: Poll['apply'];
}

/** The ring is made once: dropping it would leave cyclic garbage. */
const slots: Slot[] = [];
for (let index = 0; index < POLLS.length * UNITS; index++) {
  slots.push({ next: slots[0], sampleS: 0, unit: units[index % UNITS] } as Slot);
  if (index) slots[index - 1].next = slots[index];
}

export const firstSlot: Slot = slots[0];

/** Fits one poll to the unit as it now is. It takes a few ms, so a unit that connects refits only what can change. */
export function fitSlot(unit: Unit, command: number): void {
  const slot = slots[POLLS.indexOf(command) * UNITS + unit.firstMotor / 2];
  const poll = pollFor(unit, command);
  slot.plainSize = UNITS + ENCODER_REPLY_BYTES + poll.dataBytes + 2;
  slot.pollBytes = poll.dataBytes + 2;
  slot.pollSeed = crcOf([unit.address, poll.command]);
  slot.pollRequest = E.toString(unit.address, poll.command);
  slot.apply = poll.apply;
}
