// Matches received bytes to the batches sent. A batch is taken whole or not at all.
import { later } from '../builtins.js';
import { tickS } from '../clock.js';
import { announce } from '../host/outbox.js';
import { DIRECT, kind } from '../motion.js';
import { LINK_TIMEOUT_S, REPLY_TIMEOUT_S, UNITS } from '../settings.js';
import { moveBySample, takeSample } from './encoders.js';
import { crc, getUint8, load, RX } from './frames.js';
import { guard } from './guards.js';
import { connected, counters, dropLink, routine, setSynced, synced } from './link.js';
import { abandonRequest, completeRequest, endHandover, type Request } from './requests.js';
import { ENCODER_REPLY_BYTES, firstSlot, type Slot } from './slots.js';
import { units, type Unit } from './units.js';
import { consume, discard, freeAtS, inbox } from './wire.js';

const SIGNATURE_BYTES = 4;

/** The oldest batch without its replies, and the next to be sent. They are the same when none is outstanding. */
export let awaited: Slot = firstSlot;
export let sending: Slot = firstSlot;
/** A batch has come back whole since the last error. */
export let proven: boolean = false;
let heardS: number = 0;
/** The batch whose return proves a handover. */
let handoverSlot: Slot | undefined;

/** After an error, nothing is believed until this unit's signature has been asked for and seen. */
export let marker: Unit | undefined;
let markerDueS: number = 0;
let markers: number = 0;
/** Evidence, since the last good batch, that reads work and writes do not. */
let markersSeen: number = 0;
let ackless: number = 0;

export function resetReplies(): void {
  heardS = tickS;
  loseSync();
}

/** The batch being begun has the frames of a handover. */
export function noteHandover(): void {
  handoverSlot = handoverSlot || sending;
}

/** @inline */
export function commitBatch(): void {
  sending.sentS = freeAtS;
  sending = sending.next;
}

/**
 * The one outstanding batch has been dealt with, and the next has been sent.
 * @inline
 */
export function replaceBatch(): void {
  heardS = tickS;
  sending = (awaited = sending).next;
}

export function loseSync(): void {
  if (proven) markersSeen = ackless = 0;
  setSynced(false);
  proven = false;
  marker = handoverSlot = undefined;
  for (; awaited !== sending; awaited = awaited.next) awaited.extra = undefined;
  // A batch cut short must not lend its tag to the next.
  sending.extra = undefined;
  awaited = sending = sending.next;
  for (const unit of units) unit.irregular = true;
  abandonRequest();
}

export function chooseMarker(): Unit {
  discard();
  return (marker = units[markers++ % UNITS]);
}

export function expectMarker(): void {
  markerDueS = freeAtS + REPLY_TIMEOUT_S;
}

function isSilent(unit: Unit): boolean {
  return tickS - unit.sampleS >= LINK_TIMEOUT_S;
}

function checkLink(): void {
  // With no motion streamed there are no acks, so the batches of the other units come back whole.
  if (tickS - heardS < LINK_TIMEOUT_S && !(UNITS > 1 && kind === DIRECT && units.some(isSilent))) return;
  announce('link lost');
  dropLink(ackless > 1 && markersSeen >= UNITS ? 'no-ack' : 'link-lost');
}

function huntMarker(): void {
  const at = marker ? inbox.indexOf(marker.signature) : -1;
  // Espruino's indexOf also finds a text of which only the beginning has arrived.
  if (at >= 0 && at + SIGNATURE_BYTES <= inbox.length) {
    consume(at + SIGNATURE_BYTES);
    marker = undefined;
    markersSeen++;
    setSynced(true);
  } else if (marker && tickS > markerDueS) {
    counters.timeouts++;
    marker = undefined;
    markersSeen = -UNITS;
  }
  checkLink();
}

export function reject(timedOut: boolean): void {
  const slot = awaited;
  if (timedOut) counters.timeouts++;
  else counters.crcErrors++;
  loseSync();
  load(inbox);
  for (let at = 0; at < slot.acks && at + ENCODER_REPLY_BYTES <= inbox.length; at++) {
    if (!crc(RX + at, ENCODER_REPLY_BYTES, slot.unit.encoderSeed)) ackless++;
  }
}

/** An ack has no CRC. It is believed because the replies on both sides of it are sound. */
function acceptExtra(request: Request): boolean {
  const at = RX + awaited.acks + ENCODER_REPLY_BYTES;
  const isAck = request.replyBytes === 1;
  if (isAck ? getUint8(at) !== 0xff : crc(at, request.replyBytes, request.seed)) return false;
  const data: number[] = [];
  for (let index = 0; index < request.replyBytes - 2; index++) data.push(getUint8(at + index));
  awaited.extra = undefined;
  completeRequest(data);
  return true;
}

/**
 * Checks the oldest outstanding batch, and acts on it if it is sound.
 * @warm
 */
export function takeReplies(): void {
  if (!synced) return connected ? huntMarker() : undefined;
  const slot = awaited;
  if (slot === sending || routine) return;
  if (inbox.length < slot.size) return tickS > slot.sentS + REPLY_TIMEOUT_S ? reject(true) : undefined;
  const unit = slot.unit;
  const pollAt = RX + slot.size - slot.pollBytes;
  load(inbox);
  const damaged =
    crc(RX + slot.acks, ENCODER_REPLY_BYTES, unit.encoderSeed) || crc(pollAt, slot.pollBytes, slot.pollSeed);
  if (damaged || (slot.extra && !acceptExtra(slot.extra))) return reject(false);
  consume(slot.size);
  awaited = slot.next;
  heardS = tickS;
  proven = true;
  if (slot === handoverSlot) {
    handoverSlot = undefined;
    endHandover();
  }
  takeSample(unit, RX + slot.acks, slot.sampleS);
  moveBySample(unit);
  slot.apply(unit, pollAt);
  if (tickS > unit.guardDueS) later(guard, 0, unit);
  // Replies that came late, several batches at once.
  if (inbox && awaited !== sending) later(takeReplies, 0);
}
