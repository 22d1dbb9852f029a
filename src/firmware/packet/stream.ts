// Each tick sends one batch: motion to every unit, then one unit's encoders, a waiting request, and a poll.
// The frames are spread over callbacks, so that the button and the host are heard in between.
import { MOTION } from '../../protocol/flags.js';
import { later, now, spinUntil } from '../builtins.js';
import { tickS } from '../clock.js';
import { addMisses, dueS } from '../loop-timing.js';
import { DIRECT, kind, zeroMotion } from '../motion.js';
import { FAST_WIRE, NEEDS_ROUTINE, REPLIES_BUNCH, TIMER_DIVIDER, UNITS } from '../settings.js';
import { armed, raiseFault } from '../supervisor.js';
import { connected, routine, setRoutine, synced } from './link.js';
import { sendMotion } from './motion-frames.js';
import {
  awaited,
  chooseMarker,
  commitBatch,
  expectMarker,
  loseSync,
  marker,
  noteHandover,
  proven,
  sending,
  takeReplies,
} from './replies.js';
import {
  cancelRequests,
  endHandover,
  handingOver,
  hasRequests,
  nextReplyBytes,
  setWinding,
  takeRequest,
  windingUntilS,
} from './requests.js';
import { ENCODER_REPLY_BYTES } from './slots.js';
import { units, type Unit } from './units.js';
import { addSilence, expectLongReply, freeAtS, holdWire, transmit, write } from './wire.js';

export const READ_CONFIG = 99;
/** Replies beyond this many bytes might not fit the Pi Pico's port together with the rest of a batch. */
const LONG_REPLY_BYTES = 8;
const PORT_BYTES = 32;
const LONG_EXCHANGE_MS = 13;
const FRAMES_PER_CALLBACK = 4;

/** A batch or a stop is being sent. */
export let busy: boolean = false;
/** A stop has yet to reach every unit. */
export let stopping: boolean = false;
let timer: number = 0;
/** The unit that is next to get its motion or its stop. */
let turn: number = 0;
/** Whether the batch in hand may take longer than a tick. */
let lengthened: boolean = false;
/** A tick has come while the batch before was still being sent. */
export let overdue: boolean = false;
/** Motion frames sent since the last read; their acks come ahead of the next batch's replies. */
let acks: number = 0;

/** @inline */
export function claimWire(): void {
  busy = true;
}

/** @inline */
export function releaseWire(): void {
  busy = UNITS > 1 && stopping;
}

/**
 * Whether this unit's motion follows the last unit's in the same callback.
 * @inline
 */
export function sharesCallback(index: number): boolean {
  return index < UNITS && FAST_WIRE && (UNITS <= FRAMES_PER_CALLBACK || index % FRAMES_PER_CALLBACK > 0);
}

/** @inline */
export function whenWireIsFree(step: () => void): void {
  timer = later(step, (freeAtS - now()) * 1000);
}

/** @inline */
export function sendEncoderRead(unit: Unit): void {
  transmit(unit.encoderRequest, 2 + ENCODER_REPLY_BYTES);
  sending.sampleS = freeAtS;
}

function sendMarker(): void {
  transmit(E.toString(chooseMarker().address, READ_CONFIG), 6);
  expectMarker();
  acks = 0;
}

/** @warm */
function sendPoll(): void {
  busy = false;
  if (!synced) return;
  transmit(sending.pollRequest, 2 + sending.pollBytes);
  sending.acks = acks;
  sending.size = acks + ENCODER_REPLY_BYTES + sending.pollBytes + (sending.extra ? sending.extra.replyBytes : 0);
  if (acks === UNITS && awaited === sending) {
    setRoutine(proven && kind !== DIRECT && !windingUntilS && !hasRequests());
  }
  commitBatch();
  acks = 0;
  if (routine) overdue = false;
  else if (overdue) {
    busy = true;
    whenWireIsFree(startBatch);
  }
}

function sendRequest(): void {
  const request = synced && takeRequest();
  if (!request) return whenWireIsFree(sendPoll);
  const exchangeBytes = request.frame.length + request.replyBytes;
  const isLong = request.replyBytes > LONG_REPLY_BYTES;
  lengthened = true;
  sending.extra = request;
  if (isLong) {
    // The frame goes last, since the port is emptied only between callbacks. The silence allows for the delay.
    holdWire(exchangeBytes);
    addSilence();
    expectLongReply();
  } else transmit(request.frame, exchangeBytes);
  // A unit of another generation may not know where this frame ends, and would miss the next.
  if (UNITS > 1 && units.some((unit) => unit.version !== request.unit.version)) addSilence();
  whenWireIsFree(sendPoll);
  if (isLong) write(request.frame);
}

/** A tick outlasts the Pi Pico's port on a fast wire, so a reply that would overfill it is asked for after one. */
function sendRequestClearOfTick(): void {
  const leftMs = (dueS - now()) * 1000;
  if (nextReplyBytes() < PORT_BYTES || leftMs > LONG_EXCHANGE_MS) return sendRequest();
  lengthened = true;
  // In two steps, so that the timers which the tick sets come first.
  timer = later(() => (timer = later(sendRequest, 0)), Math.max(0, leftMs) + 1);
}

/** @warm */
function sendReads(): void {
  // With every tag in use, the reads wait and only motion goes out.
  if (synced && sending.next !== awaited) {
    sendEncoderRead(sending.unit);
    // A request rides only on a link that has just worked, so that its failures cannot add up to a lost link.
    if (proven && hasRequests())
      return whenWireIsFree(FAST_WIRE && !REPLIES_BUNCH ? sendRequestClearOfTick : sendRequest);
    if (!FAST_WIRE) return whenWireIsFree(sendPoll);
    spinUntil(freeAtS);
    return sendPoll();
  }
  busy = false;
  if (!synced && !marker && connected && lengthened) sendMarker();
}

/** @warm */
function sendMotions(): void {
  if (kind === DIRECT && !windingUntilS && !handingOver) return whenWireIsFree(sendReads);
  do {
    if (FAST_WIRE && UNITS > 1) spinUntil(freeAtS);
    if (kind === DIRECT) transmit(units[turn].windDownFrame, 17);
    else sendMotion(UNITS === 1 ? 0 : turn);
    acks++;
  } while (sharesCallback(++turn));
  whenWireIsFree(turn < UNITS ? sendMotions : sendReads);
}

function endWinding(): void {
  setWinding(0);
  if (kind === DIRECT) zeroMotion();
}

/** @warm */
function startBatch(): void {
  if (windingUntilS && (tickS > windingUntilS || kind !== DIRECT)) endWinding();
  if (handingOver) (kind === DIRECT ? noteHandover : endHandover)();
  busy = true;
  overdue = false;
  turn = 0;
  lengthened = !synced && !marker;
  if (lengthened) addSilence();
  if (now() < freeAtS) whenWireIsFree(sendMotions);
  else sendMotions();
}

/** While armed, a batch that is a whole tick behind is a miss, unless it was known to need longer. */
function postponeBatch(): void {
  if (armed && (overdue ? !lengthened : routine) && !NEEDS_ROUTINE && addMisses(TIMER_DIVIDER)) raiseFault('overrun');
  overdue = !routine;
}

/** @warm */
export function streamTick(): void {
  later(takeReplies, 0);
  if (busy) postponeBatch();
  else startBatch();
}

function sendStops(): void {
  do {
    if (FAST_WIRE && turn) spinUntil(freeAtS);
    transmit(units[turn].stopFrame, 9);
    busy = stopping = ++turn < UNITS;
  } while (FAST_WIRE && busy);
  if (busy) whenWireIsFree(sendStops);
}

/** Zero duty to every unit, ahead of everything. It may garble a reply, so the stream resyncs afterwards. */
export function sendStop(): void {
  if (busy) clearTimeout(timer);
  turn = 0;
  sendStops();
  lengthened = true;
  overdue = false;
  loseSync();
  cancelRequests('cancelled', MOTION);
}

/** The same, blocking until it has left the wire. */
export function flushStop(): void {
  if (busy) clearTimeout(timer);
  busy = stopping = false;
  for (const unit of units) {
    spinUntil(freeAtS);
    transmit(unit.stopFrame, 9);
  }
  spinUntil(freeAtS);
}
