// Serves the host port without holding up the loop.
import { later, now } from '../builtins.js';
import { dueS } from '../loop-timing.js';
import { overdue } from '../packet/stream.js';
import {
  HAS_PACKET,
  HOST_BAUD,
  HOST_IS_ROS,
  HOST_ON_USB,
  HOST_PADS,
  HOST_PINS,
  HOST_PORT,
  REQUIRE_CHECKSUM,
} from '../settings.js';
import { checkButton, reportException } from '../supervisor.js';
import {
  backlog,
  cutPiece,
  dropUncut,
  isPilingUp,
  midLine,
  partial,
  peekLine,
  peekUncut,
  receive,
  stale,
  takeLine,
  uncut,
} from './inbox.js';
import { handleLine } from './native.js';
import { isCrowded } from './outbox.js';
import { driveFromPlainLine } from './plain-line.js';
import { countChunk, unbroken } from './pressure.js';
import {
  blockWay,
  conclude,
  continueWith,
  expectReply,
  inTheWay,
  makeWay,
  nextStep,
  takeStep,
  unanswered,
} from './reply.js';
import { answerPlainRosLine, handleRosLine } from './ros.js';
import { sendStatus } from './status.js';
import { telemetryIsOn, telemetryTick } from './telemetry.js';

const HAS_HIDDEN_QUEUE = HOST_ON_USB && !HOST_PADS;
/** Text that comes this close to a tick is only searched for a stop until after it. */
const GLANCE_S = 0.001;
/** A line that has to take the long way waits from this close. */
const LINE_S = 0.004;
/** A request goes on to its next step in the same callback only within this time, so that a stop never waits long. */
const STEPS_S = 0.0045;
/** Another waiting line is begun in the same callback only within this time. */
const CATCH_UP_S = 0.006;
/** A tick that ends closer than this to the next is behind, and another step could cost a tick. */
const SLACK_S = 0.0015;
const MAX_TURNS_WITHHELD = 15;
/** Under a flood, taking text in comes first, since a stop may be in it. */
const BREATH_MS = 1;
/** The rest of a burst may hold a stop, so it gets this long to arrive before other work begins. */
const BURST_MS = 4;

/** A lone chunk that arrived just before a tick. */
let held: string = '';
/** More text is likely to follow at once. */
let bursting: boolean = false;
/** False only when no text or request waits, and there is nothing to do after a tick. */
let engaged: boolean = false;
let scheduled: boolean = false;
/** One step is served after a tick, even close to the next, so that a busy loop never shuts the host out. */
let owed: boolean = false;
let turnsWithheld: number = 0;

/** @inline */
function hasTime(neededS: number): boolean {
  return !(HAS_PACKET && overdue) && now() < dueS - neededS;
}

/** Motion would queue while `status` went the long way, and a fast loop has no time to work off a queue. */
function beginPlainStatus(text: string): boolean {
  if ((text !== 'status\n' && text !== 'status\r\n') || unanswered || isCrowded()) return false;
  expectReply();
  makeWay();
  continueWith(sendStatus);
  engaged = true;
  serveLater(BREATH_MS);
  return true;
}

/** @warm */
function answerPlainLine(text: string): boolean {
  if (HOST_IS_ROS) return answerPlainRosLine(text);
  return !REQUIRE_CHECKSUM && (driveFromPlainLine(text) || beginPlainStatus(text));
}

/** @warm */
function serveLine(): void {
  let line = takeLine();
  // The empty line between CR and LF is no request.
  if (!HOST_IS_ROS && line === '' && backlog) line = takeLine();
  if (!HOST_IS_ROS && (line === '' || (line && !stale && answerPlainLine(line + '\n')))) return;
  expectReply();
  if (HOST_IS_ROS) handleRosLine(line);
  else handleLine(line);
}

function overtake(): void {
  const line = peekLine();
  if (line === '\n' || answerPlainLine(line)) takeLine();
  else blockWay();
}

/** @warm */
function serve(): void {
  const untilS = Math.min(now() + STEPS_S, dueS - LINE_S);
  owed = false;
  turnsWithheld = 0;
  try {
    if (!HOST_IS_ROS && backlog && unanswered && !inTheWay) overtake();
    else if (nextStep) takeStep();
    else if (backlog && !unanswered && !isCrowded()) serveLine();
    while (nextStep && now() < untilS) takeStep();
  } catch (error) {
    reportException(error);
    if (unanswered) conclude('fault');
  }
  if (nextStep || isPilingUp() || ((backlog || uncut) && !inTheWay)) serveLater(BREATH_MS);
}

/**
 * Plain lines are served uncut, or a fast loop could never catch up with a host that streams them.
 * @warm
 */
function takeText(): void {
  const untilS = now() + CATCH_UP_S;
  let line: string;
  while (!inTheWay && (line = peekUncut()) && answerPlainLine(line)) {
    dropUncut(line.length);
    if (!uncut) return;
    if (now() > untilS) return serveLater(BREATH_MS);
  }
  cutPiece();
  serveLater(BREATH_MS);
}

/** @inline */
function isTextNext(): boolean {
  return isPilingUp() ? !(owed && (backlog || nextStep)) : !backlog && !inTheWay;
}

/** @warm */
function onTurn(): void {
  scheduled = false;
  checkButton();
  if (held) {
    if (answerPlainLine(held)) held = '';
    else onText('');
  } else if (bursting) {
    bursting = false;
    serveLater(BURST_MS);
  } else if (uncut && isTextNext()) takeText();
  else if (owed || hasTime(LINE_S)) serve();
}

/** @warm */
function serveLater(delayMs: number): void {
  if (!scheduled) later(onTurn, delayMs);
  scheduled = true;
}

/** @warm */
function onText(chunk: string): void {
  checkButton();
  receive(held + chunk);
  held = '';
  engaged = true;
  bursting = scheduled && (midLine || (HAS_HIDDEN_QUEUE && unbroken > 1));
  if (now() < dueS - GLANCE_S) serveLater(midLine ? BURST_MS : 0);
}

/** A chunk that came by itself and is no plain line. */
function onOtherText(chunk: string): void {
  if (!HOST_IS_ROS && !REQUIRE_CHECKSUM && beginPlainStatus(chunk)) return;
  onText(chunk);
  if (!midLine) cutPiece();
}

/** @warm */
function hold(chunk: string): void {
  engaged = true;
  if (chunk.indexOf('estop') < 0) held = chunk;
  else onText(chunk);
}

/** @inline */
function serveOnArrival(chunk: string): void {
  if (now() > dueS - GLANCE_S) hold(chunk);
  else if (HOST_IS_ROS ? !answerPlainRosLine(chunk) : REQUIRE_CHECKSUM || !driveFromPlainLine(chunk))
    onOtherText(chunk);
}

/** @warm */
function onCrowdedData(chunk: string): void {
  if (HAS_HIDDEN_QUEUE) countChunk();
  if (held && chunk.indexOf('estop') < 0 && answerPlainLine(held)) held = '';
  if (backlog || partial || inTheWay || uncut || held) onText(chunk);
  else serveOnArrival(chunk);
}

/** @hot */
function onData(chunk: string): void {
  if (engaged && (backlog || partial || inTheWay || uncut || held || (HAS_HIDDEN_QUEUE && unbroken)))
    onCrowdedData(chunk);
  else serveOnArrival(chunk);
}

/** @warm */
function afterTick(): void {
  if (backlog || held || uncut || nextStep) {
    // A missed tick costs less than commands that wait behind a request until they are stale.
    owed = (uncut && !isPilingUp()) || hasTime(SLACK_S) || ++turnsWithheld > MAX_TURNS_WITHHELD;
    if (owed || held || uncut) serveLater(0);
  } else engaged = unanswered || partial !== '' || telemetryIsOn() || (HAS_HIDDEN_QUEUE && unbroken > 0);
  if (!HOST_IS_ROS) telemetryTick();
}

/** @inline */
export function hostTick(): void {
  if (engaged) afterTick();
}

export function startHost(): void {
  if (HOST_ON_USB) {
    // With echo on, Espruino would tell the host where its console has gone.
    echo(false);
    E.setConsole(null, { force: true });
  } else HOST_PORT.setup(HOST_BAUD, HOST_PINS);
  HOST_PORT.on('data', onData);
}
