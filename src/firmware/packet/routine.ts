// The tick when the last batch has come back and no request waits. It sends what stream.ts would, but every offset is
// known, so it keeps no books until it hands back. The work on the last batch's replies fills the waits for the wire.
// A fault in that work sends a stop and ends the routine.
import { spinUntil } from '../builtins.js';
import { tickS } from '../clock.js';
import { FAST_WIRE, HAS_KERNEL, UNITS } from '../settings.js';
import { checkButton } from '../supervisor.js';
import { moveBySample, takeSample } from './encoders.js';
import { crc, load, RX } from './frames.js';
import { guard } from './guards.js';
import { routine, setRoutine, undisturbed } from './link.js';
import { sendMotion } from './motion-frames.js';
import { awaited, reject, replaceBatch, sending } from './replies.js';
import { ENCODER_REPLY_BYTES } from './slots.js';
import { claimWire, releaseWire, sendEncoderRead, sharesCallback, stopping, whenWireIsFree } from './stream.js';
import { units, type Unit } from './units.js';
import { discard, freeAtS, holdWire, inbox, write } from './wire.js';

const SAMPLE_AT = RX + UNITS;
const POLL_AT = SAMPLE_AT + ENCODER_REPLY_BYTES;
/** With more units, or on a slow wire, the batch would keep a stop waiting too long. */
const ALL_IN_TICK = FAST_WIRE && UNITS === 1;

/** The unit whose replies are in hand. */
let unit: Unit = units[0];
let turn: number = 0;

/** @inline */
export function isRoutine(): boolean {
  return undisturbed && inbox.length === awaited.plainSize;
}

/** @inline */
function readEncoders(): void {
  sendEncoderRead(UNITS === 1 ? unit : sending.unit);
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
  releaseWire();
  if (FAST_WIRE) spinUntil(freeAtS);
  if (routine) poll();
}

/** @hot */
function readByTimer(): void {
  if (routine) {
    readEncoders();
    moveBySample(unit);
  }
  if (FAST_WIRE || !routine) pollByTimer();
  else whenWireIsFree(pollByTimer);
}

/** @hot */
function moveOthers(): void {
  do {
    if (FAST_WIRE) spinUntil(freeAtS);
    sendMotion(turn);
  } while (sharesCallback(++turn));
  whenWireIsFree(turn < UNITS ? moveOthers : readByTimer);
}

/** @inline */
function finishByTimers(): void {
  claimWire();
  if (UNITS === 2 && FAST_WIRE) {
    spinUntil(freeAtS);
    sendMotion(1);
    whenWireIsFree(readByTimer);
  } else {
    if (UNITS > 1) turn = 1;
    whenWireIsFree(UNITS > 1 ? moveOthers : readByTimer);
  }
}

function rejectRoutine(): void {
  awaited.acks = UNITS;
  reject(false);
}

/** @inline */
export function routineTick(): void {
  sendMotion(0);
  if (UNITS > 1) unit = awaited.unit;
  load(inbox);
  if (crc(SAMPLE_AT, ENCODER_REPLY_BYTES, unit.encoderSeed) || crc(POLL_AT, awaited.pollBytes, awaited.pollSeed)) {
    rejectRoutine();
  } else awaited.apply(unit, POLL_AT);
  // The table CRC makes this tick longer than the button may wait.
  if (!HAS_KERNEL) checkButton();
  // A damaged reply must not cost the other units their motion.
  if (UNITS === 1 ? routine : !stopping) {
    discard();
    if (ALL_IN_TICK) {
      spinUntil(freeAtS);
      readEncoders();
      if (routine) {
        spinUntil(freeAtS);
        poll();
      }
      // Last, so that the poll has been answered even if the next tick is due at once.
      moveBySample(unit);
    } else finishByTimers();
  }
}

/** Writes down what the stream needs to know of the outstanding batch. */
export function endRoutine(): void {
  setRoutine(false);
  awaited.acks = UNITS;
  awaited.size = awaited.plainSize;
  if (inbox.length < awaited.size) holdWire(2 + awaited.pollBytes);
  awaited.sentS = freeAtS;
}
