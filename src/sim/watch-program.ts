import { BridgeError } from '../errors.js';
import type { MotorState } from '../testing.js';
import { unframed } from './framing.js';
import { SimulatedRobot } from './robot.js';
import type { Simulation } from './simulation.js';
import type { Pose } from './world/geometry.js';
import { formatPose } from './world/svg.js';

export interface ProgramEvent {
  timeMs: number;
  line: string;
}

export interface ProgramRun {
  /** False if the run ended with a fault latched. */
  ok: boolean;
  fault: string | null;
  /** Whether the program ended before the time was up. */
  ended: boolean;
  timeMs: number;
  events: ProgramEvent[];
  motors: MotorState[];
  /** With `drive` only. */
  pose?: Pose;
  collisions: number;
}

/** Starts the user's program as its config says, and runs until it ends or `limitMs` have passed since power-on. */
export function watchProgram(
  simulation: Simulation,
  limitMs: number,
  onEvent: (event: ProgramEvent) => void,
): ProgramRun {
  const { config, host, world } = simulation;
  const robot = new SimulatedRobot(simulation);
  const events: ProgramEvent[] = [];
  host.onLine((line) => {
    events.push({ timeMs: Math.round(robot.timeMs), line: unframed(config, line) });
    onEvent(events[events.length - 1]);
  });
  robot.start();
  const leftMs = Math.max(0, limitMs - robot.timeMs);
  const reports = config.host.protocol !== 'ros-arduino-bridge';
  try {
    if (reports) robot.runToEnd(leftMs);
    else robot.run(leftMs);
  } catch (error) {
    // Many programs are meant to run for ever.
    if (!(error instanceof BridgeError && error.code === 'sim-timeout')) throw error;
  }
  const fault = reports ? robot.fault : null;
  return {
    ok: fault === null,
    fault,
    ended: reports && !robot.running,
    timeMs: Math.round(robot.timeMs),
    events,
    motors: robot.motors,
    pose: world.pose,
    collisions: world.collisions,
  };
}

export function formatEvent({ timeMs, line }: ProgramEvent): string {
  // A program's text must not reach the terminal as control codes.
  return `${(timeMs / 1000).toFixed(3).padStart(8)} s  ${line.replace(/\p{C}/gu, '?')}`;
}

export function formatProgramRun({ ended, timeMs, motors, pose, collisions }: ProgramRun): string {
  return [
    `After ${(timeMs / 1000).toFixed(1)} s, ${ended ? 'the program has ended' : 'the time is up'}.`,
    ...(pose ? [`True pose: ${formatPose(pose)}. Collisions: ${collisions}.`] : []),
    ...motors.map(
      ({ duty, positionCounts }, index) =>
        `Motor ${index + 1}: duty ${duty.toFixed(3)}, at ${Math.round(positionCounts)} counts.`,
    ),
  ].join('\n');
}
