import { now, spinUntil } from '../builtins.js';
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
const PWM: { freq: number } = { freq: 1000 / FRAME_MS };

let mixed: boolean = RC_MIXED;
let flipped: boolean = false;

/** @inline */
function pulse(pin: Pin, value: number): void {
  if (RC_TIMED) digitalPulse(pin, 1, RC_CENTRE_MS + value * RC_SPAN_MS);
  else analogWrite(pin, RC_CENTRE_MS / FRAME_MS + value * (RC_SPAN_MS / FRAME_MS), PWM);
}

/** @hot */
function signal(changed: boolean): void {
  if (RC_TIMED || changed) {
    pulse(RC_S1, firstChannel(RIG ? mixed : RC_MIXED));
    pulse(RC_S2, secondChannel(RIG ? mixed : RC_MIXED));
    if (HAS_FLIP && FLIP_BY_PULSE) pulse(FLIP, flipped ? 1 : -1);
  }
}

function refresh(): void {
  // A timed pulse sent between frames could run into the one before; the next tick carries the change.
  if (!RC_TIMED) signal(true);
}

function setPinModes(mode: PinMode): void {
  pinMode(RC_S1, mode);
  pinMode(RC_S2, mode);
  if (HAS_FLIP && FLIP_BY_PULSE) pinMode(FLIP, mode);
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
    // In automatic mode each analogWrite would cut a notch in the running pulse.
    setPinModes(RC_TIMED ? 'output' : 'auto');
    refresh();
    if (!RC_TIMED) setPinModes('af_output');
    refresh();
    if (HAS_FLIP) setFlipped(false);
    holdNeutral(RC_HOLD_S);
  },
  tick: signal,
  stop: refresh,
  flush(): void {
    if (!RC_TIMED) return;
    const pulsesOverS = now() + 0.005;
    spinUntil(pulsesOverS);
    signal(true);
  },
  release(): void {
    setPinModes('input');
  },
  prepare: afterNeutral,
};
