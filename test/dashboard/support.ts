import { setImmediate as yieldToNode } from 'node:timers/promises';
import { WebSocket } from 'ws';
import type { RobotConfig } from '../../src/config/types.js';
import { Dashboard, type DashboardOptions } from '../../src/dashboard/dashboard.js';
import type { LogEntry, Sample, View } from '../../src/dashboard/messages.js';
import { Simulator } from '../../src/dashboard/simulator.js';
import { Simulation, type EngineName } from '../../src/sim/simulation.js';

export const ROVER = {
  motors: [{ maxSpeedCps: 12_000 }, { maxSpeedCps: 12_000 }],
  drive: { wheelDiameterM: 0.1, trackWidthM: 0.3, countsPerRev: 2000 },
};

/** A dashboard on a simulated robot. Both keep virtual time, which passes only in `until` and `pass`. */
export class Bench {
  /** Every line written to the board. */
  readonly sent: string[] = [];
  /** Each is lost once on its way to the board. */
  readonly linesToLose = new Set<string>();
  dashboard!: Dashboard;
  /** Makes text arrive as if the board had sent it. */
  say: (text: string) => void = () => undefined;
  /** Ends the connection, as a serial device that vanishes does. */
  pullCable: () => void = () => undefined;

  private constructor(readonly sim: Simulation) {}

  static async start(config: RobotConfig, options: Partial<DashboardOptions> = {}, engine?: EngineName) {
    const sim = await Simulation.create(config, { engine, probe: true });
    const bench = new Bench(sim);
    const simulator = new Simulator(sim);
    const { clock } = sim.unitPort();
    const openPort = async () => bench.tappedPort();
    const all = { config, name: 'robot.json', source: 'simulated', openPort, clock, simulator, ...options };
    bench.dashboard = await sim.drive(Dashboard.start(all));
    if (config.mode === 'packet') await bench.pass(500);
    return bench;
  }

  get duties(): number[] {
    return this.sim.units.flatMap(({ motors }) => motors.map(({ duty }) => duty));
  }

  get atRest(): boolean {
    return this.duties.every((duty) => duty === 0);
  }

  get motionLines(): string[] {
    return this.sent.filter((line) => /^(duty|speed|twist|renew)\b/.test(line));
  }

  async until(done: () => unknown, limitMs = 10_000): Promise<void> {
    for (const endMs = this.sim.nowMs + limitMs; !done(); await yieldToNode()) {
      if (this.sim.nowMs > endMs) throw new Error(`Waited in vain for ${done}. Last sent: ${this.sent.slice(-5)}.`);
      this.sim.run(2);
    }
  }

  pass(durationMs: number): Promise<void> {
    const endMs = this.sim.nowMs + durationMs;
    return this.until(() => this.sim.nowMs >= endMs, Infinity);
  }

  async openPage(): Promise<ScriptedPage> {
    const page = new ScriptedPage(this);
    await new Promise((resolve, reject) => page.socket.once('open', resolve).once('error', reject));
    await this.until(() => page.view && page.stampMs);
    return page;
  }

  close(): Promise<void> {
    return this.sim.drive(this.dashboard.close());
  }

  private tappedPort() {
    const port = this.sim.hostPort();
    this.pullCable = () => void port.close();
    return {
      ...port,
      write: (bytes: Uint8Array) => {
        this.sent.push(Buffer.from(bytes).toString().trim());
        if (this.linesToLose.delete(this.sent.at(-1)!)) return;
        port.write(bytes);
      },
      onData: (listener: (bytes: Uint8Array) => void) => {
        let betweenLines = true;
        let waiting = '';
        const flush = () => {
          if (!betweenLines || !waiting) return;
          listener(Buffer.from(waiting));
          waiting = '';
        };
        this.say = (text) => void (waiting += `${text}\n`);
        return port.onData((bytes) => {
          listener(bytes);
          betweenLines = bytes.at(-1) === 10;
          flush();
        });
      },
    };
  }
}

/** Speaks as the page does, without a browser. */
export class ScriptedPage {
  readonly socket: WebSocket;
  readonly samples: Sample[] = [];
  readonly log: LogEntry[] = [];
  readonly refusals: { request: string; problem: any }[] = [];
  view!: View;
  stampMs = 0;
  /** A frozen page keeps its socket open and says nothing. */
  frozen = false;
  private release = () => {};

  constructor(private readonly bench: Bench) {
    const { url } = bench.dashboard;
    this.socket = new WebSocket(`${url.replace('http', 'ws')}socket`, { origin: new URL(url).origin });
    this.socket.on('message', (data) => {
      const message = JSON.parse(String(data));
      if (message.type === 'view') this.view = message.view;
      if (message.type === 'samples') this.samples.push(...message.samples);
      if (message.type === 'log') this.log.push(...message.entries);
      if (message.type === 'refused') this.refusals.push(message);
      if (message.type === 'beat' && !this.frozen)
        this.send({ type: 'alive', stampMs: (this.stampMs = message.stampMs) });
    });
  }

  get state(): string | undefined {
    return this.view.board?.state;
  }

  logged(pattern: RegExp): boolean {
    return this.log.some(({ text }) => pattern.test(text));
  }

  send(message: object): void {
    if (!this.frozen && this.socket.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(message));
  }

  async arm(): Promise<void> {
    this.send({ type: 'arm' });
    await this.bench.until(() => this.state === 'armed' && !this.view.busy);
  }

  hold(shares: number[], kind = 'duty'): void {
    this.release();
    this.release = this.bench.sim.every(50, () => this.send({ type: 'drive', stampMs: this.stampMs, kind, shares }));
  }

  letGo(): void {
    this.release();
    this.send({ type: 'release' });
  }

  /** Arms, and holds until both motors are well under way. */
  async driveOff(): Promise<void> {
    await this.arm();
    this.hold([0.5, 0.5]);
    await this.bench.until(() => this.bench.duties.every((duty) => duty > 0.45));
  }
}
