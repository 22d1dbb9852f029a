// Each request gets one line. While one is unanswered, those behind it wait, which keeps replies in order.
// Only plain motion may overtake a request that just reads, and its `ok` still waits.
import { HOST_IS_ROS } from '../settings.js';
import { sendLine, sendNow, sendOk } from './outbox.js';

const SHORT_CHARACTERS = 60;

export let unanswered: boolean = false;
/** The unanswered request may not be overtaken. */
export let inTheWay: boolean = false;
let overtakers: number = 0;
let signed: boolean = false;
/** The rest of a request that is too long to serve in one go. */
export let nextStep: (() => void) | undefined;

/** @inline */
export function continueWith(step: () => void): void {
  nextStep = step;
}

/** @inline */
export function takeStep(): void {
  const step = nextStep as () => void;
  nextStep = undefined;
  step();
}

/** @inline */
export function expectReply(): void {
  unanswered = inTheWay = true;
  signed = false;
}

/** @inline */
export function makeWay(): void {
  inTheWay = HOST_IS_ROS;
}

/** @inline */
export function blockWay(): void {
  inTheWay = true;
}

export function signReply(): void {
  signed = true;
}

/** @warm */
export function reply(text: string): void {
  unanswered = inTheWay = false;
  // Writing a long line takes as long again as making it.
  (text[SHORT_CHARACTERS] ? sendLine : sendNow)(text, signed);
  if (overtakers) sendNow('ok' + '\nok'.repeat(overtakers - 1));
  overtakers = 0;
}

/** @warm */
export function conclude(error?: string): void {
  if (HOST_IS_ROS) reply(error ? 'ERR ' + error : 'OK');
  else reply(error ? 'err ' + error : 'ok');
}

/** @warm */
function acknowledgeInTurn(): void {
  if (inTheWay) conclude();
  else overtakers++;
}

/**
 * `ok` for a plain line: the request in hand, one that overtakes it, or one served as it arrived.
 * @inline
 */
export function acknowledge(): void {
  if (unanswered) acknowledgeInTurn();
  else sendOk();
}
