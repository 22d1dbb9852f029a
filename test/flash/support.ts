import { buildFirmware } from '../../src/build/build.js';
import type { RobotConfig } from '../../src/config/types.js';
import { flash, type FlashOptions } from '../../src/host/flash/flash.js';
import type { Port } from '../../src/host/port.js';
import { framed } from '../../src/sim/framing.js';
import type { Simulation } from '../../src/sim/simulation.js';

/** Long, so that a stop cannot be put down to the command timeout. */
export const PATIENT = { safety: { commandTimeoutMs: 2000 } };

const bundles = new Map<string, Promise<Uint8Array>>();

export function bundleOf(config: RobotConfig): Promise<Uint8Array> {
  const key = JSON.stringify(config);
  if (!bundles.has(key)) {
    bundles.set(
      key,
      buildFirmware(config).then(({ bytes }) => bytes),
    );
  }
  return bundles.get(key)!;
}

export async function flashSim(
  sim: Simulation,
  { config = sim.config, port = sim.usbPort(), ...options }: FlashOptions & { config?: RobotConfig; port?: Port } = {},
) {
  return sim.drive(flash(port, config, await bundleOf(config), options), 120_000);
}

export const bootFile = (sim: Simulation) => sim.engine.readFile('.bootcde');

export const isPowered = (sim: Simulation) => sim.units.some(({ motors }) => motors.some(({ duty }) => duty !== 0));

/** Every time, from now on, at which a motor has power. */
export function watchPower(sim: Simulation): number[] {
  const timesMs: number[] = [];
  sim.every(1, () => void (isPowered(sim) && timesMs.push(sim.nowMs)));
  return timesMs;
}

export function startDriving(sim: Simulation): void {
  const ros = sim.config.host.protocol === 'ros-arduino-bridge';
  const send = (line: string) => sim.host.request(framed(sim.config, line));
  sim.run(sim.config.mode === 'rc' ? 1600 : 500);
  if (!ros) send('arm');
  for (let count = 0; count < 20 && !(sim.units[0].motors[0].duty > 0.2); count++) {
    send(ros ? 'o 128 128' : 'duty 0.5 0.5');
    sim.run(100);
  }
  if (!isPowered(sim)) throw new Error(`It is not driving: ${sim.host.lines.slice(-4)}`);
}

/** The port, with all that is written to it passed through `change`. */
export function tapped(port: Port, change: (text: string) => string): Port {
  return {
    ...port,
    write: (bytes) => port.write(Buffer.from(change(Buffer.from(bytes).toString('latin1')), 'latin1')),
  };
}
