import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { buildFirmware } from '../../src/build/build.js';
import type { RobotConfig } from '../../src/config/types.js';
import { SimulatedRobot } from '../../src/sim/robot.js';
import { Simulation, type SimulationOptions } from '../../src/sim/simulation.js';
import { configFor } from '../support/configs.js';

export const pathOf = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

const MOTOR = { maxSpeedCps: 12000 };
const base = {
  program: pathOf('programs/main.ts'),
  safety: { commandTimeoutMs: 200 },
  drive: { wheelDiameterM: 0.1, trackWidthM: 0.3, countsPerRev: 2000, topSpeedMps: 1.8 },
};

export const COUNTS_PER_M = 2000 / (Math.PI * 0.1);

/** Two wheels, the right one mounted the other way round. */
export const WHEELS = configFor('pi-pico', 'packet', {
  ...base,
  motors: [MOTOR, { ...MOTOR, invert: true }],
  guards: { lowBattery: { volts: 10.5, afterMs: 1000 }, overTemperature: { celsius: 70 } },
});

/** Four wheels on two units. */
export const SKID = configFor('pi-pico', 'packet', {
  ...base,
  outputs: { packet: { addresses: [128, 129] } },
  motors: [MOTOR, { ...MOTOR, invert: true }, { ...MOTOR, invert: true }, MOTOR],
});

/** Two wheels, and on a second unit an inverted lift with soft limits. */
export const LIFT = configFor('pi-pico', 'packet', {
  ...base,
  outputs: { packet: { addresses: [128, 129] } },
  motors: [
    MOTOR,
    MOTOR,
    { ...MOTOR, side: 'none', invert: true, softLimits: { minCounts: -1000, maxCounts: 10000 } },
    { side: 'none' },
  ],
});

export const OPEN_LOOP = configFor('pi-pico', 'serial', { ...base, motors: [MOTOR, MOTOR] });

const bundles = new Map<RobotConfig, Uint8Array>();

export async function bundleOf(config: RobotConfig) {
  if (!bundles.has(config)) bundles.set(config, (await buildFirmware(config)).bytes);
  return bundles.get(config)!;
}

export async function powerUp(config: RobotConfig, options: SimulationOptions = {}) {
  const sim = await Simulation.create(config, { bundle: await bundleOf(config), probe: false, ...options });
  return { sim, robot: new SimulatedRobot(sim) };
}

/** Starts one of the scenarios in programs/. */
export async function begin(scenario: string, config = WHEELS, options: SimulationOptions = {}) {
  const { sim, robot } = await powerUp(config, { ...options, bootFiles: { scenario } });
  sim.runUntil(() => config.mode !== 'packet' || sim.host.lines.some((line) => line.startsWith('!link up')), 3000);
  assert.equal(sim.host.request('start'), 'ok');
  sim.runUntil(() => sim.host.lines.includes('!program started'), 500);
  return { sim, robot };
}

/** Runs a scenario that is meant to end well. */
export async function complete(...args: Parameters<typeof begin>) {
  const run = await begin(...args);
  run.robot.runToEnd();
  assert.ok(run.robot.lines.includes('!program done'), JSON.stringify([run.robot.lines, run.robot.status().detail]));
  return run;
}

export function assertNear(actual: number, expected: number, tolerance: number, what = 'the value') {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} is ${actual}, not ${expected} ± ${tolerance}`);
}

export const isDriven = (robot: SimulatedRobot) => robot.motors.some((motor) => motor.duty !== 0);

/** The stop line is low, no motor is driven, and it stays so under that name. */
export function assertStopped({ sim, robot }: Awaited<ReturnType<typeof powerUp>>, fault: string) {
  assert.equal(sim.stopLineHigh, false);
  robot.run(10);
  assert.throws(() => robot.runUntil(() => sim.stopLineHigh || isDriven(robot), 1000), { code: 'sim-timeout' });
  const status = JSON.parse(sim.host.request('status').slice(3));
  assert.deepEqual([status.state, status.fault], ['fault', fault]);
  return status;
}
