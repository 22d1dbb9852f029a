import type { BoardRuntime } from '../../board/types.js';
import { packetWireMs, timerDivider } from './timing.js';
import type { HostConfig, PacketOutput } from './types.js';

/** The least that a timeout can be without firing in normal running, and its default, which leaves more room. */
export interface TimeoutRange {
  leastMs: number;
  defaultMs: number;
}

/** The loop's period when the board's clock is at its slowest. */
export function longestPeriodMs(loopHz: number, board: BoardRuntime): number {
  return 1000 / loopHz / (1 - board.clockError);
}

function roundUp(ms: number, stepMs: number): number {
  return Math.ceil(ms / stepMs) * stepMs;
}

/**
 * Each unit is sent motion on every tick, and its timeout must ride out one lost frame. While the units run moves of
 * their own, each hears only its turn of the reads, so the default covers a round.
 */
export function unitTimeout(loopHz: number, board: BoardRuntime, units: number = 1): TimeoutRange {
  const periodMs = longestPeriodMs(loopHz, board);
  const ticks = Math.max(4, units + 2);
  return { leastMs: roundUp(2.5 * periodMs, 100), defaultMs: Math.max(200, roundUp(ticks * periodMs, 100)) };
}

/** The units take turns to be read, one on each tick, and the link must ride out one lost reply. */
export function linkTimeout(packet: PacketOutput, loopHz: number, board: BoardRuntime): TimeoutRange {
  const roundMs = (packet.addresses.length * 1000) / loopHz;
  const delayMs = 2 * board.inputDelayMs;
  return {
    leastMs: roundUp(2 * roundMs + 1000 / loopHz + packetWireMs(packet), 10) + delayMs,
    defaultMs: Math.max(400, roundUp(4 * roundMs + packetWireMs(packet), 100)) + delayMs,
  };
}

export function commandTimeout(host: HostConfig, loopHz: number, board: BoardRuntime): TimeoutRange {
  const leastMs = roundUp(2000 / loopHz + (host.protocol === 'none' ? 0 : board.inputDelayMs), 10);
  const slowUsb = host.protocol === 'native' && !host.uart && board.usbDevice !== 'USB';
  const usualMs = host.protocol === 'ros-arduino-bridge' ? 2000 : slowUsb ? 500 : 250;
  return { leastMs, defaultMs: Math.max(usualMs, leastMs) };
}

/** The pin pulses once in each timer callback, however slow the loop, and two callbacks may be missed. */
export function heartbeatTimeout(loopHz: number, board: BoardRuntime): TimeoutRange {
  const leastMs = roundUp(3 * longestPeriodMs(loopHz * timerDivider(loopHz), board), 10);
  return { leastMs, defaultMs: 100 };
}
