import { spinFor } from '../builtins.js';
import { changed } from '../motion.js';
import {
  FLIP,
  FLIP_BY_PULSE,
  HAS_FLIP,
  RC_CENTRE_MS,
  RC_HOLD_S,
  RC_MIXED,
  RC_S1,
  RC_S2,
  RC_SPAN_MS,
  RC_TIMED,
  RIG,
} from '../settings.js';
import { afterNeutral, firstChannel, holdNeutral, secondChannel } from './channels.js';
import type { Output } from './output.js';

const FRAME_MS = 20;
/** Long enough for any pulse under way to end. */
const PULSES_S = 0.005;
const PWM: { freq: number } = { freq: 1000 / FRAME_MS };

let mixed: boolean = RC_MIXED;
let flipped: boolean = false;

/** @inline */
function pulse(pin: Pin, value: number): void {
  if (RC_TIMED) digitalPulse(pin, 1, RC_CENTRE_MS + value * RC_SPAN_MS);
  else analogWrite(pin, RC_CENTRE_MS / FRAME_MS + value * (RC_SPAN_MS / FRAME_MS), PWM);
}

/** @hot */
function signal(): void {
  pulse(RC_S1, firstChannel(RIG ? mixed : RC_MIXED));
  pulse(RC_S2, secondChannel(RIG ? mixed : RC_MIXED));
  if (HAS_FLIP && FLIP_BY_PULSE) pulse(FLIP, flipped ? 1 : -1);
}

/** @hot */
function tick(): void {
  if (RC_TIMED || changed) signal();
}

function refresh(): void {
  // A timed pulse sent between frames could run into the one before; the next tick carries the change.
  if (!RC_TIMED) signal();
}

function setPinModes(mode: PinMode): void {
  pinMode(RC_S1, mode);
  pinMode(RC_S2, mode);
  if (HAS_FLIP && FLIP_BY_PULSE) pinMode(FLIP, mode);
}

/** From the next frame on. A pulse cut short reads as a command, and spoils the centre that the unit learns. */
function endPulses(): void {
  if (RC_TIMED) return;
  analogWrite(RC_S1, 0, PWM);
  analogWrite(RC_S2, 0, PWM);
  if (HAS_FLIP && FLIP_BY_PULSE) analogWrite(FLIP, 0, PWM);
}

export function setFlipped(next: boolean): void {
  flipped = next;
  if (FLIP_BY_PULSE) refresh();
  else FLIP.write(!next);
}

export const rcOutput: Output = {
  name: 'rc',
  start(variant?: string): void {
    if (RIG) mixed = variant ? variant === 'mixed' : RC_MIXED;
    setPinModes(RC_TIMED ? 'output' : 'auto');
    // A UART leaves the output latch high, and a Pi Pico shows the latch while the mode changes.
    RC_S1.reset();
    RC_S2.reset();
    endPulses();
    // In automatic mode each analogWrite would cut a notch in the running pulse.
    if (!RC_TIMED) setPinModes('af_output');
    refresh();
    if (HAS_FLIP) setFlipped(false);
    holdNeutral(RC_HOLD_S);
  },
  tick,
  stop: refresh,
  flush(): void {
    // PWM outlives a reload. It ends after one frame of neutral, so that the next start has no pulse to cut.
    spinFor(RC_TIMED ? PULSES_S : PULSES_S + FRAME_MS / 1000);
    if (RC_TIMED) signal();
    else endPulses();
  },
  release(): void {
    endPulses();
    spinFor(PULSES_S);
    setPinModes('input');
  },
  prepare: afterNeutral,
};
