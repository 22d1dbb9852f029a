import { HOST_LINES_HZ, timerDivider } from '../config/timing.js';
import type { RobotConfig } from '../config/types.js';
import { BridgeError } from '../errors.js';
import { framed, unframed } from '../sim/framing.js';
import type { PicoEngine } from '../sim/pico/engine.js';
import { Simulation, type SimulationOptions } from '../sim/simulation.js';
import { Probe, PROBE_FILES, type Tick } from './probe.js';

/** The host is a little fast, so that its lines drift through every phase of the tick. */
const DRIFT = 0.998;
const BOOT_LIMIT_MS = 5000;
const QUIET_MS = 60;
const BACKLOG_LIMIT_MS = 60_000;

export interface Status {
  state: string;
  fault: string | null;
  loop: { ticks: number; missed: number };
}

/** One emulated board with its units, a probe on it, and a host that streams motion commands. */
export class Session {
  readonly probe: Probe;
  /** Between timer callbacks, which is less than between control ticks when the loop is slow. */
  readonly timerPeriodUs: number;
  /** As the board last announced it. */
  armed = false;
  lastLineUs = 0;
  private lastTick?: Tick;
  private lastReplyMs = 0;
  private streamed = false;
  private stopStream?: () => void;

  static async start(config: RobotConfig, options: SimulationOptions): Promise<Session> {
    const session = new Session(
      await Simulation.create(config, { ...options, engine: 'pico', bootFiles: PROBE_FILES }),
    );
    session.awaitTicks();
    return session;
  }

  private constructor(readonly sim: Simulation) {
    const { loopHz } = sim.config;
    this.timerPeriodUs = 1e6 / (loopHz * timerDivider(loopHz));
    this.probe = new Probe(sim.clock, sim.engine as PicoEngine);
    this.probe.ticks.listen((tick) => (this.lastTick = tick));
    sim.host.onLine((line) => {
      if (line.startsWith('!state ')) this.armed = line.startsWith('!state armed');
      if (!line.startsWith('!')) this.lastReplyMs = sim.nowMs;
    });
  }

  /** Runs until the board has answered all that it was sent. Replies come in order, and only `info` has a board in it. */
  catchUp(): void {
    const { sim } = this;
    let answered = false;
    this.lastReplyMs = sim.nowMs;
    // A board that is still flooded might drop the request.
    sim.runUntil(() => sim.nowMs - this.lastReplyMs > QUIET_MS, BACKLOG_LIMIT_MS, 'the replies to end');
    const stop = sim.host.onLine((line) => (answered ||= line.includes('"board"')));
    sim.host.write(this.framed('info'));
    sim.runUntil(() => answered, BACKLOG_LIMIT_MS, 'the board to catch up');
    stop();
    this.streamed = false;
  }

  /** Runs until the loop is going, as it is some time after a boot. */
  awaitTicks(): void {
    let ticks = 0;
    const stop = this.probe.ticks.listen(() => ticks++);
    this.sim.runUntil(() => ticks >= 5, BOOT_LIMIT_MS, "the firmware's loop to start");
    stop();
  }

  /** Runs until a share of the control period after a tick begins. */
  runToPhase(share: number): void {
    const { clock, config } = this.sim;
    const periodUs = 1e6 / config.loopHz;
    const sinceUs = clock.nowUs - (this.lastTick?.startUs ?? 0) - share * periodUs;
    this.sim.run((Math.ceil(sinceUs / periodUs) * periodUs - sinceUs) / 1000);
  }

  /** A line as the config wants it, with its ending. */
  framed(line: string): string {
    return `${framed(this.sim.config, line)}\n`;
  }

  /** Ends the stream first, so that the reply is this request's. Returns what follows `ok`. */
  request(line: string): string {
    this.endStream();
    if (this.streamed) this.catchUp();
    const { config, host } = this.sim;
    const reply = unframed(config, host.request(framed(config, line)));
    if (reply.startsWith('ok')) return reply.slice(3);
    throw new BridgeError(
      'bench-refused',
      `The firmware answered "${line}" with "${reply}".`,
      'Run the config under `sim` to see why.',
    );
  }

  status(): Status {
    return JSON.parse(this.request('status')) as Status;
  }

  arm(): void {
    this.request('clear');
    this.request('arm');
  }

  /** A command for every motor, at a share of what it is allowed. */
  motionLine(share: (motor: number) => number): string {
    const { mode, motors, outputs } = this.sim.config;
    const values = motors.slice(0, 2 * this.sim.units.length).map(({ limit, maxSpeedCps }, motor) => {
      const value = limit * share(motor);
      return mode === 'packet' ? Math.round(value * maxSpeedCps) : value.toFixed(3);
    });
    return `${mode === 'packet' && outputs.packet ? 'speed' : 'duty'} ${values.join(' ')}`;
  }

  /** Each motor swings forwards on its own beat, faster than a default ramp can follow, so every tick has a new value. */
  readonly swinging = (): string =>
    this.motionLine(
      (motor) => (Math.floor(this.sim.nowMs / 100 + motor / 2) % 2 ? 0.7 : 0.2) + (this.sim.nowMs % 97) / 4000,
    );

  /** Sends a line now, and then at 20 Hz, or at the loop's rate if that is less. */
  stream(line: () => string): void {
    const send = (): void => {
      this.lastLineUs = this.sim.clock.nowUs;
      this.sim.host.write(this.framed(line()));
    };
    this.endStream();
    this.streamed = true;
    send();
    this.stopStream = this.sim.every((DRIFT * 1000) / Math.min(HOST_LINES_HZ, this.sim.config.loopHz), send);
  }

  endStream(): void {
    this.stopStream?.();
  }
}
