import { clip } from '../builtins.js';
import { changed } from '../motion.js';
import {
  ANALOG_DAC,
  ANALOG_DUTY_PER_VOLT,
  ANALOG_HOLD_S,
  ANALOG_MAX_DUTY,
  ANALOG_MIN_DUTY,
  ANALOG_MIXED,
  ANALOG_PIN_MODE,
  ANALOG_PWM_HZ,
  ANALOG_S1,
  ANALOG_S2,
  ANALOG_STOP_DUTY,
  ANALOG_SWITCH,
  HAS_ANALOG_SWITCH,
  RIG,
} from '../settings.js';
import { afterNeutral, firstChannel, holdNeutral, secondChannel } from './channels.js';
import type { Output } from './output.js';

const PWM: { freq: number } = { freq: ANALOG_PWM_HZ };

let mixed: boolean = ANALOG_MIXED;
/** The rig leaves the pins floating to see where the network rests. */
let floating: boolean = false;

/**
 * Full power is one volt either side of the stop.
 * @inline
 */
function level(pin: Pin, value: number): void {
  analogWrite(pin, clip(ANALOG_STOP_DUTY + value * ANALOG_DUTY_PER_VOLT, ANALOG_MIN_DUTY, ANALOG_MAX_DUTY), PWM);
}

/** @hot */
function signal(): void {
  if (!(RIG && floating)) {
    level(ANALOG_S1, firstChannel(RIG ? mixed : ANALOG_MIXED));
    level(ANALOG_S2, secondChannel(RIG ? mixed : ANALOG_MIXED));
  }
}

/** @hot */
function tick(): void {
  if (changed) signal();
}

function setPinModes(mode: PinMode): void {
  pinMode(ANALOG_S1, mode);
  pinMode(ANALOG_S2, mode);
}

export const analogOutput: Output = {
  name: 'analog',
  start(variant?: string): void {
    if (RIG) mixed = variant ? variant === 'mixed' : ANALOG_MIXED;
    if (RIG) floating = variant === 'floating';
    // The duty comes before the fixed pin mode: a pin that drives low, however briefly, pulls towards full reverse.
    setPinModes('auto');
    signal();
    if (RIG && floating) setPinModes('input');
    else if (!ANALOG_DAC) setPinModes(ANALOG_PIN_MODE);
    signal();
    if (HAS_ANALOG_SWITCH) ANALOG_SWITCH.set();
    holdNeutral(ANALOG_HOLD_S);
  },
  tick,
  stop(): void {
    signal();
  },
  release(): void {
    if (HAS_ANALOG_SWITCH) ANALOG_SWITCH.reset();
    setPinModes('input');
  },
  prepare: afterNeutral,
};
