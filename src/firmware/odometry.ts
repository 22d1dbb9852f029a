// Differential odometry. x is forwards at boot, and the heading counts anticlockwise without wrapping.
const sin: (angleRad: number) => number = Math.sin;
const cos: (angleRad: number) => number = Math.cos;

export let xM: number = 0;
export let yM: number = 0;
export let headingRad: number = 0;

/**
 * Steps along the chord, whose direction is the heading halfway through the turn.
 * @inline
 */
export function advancePose(forwardM: number, halfTurnRad: number): void {
  xM += forwardM * cos((headingRad += halfTurnRad));
  yM += forwardM * sin(headingRad);
  headingRad += halfTurnRad;
}
