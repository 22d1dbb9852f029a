import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BoardProfile } from '../../board/index.js';
import { isFastWire, turnaroundMs, wireMs } from '../config/timing.js';
import type { RobotConfig } from '../config/types.js';
import { PACKAGE_ROOT } from '../package-root.js';
import { assemble } from './assemble.js';
import { global, type Constants } from './settings-code.js';
import { wireTable } from './wire-table.js';

/** Status, currents, duties, battery, temperature, serial timeout. */
const POLLS = [90, 49, 48, 24, 82, 15];
/** Short reads that every firmware has. They only make the cycle longer. */
const SPARE_POLLS = [25, 47, 91];
const MAX_TIMER_PACED_HZ = 50;
/** A reply can sit unread behind one long callback. */
const REPLY_MARGIN_MS = 25;

let kernel: Uint8Array | undefined;

export function kernelCode(): Uint8Array {
  return (kernel ??= assemble(readFileSync(join(PACKAGE_ROOT, 'src/firmware/packet/kernel.s'), 'utf8')));
}

export function packetSettings(config: RobotConfig, board: BoardProfile): Constants {
  const { packet } = config.outputs;
  const baud = packet?.baud ?? 115200;
  const units = packet?.addresses.length ?? 0;
  const neverShort = 1 + board.clockError;
  const replyTimeoutMs = (board.inputDelayMs + REPLY_MARGIN_MS) * neverShort;
  const outstanding = Math.ceil((replyTimeoutMs * config.loopHz) / 1000) + 1;
  const hasKernel = board.thumb && packet?.crc === 'auto';
  const fastWire = packet ? isFastWire(packet) : false;
  return {
    HAS_PACKET: Boolean(packet),
    PACKET_PORT: global(packet?.device),
    PACKET_BAUD: baud,
    PACKET_PINS: { tx: global(packet?.tx), rx: global(packet?.rx) },
    UNITS: units,
    ADDRESSES: packet?.addresses ?? [],
    BYTE_S: (wireMs(1, baud) / 1000) * neverShort,
    TURNAROUND_S: (turnaroundMs(baud) / 1000) * neverShort,
    FAST_WIRE: fastWire,
    NEEDS_ROUTINE: fastWire && units === 1 && config.loopHz > MAX_TIMER_PACED_HZ,
    REPLIES_BUNCH: board.name === 'esp32',
    REPLY_TIMEOUT_S: replyTimeoutMs / 1000,
    LINK_TIMEOUT_S: (packet?.linkTimeoutMs ?? 0) / 1000,
    UNIT_TIMEOUT_DS: (packet?.unitTimeoutMs ?? 0) / 100,
    POLLS: POLLS.length * units > outstanding ? POLLS : [...POLLS, ...SPARE_POLLS],
    IDLE_AFTER_S: (packet?.idleAfterMs ?? 0) / 1000,
    WIND_DOWN_S: Math.max(...config.motors.map((motor) => 1 / motor.dutyRampPerS)) * neverShort,
    HAS_KERNEL: hasKernel,
    KERNEL: hasKernel ? Buffer.from(kernelCode()).toString('latin1') : '',
    WIRE_TABLE: packet ? wireTable() : '',
  };
}

export function guardSettings({ guards }: RobotConfig): Constants {
  const { runaway, stall, lowBattery, overTemperature } = guards;
  return {
    RUNAWAY_AFTER_S: (runaway?.afterMs ?? 0) / 1000,
    RUNAWAY_MIN_CPS: runaway?.minSpeedCps ?? 0,
    STALL_AFTER_S: (stall?.afterMs ?? 0) / 1000,
    STALL_CENTIAMPS: Math.round((stall?.currentA ?? 0) * 100),
    LOW_BATTERY_AFTER_S: (lowBattery?.afterMs ?? 0) / 1000,
    LOW_BATTERY_DECIVOLTS: Math.round((lowBattery?.volts ?? 0) * 10),
    OVER_TEMPERATURE_DECIDEGREES: Math.round((overTemperature?.celsius ?? 0) * 10),
  };
}
