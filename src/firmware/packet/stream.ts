// Each tick sends one batch: motion to every unit, then one unit's encoders, a waiting request, and a poll.
import { MOTION } from '../../protocol/flags.js';
import { later, now, spinUntil } from '../builtins.js';
import { tickS } from '../clock.js';
import { addMisses } from '../loop-timing.js';
import { changeKind, DIRECT, DUTY, kind } from '../motion.js';
import { PACED_IN_TICK, TIMER_DIVIDER, UNITS } from '../settings.js';
import { armed, raiseFault } from '../supervisor.js';
import { connected, setRoutine, synced } from './link.js';
import { sendMotion } from './motion-frames.js';
import {
  acceptBatch,
  applyPoll,
  applySample,
  awaited,
  chooseMarker,
  commitBatch,
  expectMarker,
  huntMarker,
  loseSync,
  marker,
  proven,
  sending,
} from './replies.js';
import { cancelRequests, hasRequests, setWinding, takeRequest, windingUntilS } from './requests.js';
import { ENCODER_REPLY_BYTES } from './slots.js';
import { units, type Unit } from './units.js';
import { addSilence, expectLongReply, freeAtS, inbox, transmit } from './wire.js';

export const READ_CONFIG = 99;
const IDLE = -1;
/** Replies beyond this many bytes might not fit the Pi Pico's port together with the rest of a batch. */
const LONG_REPLY_BYTES = 8;

/** The next frame of the batch being sent by timers. */
let step: number = IDLE;
let timer: number = 0;
let stopOnly: boolean = false;
/** Whether the batch in hand may take longer than a tick. */
let lengthened: boolean = false;
/** Motion frames sent since the last read; their acks come ahead of the next batch's replies. */
let acks: number = 0;

/** @inline */
export function sendEncoderRead(unit: Unit): void {
  transmit(unit.encoderRequest, 2 + ENCODER_REPLY_BYTES);
  sending.sampleS = freeAtS;
}

/** @inline */
function sendPoll(ackCount: number, extraBytes: number): void {
  transmit(sending.pollRequest, 2 + sending.pollBytes);
  sending.acks = ackCount;
  sending.size = ackCount + ENCODER_REPLY_BYTES + extraBytes + sending.pollBytes;
  commitBatch();
}

function sendMarker(): void {
  transmit(E.toString(chooseMarker().address, READ_CONFIG), 6);
  expectMarker();
  acks = 0;
}

/**
 * Sends one frame and returns the next step.
 * @warm
 */
function sendStep(): number {
  if (step < UNITS) {
    const unit = units[step];
    if (kind !== DIRECT) sendMotion(unit, unit.address);
    else if (windingUntilS) transmit(unit.windDownFrame, 17);
    else return UNITS;
    acks++;
    return stopOnly && step === UNITS - 1 ? IDLE : step + 1;
  }
  if (!synced) {
    if (!marker && connected && lengthened) sendMarker();
    return IDLE;
  }
  if (step === UNITS) {
    // With every tag in use, the reads wait and only motion goes out.
    if (sending.next === awaited) return IDLE;
    sendEncoderRead(sending.unit);
    // A request rides only on a link that has just worked, so that its failures cannot add up to a lost link.
    return proven && hasRequests() ? step + 1 : step + 2;
  }
  const request = step === UNITS + 1 && takeRequest();
  if (request) {
    lengthened = true;
    sending.extra = request;
    transmit(request.frame, request.frame.length + request.replyBytes);
    if (request.replyBytes > LONG_REPLY_BYTES) expectLongReply();
    return step + 1;
  }
  sendPoll(acks, sending.extra ? sending.extra.replyBytes : 0);
  acks = 0;
  return IDLE;
}

/**
 * One frame for each callback, so that the button and the host are served in between.
 * @warm
 */
function pump(): void {
  step = sendStep();
  if (step !== IDLE) timer = later(pump, (freeAtS - now()) * 1000);
}

function startBatch(): void {
  if (step !== IDLE) {
    if (!lengthened && addMisses(TIMER_DIVIDER) && armed) raiseFault('overrun');
    return;
  }
  if (windingUntilS && (tickS > windingUntilS || kind !== DIRECT)) {
    setWinding(0);
    if (kind === DIRECT) changeKind(DUTY, []);
  }
  stopOnly = false;
  lengthened = !synced && !marker;
  if (lengthened) addSilence();
  step = 0;
  if (now() < freeAtS) timer = later(pump, (freeAtS - now()) * 1000);
  else pump();
}

/** Zero duty to every unit, ahead of everything. It may garble a reply, so the stream resyncs afterwards. */
export function sendStop(): void {
  if (step !== IDLE) clearTimeout(timer);
  loseSync();
  cancelRequests('cancelled', MOTION);
  stopOnly = lengthened = true;
  step = 0;
  pump();
}

export function isSending(): boolean {
  return step !== IDLE;
}

export function flushBatch(): void {
  while (step !== IDLE) {
    spinUntil(freeAtS);
    step = sendStep();
  }
  spinUntil(freeAtS);
}

/**
 * The same batch without timers, for one unit on a fast wire. The work on the last batch's replies fills the waits.
 * @warm
 */
function sendInTick(fresh: boolean): void {
  const unit = sending.unit;
  setRoutine(awaited === sending);
  spinUntil(freeAtS);
  sendMotion(unit, unit.address);
  // A fault while applying sends a stop, which ends the batch.
  if (fresh) applySample();
  if (synced) {
    spinUntil(freeAtS);
    sendEncoderRead(unit);
  }
  if (fresh) applyPoll();
  if (synced) {
    spinUntil(freeAtS);
    sendPoll(1, 0);
  }
}

/** @warm */
export function streamTick(): void {
  const fresh = awaited !== sending && acceptBatch();
  if (!synced) huntMarker();
  const calm = PACED_IN_TICK && step === IDLE && proven && !acks && kind !== DIRECT && !windingUntilS;
  if (calm && !hasRequests() && sending.next !== awaited) sendInTick(fresh);
  else {
    if (fresh) {
      applySample();
      applyPoll();
    }
    if (connected) startBatch();
  }
  // Replies that came late are worked off at two batches a tick.
  if (inbox && awaited !== sending && acceptBatch()) {
    setRoutine(false);
    applySample();
    applyPoll();
  }
}
