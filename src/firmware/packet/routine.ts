// The tick of one unit on a fast wire, when the last batch has come back and no request waits. It sends what
// stream.ts would, but every offset is known, so it keeps no books until it hands back.
import { spinUntil } from '../builtins.js';
import { tickS } from '../clock.js';
import { ADDRESSES, PACED_IN_TICK, RIG } from '../settings.js';
import { takeSample } from './encoders.js';
import { crc, load, RX } from './frames.js';
import { guard } from './guards.js';
import { routine, setRoutine } from './link.js';
import { sendMotion } from './motion-frames.js';
import { awaited, reject, replaceBatch, sending } from './replies.js';
import { ENCODER_REPLY_BYTES } from './slots.js';
import { sendEncoderRead } from './stream.js';
import { units, type Unit } from './units.js';
import { discard, freeAtS, holdWire, inbox, write } from './wire.js';

const SAMPLE_AT = RX + 1;
const POLL_AT = SAMPLE_AT + ENCODER_REPLY_BYTES;

const unit: Unit = units[0];

/** @inline */
export function isRoutine(): boolean {
  return routine && inbox.length === awaited.plainSize;
}

/**
 * The work on the last batch's replies fills the waits for the wire. A fault in it sends a stop and ends the routine.
 * @inline
 */
export function routineTick(): void {
  sendMotion(unit, RIG ? unit.address : ADDRESSES[0]);
  load(inbox);
  if (crc(SAMPLE_AT, ENCODER_REPLY_BYTES, unit.encoderSeed) || crc(POLL_AT, awaited.pollBytes, awaited.pollSeed)) {
    rejectRoutine();
  } else awaited.apply(unit, POLL_AT);
  if (routine) {
    discard();
    spinUntil(freeAtS);
    sendEncoderRead(unit);
    takeSample(unit, SAMPLE_AT, awaited.sampleS);
  }
  if (routine) {
    spinUntil(freeAtS);
    write(sending.pollRequest);
    replaceBatch();
    if (tickS > unit.guardDueS) guard(unit);
  }
}

/** Writes down what the stream needs to know of the outstanding batch. */
export function endRoutine(): void {
  if (!PACED_IN_TICK || !routine) return;
  setRoutine(false);
  awaited.acks = 1;
  awaited.size = awaited.plainSize;
  if (inbox.length < awaited.size) holdWire(2 + awaited.pollBytes);
  awaited.sentS = freeAtS;
}

function rejectRoutine(): void {
  awaited.acks = 1;
  reject(false);
}
