// A simulated robot as these tests see it: a host that talks in lines, and taps on the motors.
import assert from 'node:assert/strict';
import type { RobotConfig } from '../../src/config/types.js';
import { Simulation, type SimulationOptions } from '../../src/sim/simulation.js';
import type { ObservedCommand } from '../../src/sim/unit/roboclaw.js';

export const BOARD_NAMES = ['pi-pico', 'espruino-pico', 'esp32'] as const;
export const MODES = ['rc', 'analog', 'serial', 'packet'] as const;

const STREAM_PERIOD_MS = 50;
const ESP32_LINE_BYTES = 256;
const PATIENCE_MS = 20_000;
/** Arming reads each unit twice, and eight units at 2400 baud tick once a second. */
const PATIENCE_TICKS = 60;

export function assertNear(actual: number, expected: number, tolerance: number, what = 'the value') {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} is ${actual}, not ${expected} ± ${tolerance}`);
}

export function assertAtMost(actual: number, limit: number, what: string) {
  assert.ok(actual <= limit, `${what} is ${+actual.toFixed(2)}, above ${+limit.toFixed(2)}`);
}

export function gaps(timesMs: number[]) {
  return timesMs.slice(1).map((timeMs, index) => timeMs - timesMs[index]);
}

export class Robot {
  readonly motors;
  /** Every change of a motor's duty, at the instant that the unit made it. */
  readonly changes: { timeMs: number; motor: number; duty: number }[] = [];
  /** Every packet that a unit accepted. */
  readonly packets: ObservedCommand[] = [];
  /** Lines sent unasked, without their `!`. */
  readonly events: string[] = [];
  /** The replies to the lines of the latest stream. */
  streamReplies: string[] = [];
  /** When the last byte of the latest line had reached the board. */
  heardMs = 0;
  private readonly waiting: ((reply: string) => void)[] = [];
  private cancelStream?: () => void;

  /** No time has passed yet. */
  static async create(config: RobotConfig, options: SimulationOptions = {}) {
    return new Robot(await Simulation.create(config, options));
  }

  static async booted(config: RobotConfig, options?: SimulationOptions) {
    const robot = await Robot.create(config, options);
    robot.awaitBoot();
    return robot;
  }

  static async armed(config: RobotConfig, options?: SimulationOptions) {
    const robot = await Robot.booted(config, options);
    robot.must('arm');
    return robot;
  }

  static async driving(config: RobotConfig, line: string, options?: SimulationOptions) {
    const robot = await Robot.armed(config, options);
    robot.drive(line);
    return robot;
  }

  private constructor(readonly sim: Simulation) {
    this.motors = sim.units.flatMap((unit) => unit.motors);
    this.motors.forEach((subject, motor) => {
      let { duty } = subject;
      const set = (next: number) => {
        if (next === duty) return;
        // Pins that fall together reach the unit one by one, and what lasts no time moves nothing.
        const same = this.changes.slice(-4).find((change) => change.motor === motor && change.timeMs === sim.nowMs);
        if (same) same.duty = next;
        else this.changes.push({ timeMs: sim.nowMs, motor, duty: next });
        duty = next;
      };
      Object.defineProperty(subject, 'duty', { get: () => duty, set });
    });
    for (const unit of sim.units) unit.onCommand = (packet) => this.packets.push(packet);
    sim.host.onLine((line) => {
      if (line[0] === '!') this.events.push(line.slice(1));
      else if (/^(ok|err)\b/.test(line)) this.waiting.shift()?.(line);
    });
  }

  get duties() {
    return this.motors.map(({ duty }) => duty + 0);
  }

  get still() {
    return this.motors.every(({ duty }) => duty === 0);
  }

  /** Lines to an ESP32's USB port are padded, as docs/host-link.md tells hosts to. */
  send(line: string, onReply: (reply: string) => void = () => undefined) {
    const { board, host } = this.sim.config;
    const padded = board === 'esp32' && !host.uart;
    const text = `${line}\n`.padStart(padded ? ESP32_LINE_BYTES : 0);
    const baud = host.uart?.baud ?? (padded ? 115200 : Infinity);
    this.heardMs = Math.max(this.heardMs, this.sim.nowMs) + (text.length * 10_000) / baud;
    this.waiting.push(onReply);
    this.sim.host.write(text);
  }

  /** Works in the midst of a stream too. */
  ask(line: string) {
    let reply: string | undefined;
    this.send(line, (text) => (reply = text));
    const patienceMs = Math.max(PATIENCE_MS, (PATIENCE_TICKS * 1000) / this.sim.config.loopHz);
    this.sim.runUntil(() => reply !== undefined, patienceMs, `a reply to "${line}"`);
    return reply!;
  }

  must(...lines: string[]) {
    for (const line of lines) assert.equal(this.ask(line), 'ok', `the reply to "${line}" after ${this.events}`);
  }

  status() {
    return JSON.parse(this.ask('status').slice('ok '.length));
  }

  /** Repeats a line, by default at 20 Hz, whatever the replies, until the next stream or `silence`. */
  stream(line: string | (() => string), periodMs = STREAM_PERIOD_MS) {
    const replies: string[] = (this.streamReplies = []);
    const next = () => this.send(typeof line === 'string' ? line : line(), (reply) => replies.push(reply));
    this.silence();
    this.cancelStream = this.sim.every(periodMs, next);
    next();
  }

  silence() {
    this.cancelStream?.();
  }

  /** Streams a line for long enough that the default ramps have finished. */
  drive(line: string, forMs = 800) {
    this.stream(line);
    this.sim.run(forMs);
  }

  /** Waits until the firmware answers. A restart loses lines and may keep half of one, so all are written off. */
  awaitBoot() {
    const { sim } = this;
    this.silence();
    const startMs = sim.nowMs;
    let answered = false;
    while (!answered) {
      assertAtMost(sim.nowMs - startMs, PATIENCE_MS, 'the time to boot');
      sim.run(sim.config.board === 'esp32' ? 300 : 100);
      const from = sim.host.lines.length;
      this.send('\ninfo');
      sim.run(sim.config.board === 'esp32' ? 200 : 60);
      answered = sim.host.lines.slice(from).some((line) => line.startsWith('ok {'));
    }
    sim.run(40);
    this.waiting.length = 0;
  }

  /** Returns the ms that passed until an event that begins so. */
  awaitEvent(start: string, limitMs: number) {
    const from = this.events.length;
    const seen = () => this.events.slice(from).some((event) => event.startsWith(start));
    return this.sim.runUntil(seen, limitMs, `"!${start}"`);
  }

  /** From `sinceMs` until every motor was without power and stayed so. Infinity if one still has power. */
  stoppedAfterMs(sinceMs: number) {
    return this.still ? Math.max(0, (this.changes.at(-1)?.timeMs ?? 0) - sinceMs) : Infinity;
  }

  assertStillSince(sinceMs: number) {
    const moved = this.changes.filter(({ timeMs, duty }) => timeMs >= sinceMs && duty !== 0);
    assert.deepEqual(moved.slice(0, 4), [], `a motor was powered after ${sinceMs} ms`);
    assert.ok(this.still, `the motors are at ${this.duties}`);
  }

  assertDuties(expected: number[], tolerance: number) {
    assert.equal(this.motors.length, expected.length);
    this.duties.forEach((duty, motor) => assertNear(duty, expected[motor], tolerance, `motor ${motor + 1}'s duty`));
  }

  /** The fault is latched, the stop line is low and no motor has power. */
  assertFault(name: string) {
    const { state, fault } = this.status();
    assert.deepEqual({ state, fault }, { state: 'fault', fault: name });
    if (this.sim.config.safety.stopLine) assert.equal(this.sim.stopLineHigh, false);
    assert.ok(this.still, `the motors are at ${this.duties}`);
  }
}
