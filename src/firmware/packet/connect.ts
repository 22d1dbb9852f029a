// Identifies and sets up each unit, one exchange at a time. The robot cannot be armed meanwhile.
import { parseVersion, V4_1_29 } from '../../protocol/version.js';
import { later, now } from '../builtins.js';
import { tickS } from '../clock.js';
import { announce } from '../host/outbox.js';
import type { Done } from '../outputs/output.js';
import { DUTY_RAMP_PER_S, POLLS, REPLY_TIMEOUT_S, TIMER_DIVIDER, UNIT_TIMEOUT_DS, UNITS } from '../settings.js';
import { crc, crcOf, DRIVE_DUTY, getUint8, load, RX, withCrc } from './frames.js';
import { markConnected, noteRestart } from './link.js';
import { READ_STATUS, READ_TIMEOUT } from './polls.js';
import { resetReplies } from './replies.js';
import { cancelRequests } from './requests.js';
import { fitSlot } from './slots.js';
import { busy, READ_CONFIG, sendStop } from './stream.js';
import { units, type Unit } from './units.js';
import { collect, discard, freeAtS, inbox, expectLongReply, transmit } from './wire.js';

const SET_TIMEOUT = 14;
const READ_VERSION = 21;
const DRIVE_DUTY_RAMPED = 54;
const READ_ENCODERS = 78;
const MULTI_UNIT_BIT = 0x80;
const MAX_VERSION_BYTES = 50;
const MAX_RAMP = 655359;
/** Patience costs nothing here. It also outlasts the 100 ms in which a Pi Pico's new port drops zero bytes. */
const PATIENCE_S = REPLY_TIMEOUT_S + 0.11;
const EARLY_LOOK_MS = 3;
const TRIES = 3;
const ROUNDS_BEFORE_REFUSING = 2;
/** Reply lengths with a meaning of their own. */
const ACK = 1;
const TEXT = 0;

/** The steps, in order. */
const enum Step {
  Quiet,
  Version,
  Config,
  Stop,
  OldTimeout,
  NewTimeout,
}

let unit: Unit | undefined;
let step: Step = Step.Quiet;
let tries: number = 0;
let dueS: number = 0;
let replyBytes: number = 0;
let seed: number = 0;

let waiter: Done | undefined;
let roundsLeft: number = 0;

function rampBytes(motor: number): number[] {
  const ramp = E.clip(DUTY_RAMP_PER_S[motor] * 32767, 1, MAX_RAMP);
  return [0, 0, 0, ramp >> 16, (ramp >> 8) & 255, ramp & 255];
}

/** Makes the unit's fixed frames. It takes over a tick, so it is done only when the address is new. */
export function setAddress(to: Unit, address: number): void {
  if (to.stopFrame && to.address === address) return;
  to.address = address;
  to.stopFrame = withCrc([address, DRIVE_DUTY, 0, 0, 0, 0]);
  to.windDownFrame = withCrc(
    [address, DRIVE_DUTY_RAMPED].concat(rampBytes(to.firstMotor), rampBytes(to.firstMotor + 1)),
  );
  to.encoderRequest = E.toString(address, READ_ENCODERS);
  to.encoderSeed = crcOf([address, READ_ENCODERS]);
  for (const command of POLLS) fitSlot(to, command);
}

/** After a stop has been sent out of turn, its ack could be taken for another's. */
export function abortRound(): void {
  dueS = 0;
}

function send(frame: string, bytes: number): void {
  discard();
  replyBytes = bytes;
  transmit(frame, frame.length + (bytes || MAX_VERSION_BYTES));
  dueS = freeAtS + PATIENCE_S;
  // At one step a tick, a slow loop would take seconds over eight units.
  if (TIMER_DIVIDER > 1) later(lookEarly, (freeAtS - now()) * 1000 + EARLY_LOOK_MS);
}

function lookEarly(): void {
  if (!dueS || !unit) return;
  collect();
  if (hasReply()) onReply(unit);
}

function read(from: Unit, command: number, bytes: number): void {
  seed = crcOf([from.address, command]);
  send(E.toString(from.address, command), bytes);
}

function ask(to: Unit, next: Step): void {
  tries = next === step ? tries + 1 : 1;
  step = next;
  if (step === Step.Version) {
    read(to, READ_VERSION, TEXT);
    expectLongReply();
  } else if (step === Step.Config) read(to, READ_CONFIG, 4);
  else if (step === Step.Stop) send(to.stopFrame, ACK);
  else if (step === Step.OldTimeout) read(to, READ_TIMEOUT, 3);
  else send(withCrc([to.address, SET_TIMEOUT, UNIT_TIMEOUT_DS]), ACK);
}

function hasReply(): boolean {
  if (replyBytes === ACK) return inbox === '\xff';
  const bytes = replyBytes || inbox.indexOf('\0') + 3;
  if (bytes < 3 || inbox.length !== bytes) return false;
  load(inbox);
  return !crc(RX, bytes, seed);
}

function finishRound(): void {
  const failed = units.find((each) => !each.up);
  const done = waiter;
  dueS = 0;
  if (!failed) {
    resetReplies();
    markConnected();
  } else if (--roundsLeft > 0) return;
  waiter = undefined;
  if (done) done(failed && failed.problem);
}

function nextUnit(): void {
  const after = unit ? unit.firstMotor : -1;
  unit = units.find((each) => !each.up && each.firstMotor > after);
  step = Step.Quiet;
  if (unit) ask(unit, Step.Version);
  else finishRound();
}

function conclude(subject: Unit, problem?: string): void {
  if (problem !== subject.problem || !problem) announce('link ' + (problem || 'up') + ' ' + subject.address);
  subject.problem = problem;
  subject.up = !problem;
  if (!problem) fitSlot(subject, READ_TIMEOUT);
  nextUnit();
}

function onReply(from: Unit): void {
  if (step === Step.Version) {
    from.versionText = inbox.slice(0, -2);
    from.version = parseVersion(from.versionText);
    from.probed = undefined;
    if (!from.version) return conclude(from, 'garbled-reply');
  } else if (step === Step.Config) {
    from.signature = inbox;
    fitSlot(from, READ_STATUS);
    if (UNITS > 1 && !(getUint8(RX) & MULTI_UNIT_BIT)) return conclude(from, 'multi-unit-off');
  } else if (step === Step.OldTimeout) {
    if (from.timesOut && getUint8(RX) !== UNIT_TIMEOUT_DS) noteRestart(from);
  } else if (step === Step.NewTimeout || from.version < V4_1_29) {
    from.timesOut = step === Step.NewTimeout;
    return conclude(from);
  }
  ask(from, step + 1);
}

function onSilence(from: Unit): void {
  if (step !== Step.Version && tries < TRIES) return ask(from, step);
  // Which release brought the serial timeout is unconfirmed, so a unit may do without.
  if (step === Step.OldTimeout) {
    from.timesOut = false;
    conclude(from);
  } else conclude(from, replyBytes === ACK ? 'no-ack' : inbox ? 'garbled-reply' : 'no-reply');
}

export function connectTick(): void {
  if (!dueS) {
    // Each round begins with a blind stop, which works with the return wire cut.
    sendStop();
    cancelRequests('no-link');
    unit = undefined;
    dueS = now() + PATIENCE_S;
  } else if (!unit) {
    if (busy) dueS = now() + PATIENCE_S;
    else if (tickS > dueS) nextUnit();
  } else if (hasReply()) onReply(unit);
  else if (tickS > dueS) onSilence(unit);
}

export function whenConnected(done: Done): void {
  waiter = done;
  roundsLeft = ROUNDS_BEFORE_REFUSING;
}
