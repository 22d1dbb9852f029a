// What the server and the page say to each other. The page imports only these types from outside its folder.
import type { Mode, MotorConfig } from '../config/types.js';
import type { Explanation } from '../faults.js';
import type { State, Status, Telemetry } from '../host/client/types.js';

export type { Mode, Telemetry };
export type DriveKind = 'duty' | 'speed';
export type Side = MotorConfig['side'];

export interface Problem extends Explanation {
  name: string;
  /** The board's own words. */
  detail?: string;
}

export interface UnitView {
  address: number;
  up: boolean;
  firmware: string | null;
  conditions: string[];
}

export interface BoardView {
  title: string;
  state: State;
  mode: Mode;
  /** Each output, with what its units must be set to. */
  modes: { name: Mode; unitSetting: string }[];
  sides: Side[];
  /** Absent if the board has none. */
  program?: Status['program'];
  commandTimeoutMs: number;
  fault?: Problem;
  /** What is amiss without being a latched fault. */
  cautions: Problem[];
  units: UnitView[];
  health: Pick<Status, 'loop' | 'link' | 'freeVariables'>;
}

export interface SimulatorView {
  /** `on` is absent for a fault that happens once. */
  faults: { name: string; label: string; on?: boolean }[];
  stopLineHigh: boolean;
  duties: number[];
}

/** Everything that the page shows, but for plots and the log. */
export interface View {
  /** Absent while the board cannot be reached; `outage` then says why. */
  board?: BoardView;
  outage?: Problem;
  /** The request that the board is working on. */
  busy?: string;
  driver: 'you' | 'other' | 'nobody';
}

export interface Sample extends Telemetry {
  /** Since the dashboard started. Unlike the board's time, it carries on through a restart. */
  atS: number;
}

export interface LogEntry {
  epochMs: number;
  level: 'info' | 'warning' | 'error';
  text: string;
}

export type ServerMessage =
  | { type: 'hello'; name: string; source: string; silenceMs: number; keptS: number }
  | { type: 'view'; view: View }
  | { type: 'beat'; stampMs: number; simulator?: SimulatorView }
  | { type: 'samples'; samples: Sample[] }
  | { type: 'log'; entries: LogEntry[] }
  | { type: 'refused'; request: string; problem: Problem };

/** `stampMs` repeats the latest beat, which tells the server how old a message is. */
export type PageMessage =
  | { type: 'arm' | 'start' | 'disarm' | 'estop' | 'clear' | 'release' | 'away' }
  | { type: 'alive'; stampMs: number }
  | { type: 'drive'; stampMs: number; kind: DriveKind; shares: number[] }
  | { type: 'mode'; mode: Mode }
  | { type: 'inject'; fault: string; on: boolean };
