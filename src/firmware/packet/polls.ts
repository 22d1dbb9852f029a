// The slow reads that take turns, and the faults that a unit reports of itself.
import { V4_1_29 } from '../../protocol/version.js';
import { tickS } from '../clock.js';
import { announce } from '../host/outbox.js';
import { MOTORS, NEEDS_ROUTINE, UNIT_TIMEOUT_DS } from '../settings.js';
import { armed, raiseFault } from '../supervisor.js';
import { speedCps } from './encoders.js';
import { getInt16, getInt32, getUint8 } from './frames.js';
import { dropLink } from './link.js';
import { motorOf, type Unit } from './units.js';

export const READ_STATUS = 90;
export const READ_TIMEOUT = 15;
/** Takes the place of command 15 on a unit that lacks it. */
const READ_LOGIC_LIMITS = 60;

export const STATUS_ESTOP = 1;
export const STATUS_LOW_BATTERY = 0x84000;
const STATUS_HIGH_VOLTAGE_WARNING = 0x40000;

/** As each unit reports them, before inversion. */
export const centiamps: Float64Array = new Float64Array(MOTORS);
export const appliedDuty: Float64Array = new Float64Array(MOTORS);
/** The speed when `appliedDuty` was read, which on a long bus can be a second ago. */
export const speedAtDutyCps: Float64Array = new Float64Array(MOTORS);

export interface Poll {
  command: number;
  dataBytes: number;
  /** `at` is where the reply lies in the buffer. */
  apply(unit: Unit, at: number): void;
}

export function statusBytes(unit: Unit): number {
  return unit.version < V4_1_29 ? 2 : 4;
}

/** Moves the bits of the 16-bit status word to where the 32-bit one has them. */
export function widenStatus(word: number): number {
  return ((word >> 2) & 0xff) | ((word & 3) << 16) | ((word & 0xfc00) << 8);
}

export function statusFault(status: number): string | undefined {
  if (status & 0x0006) return 'over-temperature';
  if (status & 0x8008) return 'over-voltage';
  if (status & 0x0030) return 'logic-battery';
  if (status & 0x00c0) return 'driver-fault';
  if (status & 0x0f00) return 'following-error';
  if (status & 0x3000) return 'over-current';
}

function judgeStatus(unit: Unit, status: number): void {
  // The unit is already braking against it, and a hard stop would add to it.
  if (status & ~unit.status & STATUS_HIGH_VOLTAGE_WARNING) announce('warning over-voltage ' + unit.address);
  const name = statusFault(status) || (armed && status & STATUS_ESTOP && 'unit-estop');
  if (name) raiseFault(name, '' + unit.address);
}

/** @hot */
function applyStatus(unit: Unit, at: number): void {
  const status = unit.version < V4_1_29 ? widenStatus(getInt16(at)) : getInt32(at);
  if (status && (armed || status !== STATUS_ESTOP)) judgeStatus(unit, status);
  unit.status = status;
  if (NEEDS_ROUTINE) unit.statusS = tickS;
}

/** @hot */
function applyCurrents(unit: Unit, at: number): void {
  for (let side = 0; side < 2; side++) centiamps[motorOf(unit, side)] = getInt16(at + 2 * side);
}

/** @hot */
function applyDuties(unit: Unit, at: number): void {
  for (let side = 0; side < 2; side++) {
    appliedDuty[motorOf(unit, side)] = getInt16(at + 2 * side) / 32767;
    speedAtDutyCps[motorOf(unit, side)] = speedCps[motorOf(unit, side)];
  }
}

/** @hot */
function applyBattery(unit: Unit, at: number): void {
  unit.batteryDecivolts = getInt16(at);
}

/** @hot */
function applyTemperature(unit: Unit, at: number): void {
  unit.temperatureDecidegrees = getInt16(at);
}

/**
 * The serial timeout is never saved, so a unit that has lost it has restarted.
 * @hot
 */
function applyTimeout(unit: Unit, at: number): void {
  if (getUint8(at) !== UNIT_TIMEOUT_DS) dropLink('unit-restarted', unit);
}

function ignore(): void {}

function poll(command: number, dataBytes: number, apply: Poll['apply']): Poll {
  return { command, dataBytes, apply };
}

export function pollFor(unit: Unit, command: number): Poll {
  if (command === READ_STATUS) return poll(command, statusBytes(unit), applyStatus);
  if (command === 49) return poll(command, 4, applyCurrents);
  if (command === 48) return poll(command, 4, applyDuties);
  if (command === 24) return poll(command, 2, applyBattery);
  if (command === 82) return poll(command, 2, applyTemperature);
  if (command === READ_TIMEOUT)
    return unit.timesOut ? poll(command, 1, applyTimeout) : pollFor(unit, READ_LOGIC_LIMITS);
  // The rest only lengthen the cycle, so that late replies can still be told apart.
  return poll(command, command === READ_LOGIC_LIMITS ? 4 : 2, ignore);
}
