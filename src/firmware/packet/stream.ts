// Each tick sends one batch: motion to every unit, then one unit's encoders, a waiting request, and a poll.
import { MOTION } from '../../protocol/flags.js';
import { later, now, spinUntil } from '../builtins.js';
import { tickS } from '../clock.js';
import { addMisses } from '../loop-timing.js';
import { changeKind, command, DIRECT, DUTY, isAtRest, kind } from '../motion.js';
import { IDLE_AFTER_S, MOTOR_SIGN, PACED_IN_TICK, TIMER_DIVIDER, UNITS } from '../settings.js';
import { armed, raiseFault } from '../supervisor.js';
import { DRIVE_DUTY, DRIVE_SPEED, dutyFrame, seal, speedFrame } from './frames.js';
import { connected, routine, setRoutine, synced } from './link.js';
import {
  acceptBatch,
  applyPoll,
  applySample,
  awaited,
  chooseMarker,
  commitBatch,
  ENCODER_REPLY_BYTES,
  expectMarker,
  huntMarker,
  loseSync,
  marker,
  proven,
  sending,
} from './replies.js';
import { cancelRequests, hasRequests, setWinding, takeRequest, windingUntilS } from './requests.js';
import { motorOf, units, type Unit } from './units.js';
import { addSilence, collect, freeAtS, inbox, expectLongReply, transmit } from './wire.js';

export const READ_CONFIG = 99;
const FULL_DUTY = 32767;
const IDLE = -1;
/** Replies beyond this many bytes might not fit the Pi Pico's port together with the rest of a batch. */
const LONG_REPLY_BYTES = 8;

const onlyUnit: Unit = units[0];
/** The next frame of the batch being sent by timers. */
let step: number = IDLE;
let timer: number = 0;
let stopOnly: boolean = false;
/** Whether the batch in hand may take longer than a tick. */
let lengthened: boolean = false;
/** Motion frames sent since the last read; their acks come ahead of the next batch's replies. */
let acks: number = 0;
let movedS: number = 0;

/** @inline */
function sendMotion(unit: Unit): void {
  if (!armed || (IDLE_AFTER_S && tickS - movedS > IDLE_AFTER_S)) transmit(unit.stopFrame, 9);
  else if (kind) {
    seal(
      (unit.address << 8) | DRIVE_SPEED,
      command[motorOf(unit, 0)] * MOTOR_SIGN[motorOf(unit, 0)],
      command[motorOf(unit, 1)] * MOTOR_SIGN[motorOf(unit, 1)],
    );
    transmit(speedFrame, 13);
  } else sendDuty(unit);
}

/** @hot */
function sendDuty(unit: Unit): void {
  seal(
    (unit.address << 8) | DRIVE_DUTY,
    command[motorOf(unit, 0)] * (FULL_DUTY * MOTOR_SIGN[motorOf(unit, 0)]),
    command[motorOf(unit, 1)] * (FULL_DUTY * MOTOR_SIGN[motorOf(unit, 1)]),
  );
  transmit(dutyFrame, 9);
}

/** @inline */
function sendEncoderRead(unit: Unit): void {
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
 * @hot
 */
function sendStep(): number {
  if (step < UNITS) {
    const unit = units[step];
    if (kind !== DIRECT) sendMotion(unit);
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
 * @hot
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
 * @hot
 */
function sendInTick(fresh: boolean): void {
  spinUntil(freeAtS);
  sendMotion(onlyUnit);
  if (fresh) applySample();
  // A fault while applying has sent a stop, which ends the batch.
  if (routine) {
    spinUntil(freeAtS);
    sendEncoderRead(onlyUnit);
  }
  if (fresh) applyPoll();
  if (routine) {
    spinUntil(freeAtS);
    sendPoll(1, 0);
  }
}

function sendByTimers(fresh: boolean): void {
  if (!synced) huntMarker();
  const calm = step === IDLE && synced && proven && !acks && kind !== DIRECT && !windingUntilS && !hasRequests();
  setRoutine(PACED_IN_TICK && calm && sending.next !== awaited);
  if (PACED_IN_TICK && routine) return sendInTick(fresh);
  if (fresh) {
    applySample();
    applyPoll();
  }
  if (connected) startBatch();
}

/** @hot */
export function streamTick(): void {
  collect();
  if (IDLE_AFTER_S && !isAtRest()) movedS = tickS;
  const fresh = awaited !== sending && acceptBatch();
  if (PACED_IN_TICK && routine && (fresh || sending.next !== awaited)) sendInTick(fresh);
  else sendByTimers(fresh);
  // Replies that came late are worked off at two batches a tick.
  if (inbox && awaited !== sending && acceptBatch()) {
    applySample();
    applyPoll();
  }
}
