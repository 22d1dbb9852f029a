// What starts the program: the host, a button, or power.
import { later } from '../builtins.js';
import { tickS } from '../clock.js';
import { isAtRest } from '../motion.js';
import type { Done } from '../outputs/output.js';
import { resetByWatchdog } from '../reset-cause.js';
import {
  AUTOSTART,
  POWER_ON_MASK,
  POWER_ON_REGISTER,
  POWER_ON_VALUE,
  START_BUTTON,
  START_BY_BUTTON,
} from '../settings.js';
import { armed, clearFault, estopped, fault } from '../supervisor.js';
import { say } from './log.js';
import { epoch, launch, programRunning, stopProgram } from './run.js';

/** Time for the units to boot, and for a hand to leave the power switch. */
const AUTOSTART_AFTER_MS = 2000;
const DEBOUNCE_S = 0.03;

/** Counts as pressed until it has been seen released, so that a stuck button or a shorted wire starts nothing. */
let wasPressed: boolean = true;
let steadyS: number = 0;

function reportRefusal(error?: string): void {
  if (error) say('warning not-started ' + error);
}

function launchUnasked(): void {
  if (armed) reportRefusal('armed');
  else launch(reportRefusal);
}

function onPress(): void {
  if (programRunning) stopProgram(reportRefusal);
  else if (!fault) launchUnasked();
  else reportRefusal(estopped ? 'estop' : clearFault());
}

/** @inline */
export function watchStartButton(): void {
  if (START_BY_BUTTON) {
    if (START_BUTTON.read() !== wasPressed) steadyS = tickS;
    else if (tickS - steadyS > DEBOUNCE_S) {
      wasPressed = !wasPressed;
      steadyS = tickS;
      if (wasPressed) later(onPress, 0);
    }
  }
}

export function startProgram(done: Done): void {
  if (START_BY_BUTTON) done('start-by-button');
  else if (programRunning) done('program-running');
  else if (!isAtRest()) done('moving');
  else launch(done);
}

function mayAutostart(): boolean {
  return POWER_ON_REGISTER ? (peek32(POWER_ON_REGISTER) & POWER_ON_MASK) === POWER_ON_VALUE : !resetByWatchdog;
}

export function setUpProgram(): void {
  if (START_BY_BUTTON) pinMode(START_BUTTON, 'input_pullup');
  // Any stop or fault in the meantime calls it off.
  if (AUTOSTART && mayAutostart()) later(() => !epoch && launchUnasked(), AUTOSTART_AFTER_MS);
}
