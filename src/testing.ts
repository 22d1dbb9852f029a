import { loadConfig, resolveConfig } from './config/load.js';
import { SimulatedRobot } from './sim/robot.js';
import { Simulation } from './sim/simulation.js';

export interface SimulateOptions {
  /** `model`, the default, needs nothing installed. `pico` is the real interpreter on an emulated Pi Pico. */
  engine?: 'model' | 'pico';
  /** A world file's path or contents, in place of the config's `sim.world`. */
  world?: string | object;
  /** What paths are relative to, in a config that is given as an object. By default the working folder. */
  folder?: string;
}

/** True values, which the firmware knows only through its wires. Positive is the way a positive command drives. */
export interface MotorState {
  duty: number;
  speedCps: number;
  positionCounts: number;
  currentA: number;
}

/** A simulated robot. Time is virtual, and passes only inside the methods that say so. */
export interface TestRobot {
  /** Since power-on. */
  readonly timeMs: number;
  /** The true pose. The heading counts anticlockwise and does not wrap. It needs `drive` in the config. */
  readonly pose: { xM: number; yM: number; headingRad: number };
  /** How many times the body has met a wall. A bumper is pressed before that. */
  readonly collisions: number;
  /** In the config's order. */
  readonly motors: MotorState[];
  /** Every line that the board has sent. */
  readonly lines: string[];
  /** What the program has logged. The ROS protocol carries neither this nor the next three. */
  readonly logs: string[];
  readonly state: 'disarmed' | 'armed' | 'fault';
  /** The name of the latched fault. */
  readonly fault: string | null;
  /** Whether the program has begun and not yet ended. */
  readonly running: boolean;

  /** Runs until the board is up, starts the program as the config's `start` says, and runs until it has begun. */
  start(): void;
  run(durationMs: number): void;
  /** Runs until `done` holds and returns the ms that took. Throws at the limit, by default 60 s. */
  runUntil(done: () => boolean, limitMs?: number): number;
  /** Runs until the program has ended, well or badly, and the robot has disarmed. Returns the ms until it ended. */
  runToEnd(limitMs?: number): number;
  /** Holds a part of the world: `true` presses it, a number turns it, and `null` hands it back. */
  set(name: string, value: boolean | number | null): void;
  get(name: string): boolean | number;
  /** A pin of the board, such as one that the program writes. */
  pin(name: string): { high: boolean; volts: number };
  /** Sends a line on the host link, runs until its reply, and returns that. */
  request(line: string): string;
  /** Runs until the reply to `status`, and returns its JSON. */
  status(): { state: string; fault: string | null; loop: { ticks: number; missed: number }; [key: string]: unknown };
  /** The walls and the path so far, as an SVG picture. */
  pathSvg(): string;
}

/** Builds the firmware for a `robot.json`, given by its path or its contents, and powers up a simulated robot. */
export async function simulate(robot: string | object, options: SimulateOptions = {}): Promise<TestRobot> {
  const { engine, world, folder } = options;
  const { config } = typeof robot === 'string' ? loadConfig(robot) : resolveConfig(robot, folder);
  return new SimulatedRobot(await Simulation.create(config, { engine, world, probe: false }));
}
