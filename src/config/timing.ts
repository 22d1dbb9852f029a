import type { BoardRuntime } from '../../board/types.js';
import type { Mode, PacketOutput, RobotConfig, SerialOutput } from './types.js';
import { MODES, unitCount } from './unit-mode.js';

/** The timer runs at least this fast, so that the watchdog stays short however slow the control loop is. */
const MIN_TIMER_HZ = 40;
/** The rate of motion lines that the limits allow for. */
export const HOST_LINES_HZ = 20;
/** Waiting in the tick is cheaper than a timer, up to about this long. */
const MAX_SPIN_MS = 1.7;
/** Reply lengths are for the longest routine poll. */
const FRAME_BYTES = { speed: 12, stop: 8, ack: 1, read: 2, encoders: 10, poll: 6 };
/**
 * Interpreter time, fitted to `bench` on the emulated Pi Pico; the other boards are taken to be no faster. Each pair is
 * a base and a share for each unit.
 */
const COST_MS = {
  packet: [3.8, 3.7],
  /** Beyond two units, the build can no longer fold each unit's constants. */
  manyUnits: 2.5,
  tableCrc: [4, 2.6],
  slowWire: [0.8, 0.8],
  channels: 2.4,
  line: [2, 1.1],
  /** A line for more than four units comes in several pieces. */
  longLine: [0, 3.5],
  /** Of each second, when the timer runs faster than the loop. */
  spareCallbacks: 80,
} as const;
/** Of each second. A request to one of several units costs more, and so needs more room. */
const USABLE_MS = { oneUnit: 850, severalUnits: 750 };
/** The longest callback while driving: a tick with its guards, or a motion line. */
const CALLBACK_MS = { packet: 11.5, tableCrc: 5.5, openLoop: 4, eachOfManyUnits: 3 };

export function wireMs(bytes: number, baud: number): number {
  return (bytes * 10_000) / baud;
}

/** The pause allowed before a reply. The manual gives 1 ms at 38400 baud and below; no upper bound is published. */
export function turnaroundMs(baud: number): number {
  return baud <= 38400 ? 1.3 : 0.3;
}

/** Whether the firmware waits out each exchange, which is much quicker than a timer for each. */
export function isFastWire({ baud }: PacketOutput): boolean {
  return wireMs(FRAME_BYTES.speed + FRAME_BYTES.ack, baud) + turnaroundMs(baud) <= MAX_SPIN_MS;
}

/** Timer callbacks for each control tick. */
export function timerDivider(loopHz: number): number {
  return Math.ceil(MIN_TIMER_HZ / loopHz);
}

/** What to ask of `E.enableWatchdog`, and the longest it then takes to fire. */
export function watchdog(board: BoardRuntime): { requestS: number; worstMs: number } {
  // The ESP32 counts whole seconds. The Espruino Pico's runs about 1.25 times slow, on an oscillator of wide tolerance.
  if (board.name === 'esp32') return { requestS: 1, worstMs: 1000 };
  return board.name === 'pi-pico' ? { requestS: 0.09, worstMs: 90 } : { requestS: 0.064, worstMs: 90 };
}

/** The wire time of one tick: motion to every unit, then one unit's encoders and one poll. */
export function packetWireMs(packet: PacketOutput): number {
  const units = packet.addresses.length;
  const { speed, ack, read, encoders, poll } = FRAME_BYTES;
  const bytes = units * (speed + ack) + 2 * read + encoders + poll;
  return wireMs(bytes, packet.baud) + (units + 2) * turnaroundMs(packet.baud);
}

/** The wire time of a stop to every unit, behind a motion frame that has just begun. */
export function packetStopMs(packet: PacketOutput): number {
  return wireMs(FRAME_BYTES.speed + packet.addresses.length * FRAME_BYTES.stop, packet.baud);
}

/** The wire time of one tick: two bytes to each unit in turn. */
export function serialWireMs(serial: SerialOutput): number {
  const units = serial.select.length;
  return units ? units * (wireMs(2, serial.baud) + 2 * serial.selectGuardMs) : wireMs(2, serial.baud);
}

function usesTableCrc(packet: PacketOutput, board: BoardRuntime): boolean {
  return !board.thumb || packet.crc !== 'auto';
}

function perUnitMs([baseMs, unitMs]: readonly [number, number], units: number): number {
  return baseMs + units * unitMs;
}

function tickMs(config: RobotConfig, mode: Mode, board: BoardRuntime): number {
  const units = unitCount(config, mode);
  const { packet } = config.outputs;
  if (mode === 'serial') return 1 + units * (1.3 + 0.1 * units);
  if (mode !== 'packet' || !packet) return COST_MS.channels;
  return (
    perUnitMs(COST_MS.packet, units) +
    (units > 2 ? COST_MS.manyUnits : 0) +
    (usesTableCrc(packet, board) ? perUnitMs(COST_MS.tableCrc, units) : 0) +
    (isFastWire(packet) ? 0 : perUnitMs(COST_MS.slowWire, units))
  );
}

/** The highest rate that leaves time for a host's motion lines: 20 a second, or one a tick if that is less. */
function interpreterHz(config: RobotConfig, mode: Mode, board: BoardRuntime): number {
  const units = unitCount(config, mode);
  const eachTickMs = tickMs(config, mode, board);
  const lineMs = perUnitMs(units > 4 ? COST_MS.longLine : COST_MS.line, units);
  const usableMs = units > 1 ? USABLE_MS.severalUnits : USABLE_MS.oneUnit;
  const busyMs = (hz: number): number =>
    hz * eachTickMs + Math.min(hz, HOST_LINES_HZ) * lineMs + (hz < MIN_TIMER_HZ ? COST_MS.spareCallbacks : 0);
  let hz = 1;
  while (busyMs(hz + 1) <= usableMs) hz++;
  return hz;
}

/** The longest that an event waits for the interpreter, and that the button does. */
export function longestWaits(
  config: RobotConfig,
  mode: Mode,
  board: BoardRuntime,
): { callbackMs: number; buttonMs: number } {
  const packet = mode === 'packet' ? config.outputs.packet : undefined;
  const manyUnitsMs = unitCount(config, mode) * CALLBACK_MS.eachOfManyUnits;
  const buttonMs = Math.max(packet ? CALLBACK_MS.packet : CALLBACK_MS.openLoop, manyUnitsMs);
  return { buttonMs, callbackMs: buttonMs + (packet && usesTableCrc(packet, board) ? CALLBACK_MS.tableCrc : 0) };
}

/** The highest loop rates that the wires and the interpreter allow, over all the config's outputs. */
export function loopLimits(config: RobotConfig, board: BoardRuntime): { wireHz: number; interpreterHz: number } {
  const { packet, serial } = config.outputs;
  const onWireMs = Math.max(serial ? serialWireMs(serial) : 0, packet ? packetWireMs(packet) : 0);
  // A fast clock shortens the period, and a fifth of it stays free for other requests.
  const usableMs = 800 * (1 - board.clockError);
  return {
    wireHz: onWireMs ? Math.floor(usableMs / onWireMs) : Infinity,
    interpreterHz: Math.min(
      ...MODES.filter((mode) => config.outputs[mode]).map((mode) => interpreterHz(config, mode, board)),
    ),
  };
}
