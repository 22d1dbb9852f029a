import { spellPin } from '../config/pins.js';
import { quote } from '../config/problems.js';
import { BridgeError } from '../errors.js';
import type { MotorState, TestRobot } from '../testing.js';
import { framed, unframed } from './framing.js';
import type { Simulation } from './simulation.js';
import { forwardSign } from './units.js';
import { pathSvg } from './world/svg.js';

/** Long enough for the slowest start: a unit that is learning its centre. */
export const BOOT_MS = 2500;
const PRESS_MS = 200;
const LAST_LOG_MS = 100;
const START_LIMIT_MS = 10_000;
const DEFAULT_LIMIT_MS = 60_000;

function checkDuration(ms: number): number {
  if (Number.isFinite(ms) && ms >= 0) return ms;
  throw new BridgeError('sim-time', `${quote(ms)} is not a length of time.`, 'Give a finite number of milliseconds.');
}

/** A simulation as a program's author sees it. */
export class SimulatedRobot implements TestRobot {
  private readonly heard = {
    state: 'disarmed' as TestRobot['state'],
    fault: null as string | null,
    logs: [] as string[],
    loggedMs: 0,
    starts: 0,
    running: false,
    /** Why the last start came to nothing. */
    refusal: undefined as string | undefined,
  };
  private resets = 0;

  constructor(private readonly simulation: Simulation) {
    simulation.host.onLine((line) => this.hear(unframed(simulation.config, line)));
  }

  get timeMs(): number {
    return this.simulation.nowMs;
  }

  get pose(): TestRobot['pose'] {
    const { pose } = this.simulation.world;
    if (pose) return pose;
    throw new BridgeError('no-geometry', 'The robot has no wheels, so it has no pose.', 'Add "drive" to the config.');
  }

  get collisions(): number {
    return this.simulation.world.collisions;
  }

  get motors(): MotorState[] {
    const { units, config } = this.simulation;
    return units
      .flatMap((unit) => unit.motors)
      .map((motor, index) => {
        const forwards = (key: keyof MotorState): number => forwardSign(config.motors[index]) * motor[key] + 0;
        return {
          duty: forwards('duty'),
          speedCps: forwards('speedCps'),
          positionCounts: forwards('positionCounts'),
          currentA: forwards('currentA'),
        };
      });
  }

  get lines(): string[] {
    return this.simulation.host.lines.map((line) => unframed(this.simulation.config, line));
  }

  get logs(): string[] {
    return [...this.reported().logs];
  }

  get state(): TestRobot['state'] {
    return this.reported().state;
  }

  get fault(): string | null {
    return this.reported().fault;
  }

  get running(): boolean {
    return this.reported().running;
  }

  start(): void {
    const { config, world, clock } = this.simulation;
    if (!config.program) throw new BridgeError('no-program', 'The config has no program.', 'Add "program" to it.');
    const { trigger } = config.start;
    const startsBefore = trigger === 'auto' ? 0 : this.heard.starts;
    if (trigger !== 'auto') this.boot();
    if (trigger === 'button') {
      world.set('start', true);
      clock.schedule(PRESS_MS * 1000, () => world.set('start', null));
    }
    if (config.host.protocol === 'ros-arduino-bridge') return trigger === 'auto' ? this.boot() : this.run(PRESS_MS);
    this.heard.refusal = undefined;
    const reply = trigger === 'host' ? this.request('start') : 'ok';
    if (!reply.startsWith('ok')) this.heard.refusal = reply.replace(/^err /, '');
    const begun = (): boolean => this.heard.starts > startsBefore;
    const obstacle = (): string | null => this.fault ?? this.heard.refusal ?? null;
    this.simulation.runUntil(() => begun() || obstacle() !== null, START_LIMIT_MS, 'the program to begin');
    if (begun()) return;
    throw new BridgeError(
      'sim-refused',
      `The program did not begin: ${obstacle()}.`,
      'docs/faults.md explains each name.',
    );
  }

  run(durationMs: number): void {
    this.simulation.run(checkDuration(durationMs));
  }

  runUntil(done: () => boolean, limitMs = DEFAULT_LIMIT_MS): number {
    return this.simulation.runUntil(done, checkDuration(limitMs));
  }

  runToEnd(limitMs = DEFAULT_LIMIT_MS): number {
    const ended = (): boolean => !this.running && (this.heard.starts > 0 || this.fault !== null);
    const tookMs = this.simulation.runUntil(ended, checkDuration(limitMs), 'the program to end');
    // The motors ramp down, and queued log lines leave, after the program's last statement.
    this.heard.loggedMs = this.timeMs;
    const atRest = (): boolean => this.fault !== null || this.motors.every(({ duty }) => duty === 0);
    const settled = (): boolean =>
      this.state !== 'armed' && atRest() && this.timeMs - this.heard.loggedMs > LAST_LOG_MS;
    this.simulation.runUntil(settled, DEFAULT_LIMIT_MS, 'the robot to disarm');
    return tookMs;
  }

  set(name: string, value: boolean | number | null): void {
    this.simulation.world.set(name, value);
  }

  get(name: string): boolean | number {
    return this.simulation.world.get(name);
  }

  pin(name: string): ReturnType<TestRobot['pin']> {
    const { high, volts } = this.simulation.pin(spellPin(name));
    return { high, volts };
  }

  request(line: string): string {
    const { config, host } = this.simulation;
    if (config.host.protocol === 'none') {
      throw new BridgeError('no-host-link', 'The board takes no requests.', 'Set "host.protocol" to "native".');
    }
    this.boot();
    return unframed(config, host.request(framed(config, line)));
  }

  status(): ReturnType<TestRobot['status']> {
    this.reported();
    return JSON.parse(this.request('status').slice('ok '.length)) as ReturnType<TestRobot['status']>;
  }

  pathSvg(): string {
    void this.pose;
    return pathSvg(this.simulation.world);
  }

  private boot(): void {
    if (this.timeMs < BOOT_MS) this.run(BOOT_MS - this.timeMs);
  }

  private reported(): SimulatedRobot['heard'] {
    const { protocol } = this.simulation.config.host;
    if (protocol === 'ros-arduino-bridge') {
      const cause = `The host protocol is "${protocol}", so the board tells nothing of its state or its program.`;
      throw new BridgeError('no-host-link', cause, 'Test with "native", or judge by the motors and pins.');
    }
    this.noteResets();
    return this.heard;
  }

  /** A board that is reset has no chance to say so, and an ESP32 cannot tell afterwards that its watchdog did it. */
  private noteResets(): void {
    const { resets } = this.simulation.engine;
    if (resets.length === this.resets) return;
    this.resets = resets.length;
    const fault = resets.at(-1) === 'watchdog' ? 'watchdog' : null;
    Object.assign(this.heard, { state: fault ? 'fault' : 'disarmed', fault, running: false });
  }

  private hear(line: string): void {
    this.noteResets();
    const { heard } = this;
    const [, event, text = ''] = /^!(\S+)(?: (.*))?$/s.exec(line) ?? [];
    const [word, detail] = text.split(' ');
    if (event === 'log') {
      heard.logs.push(text);
      heard.loggedMs = this.timeMs;
    }
    if (event === 'fault') Object.assign(heard, { state: 'fault', fault: word });
    if (event === 'state') Object.assign(heard, { state: word, fault: word === 'fault' ? heard.fault : null });
    if (event === 'warning' && word === 'not-started') heard.refusal = detail;
    if (event !== 'program') return;
    heard.running = word === 'started';
    if (heard.running) heard.starts++;
    if (this.simulation.config.host.protocol !== 'none') return;
    // Without a host link, these lines are all that tells of the state.
    const fault = word === 'failed' ? detail : null;
    Object.assign(heard, { state: heard.running ? 'armed' : fault ? 'fault' : 'disarmed', fault });
  }
}
