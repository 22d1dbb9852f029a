import type { BoardName, PinName } from '../../board/types.js';

export type Mode = 'rc' | 'analog' | 'serial' | 'packet';

/** A `robot.json` that has passed every check, with defaults filled in and pins in Espruino's spelling. */
export interface RobotConfig {
  board: BoardName;
  /** The output in use after boot. The others in `outputs` are reached with the host link's `mode`. */
  mode: Mode;
  loopHz: number;
  outputs: { rc?: RcOutput; analog?: AnalogOutput; serial?: SerialOutput; packet?: PacketOutput };
  /** Two for each unit of the output with the most units: M1 then M2, in the config's order of units. */
  motors: MotorConfig[];
  safety: SafetyConfig;
  guards: GuardsConfig;
  drive?: DriveConfig;
  host: HostConfig;
  /** Absolute path of the user's TypeScript program. */
  program?: string;
  start: StartConfig;
  unit: UnitConfig;
  /** Adds the host-link requests that the test rig needs. */
  rig: boolean;
  sim: SimConfig;
}

export interface RcOutput {
  s1: PinName;
  s2: PinName;
  /** `failsafe` keeps the unit's signal-loss stop; `mcu` is the unit's MCU option, which has none. */
  profile: 'failsafe' | 'mcu';
  mixed: boolean;
  centreUs: number;
  /** From the centre to full power. */
  spanUs: number;
  /** Drives the unit's flip input, S3. */
  flip?: PinName;
  flipBy: 'level' | 'pulse';
}

/** Between one pin and S1 or S2: a series resistor into a divider that rests at 1 V, then a low-pass filter. */
export interface AnalogNetwork {
  seriesOhms: number;
  /** From the divider's middle to the bias supply. */
  topOhms: number;
  /** From the divider's middle to ground. */
  bottomOhms: number;
  /** From the divider's middle to the input, which has the capacitor to ground. */
  filterOhms: number;
  capacitorUf: number;
  biasVolts: number;
}

export interface AnalogOutput {
  s1: PinName;
  s2: PinName;
  mixed: boolean;
  /** Follows from the pins. */
  source: 'pwm' | 'dac';
  pwmHz: number;
  network: AnalogNetwork;
  /** Added to every level, to make up for a supply that is not quite 3.3 V. */
  trimMv: number;
  /** Drives an analog switch: high joins the filters to S1 and S2, low joins the digital outputs. */
  switchPin?: PinName;
}

export interface Uart {
  /** The Espruino device, such as `Serial1`. Follows from the pins. */
  device: string;
  tx: PinName;
  baud: number;
}

export interface SerialOutput extends Uart {
  /** One pin for each unit. Empty for a single unit without slave select. */
  select: PinName[];
  /** How long select is held before the first byte and after the last. */
  selectGuardMs: number;
  /** A free pin for the receiver, on ports that take one whether asked or not. */
  spareRx?: PinName;
}

export interface PacketOutput extends Uart {
  rx: PinName;
  addresses: number[];
  /** The unit's own serial timeout, a multiple of 100. */
  unitTimeoutMs: number;
  /** How long a unit may go without a valid reply before the link counts as lost. */
  linkTimeoutMs: number;
  /** `auto` is machine code where the board runs it. */
  crc: 'auto' | 'table';
  /** Zero speed turns into zero duty after this long, so that wheels stop chattering. */
  idleAfterMs?: number;
}

export interface MotorConfig {
  invert: boolean;
  /** Share of full duty, and of `maxSpeedCps`, that commands are held to. */
  limit: number;
  /** Change of duty per second: 2 takes half a second from rest to full. */
  dutyRampPerS: number;
  speedRampCps2: number;
  /** Encoder counts a second at full power: the unit's QPPS. */
  maxSpeedCps: number;
  /** Which wheels it turns. By default M1 is left and M2 right. */
  side: 'left' | 'right' | 'none';
  softLimits?: { minCounts: number; maxCounts: number };
  maxCurrentA?: number;
  velocityPid?: { p: number; i: number; d: number };
  positionPid?: { p: number; i: number; d: number; maxI: number; deadzoneCounts: number };
}

export interface SafetyConfig {
  /** High only while armed. */
  stopLine?: PinName;
  /** The unit's input that the stop line goes to: S3, or S4 when S3 is the flip input. */
  stopInput: 'S3' | 'S4' | 'S5';
  /** Normally closed to ground, so high means stop. */
  button?: PinName;
  /** Held low at boot, it keeps the firmware from starting and leaves the console free. */
  safeModePin?: PinName;
  /** Pulsed in each timer callback while armed. An external monostable passes the stop line on only meanwhile. */
  heartbeat?: { pin: PinName; timeoutMs: number };
  commandTimeoutMs: number;
  /** Missed ticks that may pile up before the loop faults. Each punctual tick works off a tenth of one. */
  maxMissedTicks: number;
  allowNoStopLine: boolean;
}

/** Packet mode only. A guard that is absent is off; `false` in the file turns one off. */
export interface GuardsConfig {
  runaway?: { minSpeedCps: number; afterMs: number };
  stall?: { currentA: number; afterMs: number };
  /** Without `volts`, it follows the unit's own low-battery warning. */
  lowBattery?: { volts?: number; afterMs: number };
  overTemperature?: { celsius: number };
}

export interface DriveConfig {
  wheelDiameterM: number;
  trackWidthM: number;
  /** Needed in packet mode. */
  countsPerRev?: number;
  /** Ground speed at full duty. It lets open-loop modes take `twist`. */
  topSpeedMps?: number;
}

export interface HostConfig {
  protocol: 'native' | 'ros-arduino-bridge' | 'none';
  /** Absent for the board's USB port. */
  uart?: Uart & { rx: PinName };
  requireChecksum: boolean;
}

export interface StartConfig {
  trigger: 'host' | 'button' | 'auto';
  /** Normally open to ground. */
  button?: PinName;
}

/** Settings that `setup` gives each unit, beyond those that follow from the rest of the config. */
export interface UnitConfig {
  mainBattery?: { minVolts: number; maxVolts: number };
  logicBattery?: { minVolts: number; maxVolts: number };
}

export interface SimConfig {
  /** Firmware version of each simulated unit; the last stands for any further ones. */
  firmware: string[];
  /** Absolute path of a JSON file that describes the floor, its sensors and switches. */
  world?: string;
}
