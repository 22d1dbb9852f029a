import type { BoardRuntime } from '../../board/types.js';
import type { PacketOutput, RobotConfig, SerialOutput } from './types.js';

/** The timer runs at least this fast, so that the watchdog stays short however slow the control loop is. */
const MIN_TIMER_HZ = 40;
/** The rate of motion lines that the limits allow for. */
export const HOST_LINES_HZ = 20;
/** Waiting in the tick is cheaper than a timer, up to about this long. */
const MAX_SPIN_MS = 1.7;
/** Reply lengths are for the longest routine poll. */
const FRAME_BYTES = { speed: 12, stop: 8, ack: 1, read: 2, encoders: 10, poll: 6 };
/** Interpreter time on the emulated Pi Pico, rounded up. The other boards are taken to be no faster. */
const COST_MS = { packetBase: 6.5, packetUnit: 2.5, tableCrcBase: 4, tableCrcUnit: 2.5, base: 3.5, serialUnit: 1.5 };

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

/** The highest loop rates that the wires and the interpreter allow, over all the config's outputs. */
export function loopLimits(config: RobotConfig, board: BoardRuntime): { wireHz: number; interpreterHz: number } {
  const { packet, serial } = config.outputs;
  let onWireMs = 0;
  let tickMs = COST_MS.base;
  if (serial) {
    onWireMs = serialWireMs(serial);
    tickMs += serial.select.length * COST_MS.serialUnit;
  }
  if (packet) {
    const units = packet.addresses.length;
    const tableMs = board.thumb && packet.crc === 'auto' ? 0 : COST_MS.tableCrcBase + units * COST_MS.tableCrcUnit;
    onWireMs = Math.max(onWireMs, packetWireMs(packet));
    tickMs = Math.max(tickMs, COST_MS.packetBase + units * COST_MS.packetUnit + tableMs);
  }
  // A fast clock shortens the period, and a fifth of it stays free for other requests.
  const usableMs = 800 * (1 - board.clockError);
  return { wireHz: onWireMs ? Math.floor(usableMs / onWireMs) : Infinity, interpreterHz: Math.floor(1000 / tickMs) };
}
