import type { BoardName } from '../../../board/types.js';
import type { Mode } from '../../config/types.js';
import type { DisconnectedError } from './errors.js';

export type State = 'disarmed' | 'armed' | 'fault';

export interface ConnectOptions {
  /** For a host link on a UART, or an ESP32's USB port. By default 115200. */
  baud?: number;
  /** How long a reply may take. By default 1000. `arm`, `disarm`, `mode` and `packet` get more on top. */
  timeoutMs?: number;
  /** How long the firmware may take to appear: opening its port restarts an ESP32. By default 5000. */
  connectTimeoutMs?: number;
  /** Uses checksums even if the board does not require them. */
  checksum?: boolean;
  /** Pads each line to 256 bytes. By default the client measures whether that makes an ESP32 answer sooner. */
  pad?: boolean;
}

/** What the firmware was built with. */
export interface Info {
  board: BoardName;
  modes: Mode[];
  motors: number;
  loopHz: number;
  commandTimeoutMs: number;
  /** Whether the board requires checksums. */
  checksum: boolean;
  program: boolean;
  /** A hash of the config. */
  config: string;
}

/** What `connect` found out about the link. */
export interface LinkInfo {
  protocol: 'native' | 'ros-arduino-bridge';
  checksum: boolean;
  padded: boolean;
  /** The round trip of a short line without padding. Measured only on an ESP32. */
  inputDelayMs?: number;
}

export interface UnitStatus {
  address: number;
  up: boolean;
  problem?: string | null;
  firmware: string | null;
  serialTimeout: boolean;
  /** Always in the 32-bit layout. */
  status: number;
  batteryV: number;
  temperatureC: number;
  /** Of its encoder sample; -1 before the first. */
  ageMs: number;
  stale: boolean;
  /** A motor is powered or turning although it was told to stop. */
  moving?: boolean;
}

/** The board's reply to `status`, key for key. `link`, `units` and `counts` come in packet mode. */
export interface Status {
  state: State;
  mode: Mode;
  fault: string | null;
  detail?: string;
  loop: { hz: number; ticks: number; missed: number; tickUs: number; worstTickUs: number };
  button: boolean;
  watchdogReset: boolean;
  freeVariables: number;
  link?: { up: boolean; crc: 'thumb' | 'table'; timeouts: number; crcErrors: number; retries: number };
  units?: UnitStatus[];
  counts?: number[];
  pose?: { xMm: number; yMm: number; headingMrad: number };
  /** The state of the board's program, if it has one. */
  program?: 'idle' | 'starting' | 'running' | 'done' | 'stopped' | 'failed';
}

export interface MotorTelemetry {
  /** After the ramp: a duty from -1 to 1, or counts a second, as `commanding` says. */
  command: number;
  /** This and the rest come in packet mode. */
  counts?: number;
  speedCps?: number;
  currentA?: number;
}

export interface UnitTelemetry {
  /** Of the sample behind `counts` and `speedCps`. Null before the first. */
  ageMs: number | null;
  batteryV: number;
  temperatureC: number;
}

export interface Telemetry {
  /** On the board's clock, since it booted. */
  timeMs: number;
  tickMs: number;
  missedTicks: number;
  /** `move` is a packet command that the unit runs by itself. */
  commanding: 'duty' | 'speed' | 'move';
  motors: MotorTelemetry[];
  /** Empty outside packet mode. */
  units: UnitTelemetry[];
  pose?: { xM: number; yM: number; headingRad: number };
}

export interface Fault {
  name: string;
  cause: string;
  remedy: string;
}

/** Each event's name, and what its listeners are given. */
export interface BridgeEvents {
  telemetry: Telemetry;
  state: State;
  fault: Fault;
  /** Commands ceased, and the motors are ramping to zero. */
  timeout: undefined;
  /** `status` is `up`, `lost`, `restarted` or the name of a problem. */
  link: { status: string; address?: number };
  warning: { name: string; address?: number; reason?: string };
  /** `state` is `started`, `done`, `stopped` or `failed`; the last comes with the name of its fault. */
  program: { state: string; reason?: string };
  /** What the board's program logged. */
  log: string;
  /** Every line sent unasked, without its `!` or checksum, also those that have no event of their own. */
  event: string;
  /** Not emitted for `close()`. */
  disconnect: DisconnectedError;
}
