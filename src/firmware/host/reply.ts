// Each request gets one line. While one is unanswered, those behind it wait, which keeps replies in order.
import { HOST_IS_ROS } from '../settings.js';
import { sendLine } from './outbox.js';

export let unanswered: boolean = false;
let signed: boolean = false;

export function expectReply(): void {
  unanswered = true;
  signed = false;
}

export function signReply(): void {
  signed = true;
}

export function reply(text: string): void {
  unanswered = false;
  sendLine(text, signed);
}

export function conclude(error?: string): void {
  if (HOST_IS_ROS) reply(error ? 'ERR ' + error : 'OK');
  else reply(error ? 'err ' + error : 'ok');
}
