import { unitCount } from '../config/unit-mode.js';
import { BridgeError } from '../errors.js';
import { framed } from './framing.js';
import { BOOT_MS } from './robot.js';
import type { Simulation } from './simulation.js';
import type { Motor } from './unit/motor.js';
import { clamp } from './unit/numbers.js';
import { forwardSign } from './units.js';

/** Duties for each unit's M1 and M2. They stay within what a mixed mode can reach. */
const STEPS = [
  [0.25, 0.25],
  [0.6, -0.3],
  [-0.5, 0.4],
];
const AT_REST = [0, 0];
const SETTLE_MS = 400;
const STOP_LIMIT_MS = 2000;
/** The coarsest output, standard serial, has steps of 1/63. */
const TOLERANCE = 0.04;
const ROS_FULL_DUTY = 255;

export interface MotorReading {
  motor: string;
  /** After the motor's limit and inversion. */
  commandedDuty: number;
  measuredDuty: number;
  speedCps: number;
}

export interface TestDrive {
  ok: boolean;
  steps: { request: string; motors: MotorReading[] }[];
  /** From sending the stop request to zero duty at every motor; null if that never came. */
  stop: { request: string; afterMs: number | null };
}

const rounded = (value: number, digits: number): number => Number(value.toFixed(digits)) + 0;

function demand(simulation: Simulation, request: string): void {
  const reply = simulation.host.request(framed(simulation.config, request));
  if (/^ok/i.test(reply)) return;
  const remedy = `Its last lines were ${JSON.stringify(simulation.host.lines.slice(-4))}; docs/faults.md explains each name.`;
  throw new BridgeError('sim-refused', `The simulated board answered "${request}" with "${reply}".`, remedy);
}

function activeMotors({ units, config }: Simulation): Motor[] {
  return units.slice(0, unitCount(config, config.mode)).flatMap((unit) => unit.motors);
}

function fullRampMs({ config }: Simulation): number {
  return 1000 / Math.min(...config.motors.map((motor) => motor.dutyRampPerS));
}

/** Holds a pair of duties until the motors have settled, and reads them. */
function hold(simulation: Simulation, pair: number[], previous: number[]): TestDrive['steps'][number] {
  const { config, host } = simulation;
  const ros = config.host.protocol === 'ros-arduino-bridge';
  const motors = activeMotors(simulation);
  // The ROS protocol names the left and right wheels; the native one names each motor.
  const sideDuty = { left: pair[0], right: pair[1], none: 0 };
  const duties = motors.map((_, index) => (ros ? sideDuty[config.motors[index].side] : pair[index % 2]));
  const request = ros
    ? `o ${pair.map((duty) => Math.round(duty * ROS_FULL_DUTY)).join(' ')}`
    : `duty ${duties.join(' ')}`;
  const change = Math.max(...pair.map((duty, side) => Math.abs(duty - previous[side])));
  const periodMs = Math.min(50, config.safety.commandTimeoutMs / 3);
  demand(simulation, request);
  // Streamed without waiting for replies, which an ESP32 can hold back for longer than the command timeout.
  const endMs = simulation.nowMs + change * fullRampMs(simulation) + SETTLE_MS;
  while (simulation.nowMs < endMs) {
    host.write(`${framed(config, request)}\n`);
    simulation.run(ros && config.board === 'esp32' ? Math.max(periodMs, 110) : periodMs);
  }
  const readings = motors.map(({ duty, speedCps }, index) => {
    const motor = config.motors[index];
    return {
      motor: `${motors.length > 2 ? `unit ${(index >> 1) + 1} ` : ''}M${(index % 2) + 1}`,
      commandedDuty: rounded(forwardSign(motor) * clamp(duties[index], -motor.limit, motor.limit), 3),
      measuredDuty: rounded(duty, 3),
      speedCps: rounded(speedCps, 0),
    };
  });
  return { request, motors: readings };
}

/** The time until every motor is at zero duty, or null if that does not come. */
function timeStop(simulation: Simulation): number | null {
  const motors = activeMotors(simulation);
  const stopped = (): boolean => motors.every((motor) => motor.duty === 0);
  try {
    return rounded(simulation.runUntil(stopped, STOP_LIMIT_MS + fullRampMs(simulation)), 1);
  } catch (error) {
    if (!(error instanceof BridgeError)) throw error;
    return null;
  }
}

function agrees({ motors }: TestDrive['steps'][number]): boolean {
  return motors.every(({ commandedDuty, measuredDuty }) => Math.abs(commandedDuty - measuredDuty) <= TOLERANCE);
}

/** Arms the firmware, holds a few duties, stops, and compares each command with what reached the motors. */
export function testDrive(simulation: Simulation): TestDrive {
  const { config, host } = simulation;
  const ros = config.host.protocol === 'ros-arduino-bridge';
  simulation.run(BOOT_MS);
  if (!ros) demand(simulation, 'arm');
  const steps = STEPS.map((pair, index) => hold(simulation, pair, STEPS[index - 1] ?? AT_REST));
  const request = ros ? 'o 0 0' : 'estop';
  host.write(`${framed(config, request)}\n`);
  const afterMs = timeStop(simulation);
  simulation.run(SETTLE_MS);
  return { ok: afterMs !== null && steps.every(agrees), steps, stop: { request, afterMs } };
}

/** After a test drive, drives again and hangs the firmware. Returns the time to zero duty, or null. Needs the probe. */
export function timeHang(simulation: Simulation): number | null {
  demand(simulation, 'clear');
  demand(simulation, 'arm');
  if (!agrees(hold(simulation, STEPS[1], AT_REST))) {
    throw new BridgeError('sim-failed', 'The motors did not start again after "clear" and "arm".', '');
  }
  simulation.inject('hang');
  return timeStop(simulation);
}

export function formatTestDrive({ steps, stop }: TestDrive): string {
  const width = Math.max(...steps.map((step) => step.request.length));
  const motorWidth = Math.max('Motor'.length, steps[0].motors[0].motor.length);
  const row = (request: string, motor: string, ...figures: string[]): string =>
    `${request.padEnd(width)}  ${motor.padEnd(motorWidth)}${figures.map((figure) => figure.padStart(11)).join('')}`;
  const rows = steps.flatMap(({ request, motors }) =>
    motors.map(({ motor, commandedDuty, measuredDuty, speedCps }, index) =>
      row(index ? '' : request, motor, commandedDuty.toFixed(3), measuredDuty.toFixed(3), String(speedCps)),
    ),
  );
  const outcome =
    stop.afterMs === null ? 'did not stop the motors' : `brought every motor to zero duty in ${stop.afterMs} ms`;
  return [
    row('Request', 'Motor', 'Commanded', 'Measured', 'Counts/s'),
    ...rows,
    '',
    `"${stop.request}" ${outcome}.`,
  ].join('\n');
}
