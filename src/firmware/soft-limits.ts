// Keeps motors within their soft limits, whoever commands them. A motor outside may only move back in.
import { abs } from './builtins.js';
import { announce } from './host/outbox.js';
import { DIRECT, kind, setTargets, SPEED, target } from './motion.js';
import { counts, speedCps } from './packet/encoders.js';
import {
  DUTY_RAMP_PER_S,
  IS_LIMITED,
  MAX_COUNTS,
  MAX_SPEED_CPS,
  MIN_COUNTS,
  MOTORS,
  REACTION_S,
  SPEED_RAMP_CPS2,
} from './settings.js';
import { output, raiseFault } from './supervisor.js';

/** Share of the travel by which a move that the unit runs may overshoot. */
const OVERSHOOT = 0.01;
/** A motor held to less than this is at its limit. */
const STILL_CPS = 50;

const sqrt: (value: number) => number = Math.sqrt;
const held: number[] = [];

/** One bit for each motor: it is being homed, so its counts mean nothing yet. */
let lifted: number = 0;
/** One bit for each motor: its arrival at a limit has been reported. */
let reported: number = 0;
let onLimit: ((motor: number) => void) | undefined;

export function liftSoftLimits(motor: number, lift: boolean): void {
  lifted = lift ? lifted | (1 << motor) : lifted & ~(1 << motor);
}

export function setLimitHandler(handler: (motor: number) => void): void {
  onLimit = handler;
}

/**
 * The highest speed from which a motor reacts, brakes and still stops within the distance.
 * @warm
 */
export function stoppableCps(distanceCounts: number, brakingCps2: number): number {
  const lostCps = brakingCps2 * REACTION_S;
  return sqrt(2 * brakingCps2 * distanceCounts + lostCps * lostCps) - lostCps;
}

function reportLimit(motor: number): void {
  reported |= 1 << motor;
  announce('warning soft-limit ' + (motor + 1));
  if (onLimit) onLimit(motor + 1);
}

function holdTarget(motor: number, value: number): void {
  for (let each = 0; each < MOTORS; each++) held[each] = target[each];
  held[motor] = value;
  setTargets(held);
}

/**
 * A unit that runs a move by itself cannot be slowed down, only stopped.
 * @inline
 */
function watchMove(motor: number): void {
  const beyond = speedCps[motor] > 0 ? counts[motor] - MAX_COUNTS[motor] : MIN_COUNTS[motor] - counts[motor];
  if (abs(speedCps[motor]) > STILL_CPS && beyond > OVERSHOOT * (MAX_COUNTS[motor] - MIN_COUNTS[motor])) {
    raiseFault('soft-limit', 'motor ' + (motor + 1));
  }
}

/** @inline */
function slowDown(motor: number): void {
  const room = target[motor] > 0 ? MAX_COUNTS[motor] - counts[motor] : counts[motor] - MIN_COUNTS[motor];
  const brakingCps2 = kind === SPEED ? SPEED_RAMP_CPS2[motor] : DUTY_RAMP_PER_S[motor] * MAX_SPEED_CPS[motor];
  // A mode without feedback cannot know where the motor is.
  const allowedCps = room > 0 && output.measure ? stoppableCps(room, brakingCps2) : 0;
  const allowed = kind === SPEED ? allowedCps : allowedCps / MAX_SPEED_CPS[motor];
  if (allowedCps > 4 * STILL_CPS) reported &= ~(1 << motor);
  if (abs(target[motor]) > allowed) {
    holdTarget(motor, target[motor] > 0 ? allowed : -allowed);
    if (allowedCps < STILL_CPS && !(reported & (1 << motor))) reportLimit(motor);
  }
}

/** @hot */
export function holdSoftLimits(): void {
  for (let motor = 0; motor < MOTORS; motor++) {
    if (IS_LIMITED[motor] && !(lifted & (1 << motor))) {
      if (kind === DIRECT) watchMove(motor);
      else if (target[motor]) slowDown(motor);
    }
  }
}
