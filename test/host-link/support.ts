import type { Simulation } from '../../src/sim/simulation.js';
import { configFor } from '../support/configs.js';

export const TIMEOUT_MS = 250;
export const DRIVE = { wheelDiameterM: 0.1, trackWidthM: 0.3, countsPerRev: 2000 };
export const PACKET = configFor('pi-pico', 'packet', { drive: DRIVE });
export const SERIAL = configFor('pi-pico', 'serial');
export const ROS_HOST = { protocol: 'ros-arduino-bridge' };
export const ROS_PACKET = configFor('pi-pico', 'packet', { host: ROS_HOST });

/** Writes raw text, lets time pass, and returns the replies, without lines sent unasked. */
export function repliesTo(sim: Simulation, text: string, forMs = 100): string[] {
  const from = sim.host.lines.length;
  sim.host.write(text);
  sim.run(forMs);
  return sim.host.lines.slice(from).filter((line) => line[0] !== '!');
}
