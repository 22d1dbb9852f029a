/**
 * `signal` is S1 and S2 together. In packet mode S1 carries requests and S2 replies; in mode 6, S2 is slave select.
 * The analog network and the stop line's pull-down sit at the unit's end, so they stay when a wire is cut.
 */
export type Wire = 'S1' | 'S2' | 'signal' | 'stop-line' | 'heartbeat' | 'button' | 'flip' | 'host';

/** Mistakes in the wiring, for the test rig to find. */
export interface WiringDefects {
  /** The wires to S1 and S2 have changed places. */
  swapped?: boolean;
  /** The analog network's resistor to ground is this many times its proper value; `true` stands for 1.5. */
  wrongFilterResistor?: boolean | number;
  /** In standard serial mode, the first unit's select line stays at this level. */
  stuckSelect?: 'high' | 'low';
  /** Neither the stop wire nor its pull-down is fitted, so the unit's own pull-up says "run". */
  missingStopWire?: boolean;
}
