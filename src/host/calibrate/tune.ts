// The manual's procedure for velocity gains, with measured limits in place of a hand on the motor.
import type { Gains } from './motor.js';
import type { StepResponse } from './step-response.js';

/** Going back one step is the manual's "two thirds". */
const FACTOR = 1.5;
const MOST_TRIALS = 10;
const FIRST = { p: 1, i: 0.1 };
/** P alone has done its part once the speed is this near. */
const NEAR = 0.15;
const ROUGH = { overshoot: 0.15, speedRipple: 0.02, dutyRipple: 0.06 };
const EXACT = 0.02;
/** More I must shorten the settling to this share to be worth having. */
const WORTHWHILE = 0.9;

type Trial = (gains: Gains) => Promise<StepResponse>;

function isRough({ i, overshoot, speedRipple, dutyRipple }: StepResponse): boolean {
  // Counting noise reaches the duty through P, which has been judged by then. The margin keeps chance from failing an I.
  const dutyLimit = ROUGH.dutyRipple * (i ? 2 : 1);
  return overshoot > ROUGH.overshoot || speedRipple > ROUGH.speedRipple || dutyRipple > dutyLimit;
}

function times(gain: number, factor: number): number {
  return Number((gain * factor).toPrecision(2));
}

/** Raises a gain until the motor is rough or `enough` says so, or lowers it if the motor is rough from the start. */
async function climb(
  tryGain: (gain: number) => Promise<StepResponse>,
  first: number,
  enough: (latest: StepResponse, before?: StepResponse) => StepResponse | false,
): Promise<StepResponse | undefined> {
  let smooth: StepResponse | undefined;
  let falling = false;
  for (let gain = first, count = 0; count < MOST_TRIALS; count++) {
    const latest = await tryGain(gain);
    if (isRough(latest)) {
      if (smooth) return smooth;
      falling = true;
    } else {
      const choice = falling ? latest : enough(latest, smooth);
      if (choice) return choice;
      smooth = latest;
    }
    gain = times(gain, falling ? 1 / FACTOR : FACTOR);
  }
  return smooth;
}

/** P first, then I. D stays 0. Gives undefined if no gains hold the speed smoothly and exactly. */
export async function tune(trial: Trial): Promise<StepResponse | undefined> {
  const proportional = await climb(
    (p) => trial({ p, i: 0, d: 0 }),
    FIRST.p,
    (latest) => latest.error < NEAR && latest,
  );
  if (!proportional) return undefined;
  // A P at the edge of roughness may leave no room for any I.
  for (const p of [0, 1, 2].map((back) => times(proportional.p, FACTOR ** -back))) {
    const best = await climb(
      (i) => trial({ p, i, d: 0 }),
      FIRST.i,
      (latest, before) =>
        before !== undefined && before.error <= EXACT && latest.settleMs >= WORTHWHILE * before.settleMs && before,
    );
    if (best && best.error <= EXACT) return best;
  }
  return undefined;
}
