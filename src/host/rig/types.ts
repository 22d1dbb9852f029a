import type { BoardName } from '../../../board/types.js';
import type { Mode } from '../../config/types.js';

export type Pair = [m1: number, m2: number];

/** Why a check failed. */
export interface Finding {
  code: string;
  cause: string;
  remedy: string;
}

export interface Check {
  name: string;
  status: 'pass' | 'fail' | 'skip';
  /** What was seen, or why nothing was. */
  measured: string;
  expected?: string;
  /** The figure that was judged and its limit, as a duty or in ms. */
  value?: number;
  limit?: number;
  finding?: Finding;
}

/** One motor is commanded, and the other is told to stay still. Signs are the unit's, after `invert`. */
export interface SweepPoint {
  /** 0 is M1. */
  motor: number;
  command: number;
  duties: Pair;
  /** Read only at the ends of the sweep. */
  speedsCps?: Pair;
}

/** The larger of the two duties against the time since an event. */
export interface Trace {
  name: string;
  samples: [timeMs: number, duty: number][];
}

export interface ModeResult {
  /** 1 to 14. */
  mode: number;
  output: Mode;
  title: string;
  status: Check['status'];
  durationMs: number;
  checks: Check[];
  sweep: SweepPoint[];
  traces: Trace[];
}

export interface RigReport {
  outcome: 'passed' | 'failed' | 'interrupted';
  /** `ports` is whatever the user named; the others are this program's simulator. */
  source: 'ports' | 'modelled' | 'emulated';
  startedAt: string;
  durationMs: number;
  board: { name: BoardName; port: string; config: string };
  unit: { product: string; firmware: string; port: string };
  /** What the two ports' own delays may add to a time. Each time limit includes it. */
  allowanceMs: number;
  backup: string;
  restored: boolean;
  /** Each cause once, with the modes that showed it. */
  findings: (Finding & { modes: number[] })[];
  /** The checks before and after the modes. */
  checks: Check[];
  modes: ModeResult[];
}
