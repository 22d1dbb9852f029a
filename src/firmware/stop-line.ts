import { HAS_HEARTBEAT, HAS_STOP_LINE, HEARTBEAT, STOP_LINE } from './settings.js';

let released: boolean = false;

/** @inline */
export function assertStop(): void {
  if (HAS_STOP_LINE) STOP_LINE.reset();
  if (HAS_HEARTBEAT) released = false;
}

/** @inline */
export function beat(): void {
  if (HAS_HEARTBEAT && released) {
    HEARTBEAT.set();
    HEARTBEAT.reset();
  }
}

export function releaseStop(): void {
  if (HAS_STOP_LINE) STOP_LINE.set();
  if (HAS_HEARTBEAT) released = true;
  beat();
}
