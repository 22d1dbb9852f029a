// Each request gets one line. While one is unanswered, those behind it wait, which keeps replies in order.
import { HOST_IS_ROS } from '../settings.js';
import { sendNow, sendOk } from './outbox.js';

export let unanswered: boolean = false;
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
  unanswered = true;
  signed = false;
}

export function signReply(): void {
  signed = true;
}

/** @warm */
export function reply(text: string): void {
  unanswered = false;
  sendNow(text, signed);
}

/** @warm */
export function conclude(error?: string): void {
  if (HOST_IS_ROS) reply(error ? 'ERR ' + error : 'OK');
  else reply(error ? 'err ' + error : 'ok');
}

/**
 * `ok`, also for a line that was served as it arrived.
 * @inline
 */
export function acknowledge(): void {
  if (unanswered) conclude();
  else sendOk();
}
