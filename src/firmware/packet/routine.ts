// The tick of a single unit, when the last batch has come back and no request waits. It sends what stream.ts would,
// but every offset is known, so it keeps no books until it hands back. The work on the last batch's replies fills the
// waits for the wire. A fault in that work sends a stop and ends the routine.
import { spinUntil } from '../builtins.js';
import { tickS } from '../clock.js';
import { ADDRESSES, PACED_IN_TICK, RIG } from '../settings.js';
import { takeSample } from './encoders.js';
import { crc, load, RX } from './frames.js';
import { guard } from './guards.js';
import { routine, setRoutine, undisturbed } from './link.js';
import { sendMotion } from './motion-frames.js';
import { awaited, reject, replaceBatch, sending } from './replies.js';
import { ENCODER_REPLY_BYTES } from './slots.js';
import { sendEncoderRead, setBusy, whenWireIsFree } from './stream.js';
import { units, type Unit } from './units.js';
import { discard, freeAtS, holdWire, inbox, write } from './wire.js';

const SAMPLE_AT = RX + 1;
const POLL_AT = SAMPLE_AT + ENCODER_REPLY_BYTES;

const unit: Unit = units[0];

/** @inline */
export function isRoutine(): boolean {
  return undisturbed && inbox.length === awaited.plainSize;
}

/** @inline */
function readEncoders(): void {
  sendEncoderRead(unit);
  takeSample(unit, SAMPLE_AT, awaited.sampleS);
}

/** @inline */
function poll(): void {
  write(sending.pollRequest);
  replaceBatch();
  if (tickS > unit.guardDueS) guard(unit);
}

/** @hot */
function pollByTimer(): void {
  setBusy(false);
  if (routine) poll();
}

/** @hot */
function readByTimer(): void {
  if (routine) readEncoders();
  if (routine) whenWireIsFree(pollByTimer);
  else setBusy(false);
}

function rejectRoutine(): void {
  awaited.acks = 1;
  reject(false);
}

/** @inline */
export function routineTick(): void {
  sendMotion(unit, RIG ? unit.address : ADDRESSES[0]);
  load(inbox);
  if (crc(SAMPLE_AT, ENCODER_REPLY_BYTES, unit.encoderSeed) || crc(POLL_AT, awaited.pollBytes, awaited.pollSeed)) {
    rejectRoutine();
  } else awaited.apply(unit, POLL_AT);
  if (routine) {
    discard();
    if (PACED_IN_TICK) {
      spinUntil(freeAtS);
      readEncoders();
    } else {
      setBusy(true);
      whenWireIsFree(readByTimer);
    }
  }
  if (PACED_IN_TICK && routine) {
    spinUntil(freeAtS);
    poll();
  }
}

/** Writes down what the stream needs to know of the outstanding batch. */
export function endRoutine(): void {
  setRoutine(false);
  awaited.acks = 1;
  awaited.size = awaited.plainSize;
  if (inbox.length < awaited.size) holdWire(2 + awaited.pollBytes);
  awaited.sentS = freeAtS;
}
