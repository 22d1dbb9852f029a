import { BOARDS } from '../../board/index.js';
import { loopLimits } from '../../src/config/timing.js';
import { configFor } from '../support/configs.js';
import type { Robot } from './robot.js';

export const BAUDS = [2400, 9600, 19200, 38400, 57600, 115200, 230400, 460800];
export const DRIVE = 'speed 4000 -3000';

/** Units from address 128 on, at the highest loop rate up to 50 Hz that `check` allows. */
export function busConfig(board, units: number, baud = 115200) {
  const addresses = Array.from({ length: units }, (_, index) => 128 + index);
  const at = (loopHz: number) => configFor(board, 'packet', { loopHz, outputs: { packet: { baud, addresses } } });
  return at(Math.min(50, ...Object.values(loopLimits(at(1), BOARDS[board]))));
}

/** When a unit accepted any of these commands. */
export function timesOf({ packets }: Robot, address: number, ...commands: number[]) {
  return packets
    .filter((packet) => packet.address === address && commands.includes(packet.command))
    .map(({ timeUs }) => timeUs / 1000);
}

/** Drops one byte that the units send: the `skipped + 1`th after a unit has accepted `command`. */
export function dropReplyByte(robot: Robot, command: number, skipped = 0) {
  const from = robot.packets.length;
  robot.sim.filterBus((_, direction) => {
    const asked = robot.packets.slice(from).some((packet) => packet.command === command);
    return direction === 'to-board' && asked && skipped-- === 0 ? { bytes: [] } : undefined;
  });
}
