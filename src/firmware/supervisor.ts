// Owns the state. Every motion command, from any source, passes through here.
import { later, now } from './builtins.js';
import { tickS } from './clock.js';
import { announce } from './host/outbox.js';
import {
  changeKind,
  DIRECT,
  DUTY,
  kind,
  ramp,
  ramping,
  rampToRest,
  setCheckedTargets,
  setTargets,
  SPEED,
  type Kind,
  zeroMotion,
} from './motion.js';
import type { Done, Output } from './outputs/output.js';
import { tickSerial } from './outputs/serial.js';
import { programStopped, programTick } from './robot/hooks.js';
import {
  BUTTON,
  COMMAND_TIMEOUT_S,
  HAS_ANALOG,
  HAS_BUTTON,
  HAS_PACKET,
  HAS_PROGRAM,
  HAS_RC,
  HAS_SERIAL,
  HAS_SOFT_LIMITS,
  STOP_SETTLE_S,
} from './settings.js';
import { holdSoftLimits } from './soft-limits.js';
import { assertStop, releaseStop } from './stop-line.js';

/** Time for a stop to leave the wire before the pins change hands. */
const HANDOVER_MS = 60;
const NEVER_S = 1e12;

export let output: Output;
export let armed: boolean = false;
/** The first cause, until it is cleared. */
export let fault: string | null = null;
export let faultDetail: string | undefined;
/** The host has asked for a stop since the last `clear`, whatever the first cause. A start button must not undo it. */
export let estopped: boolean = false;

/** Armed, and not ramping down to disarm. */
export let accepting: boolean = false;
let tickOutput: Output['tick'];
let deadlineS: number = NEVER_S;
/** Who waits for the arming, disarming or mode switch in progress. */
let waiter: Done | undefined;
/** Counts stops, so that a step of arming can tell that it has been overtaken. */
let stops: number = 0;
/** Before this, the last stop may not have reached the units, and raising the stop line would resume the old command. */
let settledS: number = 0;
let switching: boolean = false;

export function stateName(): string {
  return fault ? 'fault' : armed ? 'armed' : 'disarmed';
}

function answer(error?: string): void {
  const done = waiter;
  waiter = undefined;
  if (done) done(error);
}

/** Stop line, then zero. */
export function stopNow(): void {
  assertStop();
  armed = accepting = false;
  deadlineS = NEVER_S;
  stops++;
  zeroMotion();
  output.stop();
  settledS = now() + STOP_SETTLE_S;
  if (HAS_PROGRAM) programStopped();
}

export function raiseFault(name: string, detail?: string): void {
  assertStop();
  if (HAS_PROGRAM && name === 'estop') estopped = true;
  if (fault) return;
  const wasArmed = armed;
  fault = name;
  faultDetail = detail;
  try {
    stopNow();
  } finally {
    announce('fault ' + name);
    announce('state fault');
    // A disarm has got its stop, and a mode switch carries on.
    if (!switching) answer(wasArmed ? undefined : 'fault');
  }
}

export function reportException(error: unknown): void {
  assertStop();
  raiseFault('exception', ('' + ((error && (error as Error).message) || error)).substr(0, 80));
}

const isPressed: () => boolean = HAS_BUTTON ? BUTTON.read.bind(BUTTON) : (): boolean => false;

/** The button's watch cannot fire during a callback, so long ones look for themselves. */
export function pollButton(): void {
  checkButton();
}

/** @inline */
export function checkButton(): void {
  if (HAS_BUTTON && isPressed()) raiseFault('button');
}

export function clearFault(): string | undefined {
  if (HAS_BUTTON && BUTTON.read()) return 'button-pressed';
  if (fault) announce('state disarmed');
  if (HAS_PROGRAM) estopped = false;
  fault = null;
  faultDetail = undefined;
}

function finishArming(attempt: number, error?: string): void {
  if (attempt !== stops) return;
  if (error) assertStop();
  else {
    armed = accepting = true;
    announce('state armed');
  }
  answer(error);
}

function onPrepared(attempt: number, error?: string): void {
  if (error || attempt !== stops) return finishArming(attempt, error);
  releaseStop();
  if (HAS_PACKET && output.confirm) output.confirm(finishArming.bind(null, attempt));
  else finishArming(attempt);
}

function prepare(attempt: number): void {
  if (attempt === stops) output.prepare(onPrepared.bind(null, attempt));
}

export function arm(done: Done): void {
  if (fault) return done('fault');
  if (waiter) return done('busy');
  if (armed) return done();
  waiter = done;
  if (now() < settledS) later(prepare, (settledS - now()) * 1000, stops);
  else prepare(stops);
}

/** Ramps every motor to zero, and stays armed. */
export function rest(): void {
  deadlineS = NEVER_S;
  if (HAS_PACKET && kind === DIRECT) (output.windDown as () => void)();
  else rampToRest();
}

/** Ramps to zero, then asserts the stop line. */
export function disarm(done: Done): void {
  if (switching || (armed && waiter)) return done('busy');
  if (!armed) {
    if (waiter) stopNow();
    answer('disarmed');
    return done();
  }
  waiter = done;
  accepting = false;
  rest();
  deadlineS = 0;
}

function onDeadline(): void {
  if (accepting) {
    rest();
    announce('timeout');
  } else if (!ramping && kind !== DIRECT) {
    stopNow();
    announce('state disarmed');
    answer();
  }
}

/** Says why a motion command must be refused, or else restarts the command timeout. */
export function renew(): string | undefined {
  if (!accepting) return fault ? 'fault' : 'disarmed';
  deadlineS = now() + COMMAND_TIMEOUT_S;
}

function takeUp(wanted: Kind): void {
  changeKind(wanted, (output.measure as (kind: Kind) => number[])(wanted));
}

/**
 * Takes one value for each motor. Returns an error code if nothing was done.
 * @warm
 */
export function drive(wanted: Kind, values: readonly number[]): string | undefined {
  if (!accepting) return renew();
  if (wanted !== kind) {
    if (!HAS_PACKET || !output.measure) return 'no-feedback';
    takeUp(wanted);
  }
  deadlineS = now() + COMMAND_TIMEOUT_S;
  setTargets(values);
}

/**
 * The short form of `drive`: only while `accepting`, for a kind that the output can do, with every value in range.
 * @inline
 */
export function redrive(values: Float64Array, asSpeed: boolean): void {
  if (HAS_PACKET && kind !== (asSpeed ? SPEED : DUTY)) takeUp(asSpeed ? SPEED : DUTY);
  deadlineS = now() + COMMAND_TIMEOUT_S;
  setCheckedTargets(values, asSpeed);
}

/** @inline */
export function supervise(): void {
  if (tickS > deadlineS) onDeadline();
  if (HAS_PROGRAM) programTick();
  if (HAS_SOFT_LIMITS) holdSoftLimits();
  ramp();
  // Select timers leave standard serial the least time to spare, so on its own it is spared the call.
  if (HAS_SERIAL && !HAS_PACKET && !HAS_RC && !HAS_ANALOG) tickSerial();
  else tickOutput();
}

export function startOutput(next: Output, variant?: string): void {
  output = next;
  tickOutput = next.tick;
  next.start(variant);
  // An output begins with a stop, since a unit may hold a command from before.
  settledS = now() + STOP_SETTLE_S;
}

export function switchOutput(next: Output, variant: string | undefined, done: Done): void {
  if (armed) return done('armed');
  if (waiter) return done('busy');
  waiter = done;
  switching = true;
  stopNow();
  later(() => {
    output.release();
    startOutput(next, variant);
    switching = false;
    answer();
  }, HANDOVER_MS);
}
