import { announce } from '../host/outbox.js';
import { armed, raiseFault } from '../supervisor.js';
import { units, type Unit } from './units.js';

/** Every unit has been identified and set up. */
export let connected: boolean = false;
/** It is known which request the next received byte answers. */
export let synced: boolean = false;
/** The one outstanding batch is in the hands of routine.ts. */
export let routine: boolean = false;
/** And nothing else has come up, so the next can be too. */
export let undisturbed: boolean = false;

export const counters = { timeouts: 0, crcErrors: 0, retries: 0 };

export function setSynced(next: boolean): void {
  synced = next;
  setRoutine(false);
}

/** @inline */
export function setRoutine(next: boolean): void {
  routine = undisturbed = next;
}

/** @inline */
export function disturb(): void {
  undisturbed = false;
}

export function markConnected(): void {
  connected = true;
}

/** Every unit is then set up afresh. Only an armed robot has a fault to latch. */
export function dropLink(faultName: string, culprit?: Unit): void {
  if (armed) raiseFault(faultName, culprit && '' + culprit.address);
  connected = false;
  setSynced(false);
  for (const unit of units) unit.up = false;
}

export function noteRestart(unit: Unit): void {
  if (unit.restarted) return;
  unit.restarted = unit.irregular = true;
  unit.restarts++;
  announce('link restarted ' + unit.address);
}
