import { unitCount } from '../config/unit-mode.js';
import { BridgeError } from '../errors.js';
import { framed } from './framing.js';
import type { Simulation } from './simulation.js';

/** Duties for each unit's M1 and M2. They stay within what a mixed mode can reach. */
const STEPS = [
  [0.25, 0.25],
  [0.6, -0.3],
  [-0.5, 0.4],
];
/** Long enough for the slowest start: a unit that is learning its centre. */
const BOOT_MS = 2500;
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

/** Arms the firmware, holds a few duties, stops, and compares each command with what reached the motors. */
export function testDrive(simulation: Simulation): TestDrive {
  const { config, host } = simulation;
  const ros = config.host.protocol === 'ros-arduino-bridge';
  const units = simulation.units.slice(0, unitCount(config, config.mode));
  const motors = units.flatMap((unit) => unit.motors);
  const periodMs = Math.min(50, config.safety.commandTimeoutMs / 3);
  const slowestRampPerS = Math.min(...config.motors.map((motor) => motor.dutyRampPerS));

  simulation.run(BOOT_MS);
  if (!ros) demand(simulation, 'arm');
  let previous = [0, 0];
  const steps = STEPS.map((pair) => {
    // The ROS protocol names the left and right wheels; the native one names each motor.
    const sideDuty = { left: pair[0], right: pair[1], none: 0 };
    const duties = motors.map((_, index) => (ros ? sideDuty[config.motors[index].side] : pair[index % 2]));
    const request = ros
      ? `o ${pair.map((duty) => Math.round(duty * ROS_FULL_DUTY)).join(' ')}`
      : `duty ${duties.join(' ')}`;
    const change = Math.max(...pair.map((duty, side) => Math.abs(duty - previous[side])));
    previous = pair;
    demand(simulation, request);
    // Streamed without waiting for replies, which an ESP32 can hold back for longer than the command timeout.
    const endMs = simulation.nowMs + (1000 * change) / slowestRampPerS + SETTLE_MS;
    while (simulation.nowMs < endMs) {
      host.write(`${framed(config, request)}\n`);
      simulation.run(ros && config.board === 'esp32' ? Math.max(periodMs, 110) : periodMs);
    }
    const readings = motors.map(({ duty, speedCps }, index) => {
      const { limit, invert } = config.motors[index];
      return {
        motor: `${units.length > 1 ? `unit ${(index >> 1) + 1} ` : ''}M${(index % 2) + 1}`,
        commandedDuty: rounded((invert ? -1 : 1) * Math.max(-limit, Math.min(limit, duties[index])), 3),
        measuredDuty: rounded(duty, 3),
        speedCps: rounded(speedCps, 0),
      };
    });
    return { request, motors: readings };
  });

  const request = ros ? 'o 0 0' : 'estop';
  let afterMs: number | null = null;
  host.write(`${framed(config, request)}\n`);
  try {
    const limitMs = STOP_LIMIT_MS + 1000 / slowestRampPerS;
    afterMs = rounded(
      simulation.runUntil(() => motors.every((motor) => motor.duty === 0), limitMs),
      1,
    );
  } catch (error) {
    if (!(error instanceof BridgeError)) throw error;
  }
  simulation.run(SETTLE_MS);
  const agrees = ({ commandedDuty, measuredDuty }: MotorReading): boolean =>
    Math.abs(commandedDuty - measuredDuty) <= TOLERANCE;
  return {
    ok: afterMs !== null && steps.every((step) => step.motors.every(agrees)),
    steps,
    stop: { request, afterMs },
  };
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
