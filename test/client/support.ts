import { connect, type Bridge, type Clock, type ConnectOptions } from '../../src/index.js';
import type { RobotConfig } from '../../src/config/types.js';
import { sleep } from '../../src/host/port.js';
import { SimClock } from '../../src/sim/clock.js';
import { VirtualPorts } from '../../src/sim/ports.js';
import { Signal } from '../../src/sim/signal.js';
import { Simulation, type SimulationOptions } from '../../src/sim/simulation.js';

const LIMIT_MS = 60_000;

export interface Robot {
  sim: Simulation;
  bridge: Bridge;
  clock: Clock;
  wait(ms: number): Promise<void>;
  duties(): number[];
}

/** Runs `work` against the built firmware, on the virtual clock. */
export async function withRobot(
  config: RobotConfig,
  work: (robot: Robot) => Promise<unknown>,
  options: SimulationOptions & ConnectOptions = {},
) {
  const sim = await Simulation.create(config, options);
  const port = sim.hostPort();
  const { clock } = port;
  const bridge = await sim.drive(connect(port, options), LIMIT_MS);
  const duties = () => sim.units.flatMap((unit) => unit.motors).map(({ duty }) => duty);
  await sim.drive(work({ sim, bridge, clock, wait: (ms) => sleep(clock, ms), duties }), LIMIT_MS);
}

const INFO = { board: 'pi-pico', modes: ['rc'], motors: 2, loopHz: 50, commandTimeoutMs: 200, checksum: false };
const STATUS = { state: 'disarmed', mode: 'rc', fault: null };

/** A stand-in for the board, for what real firmware never does: late, lost and damaged lines. */
export class ScriptedBoard {
  readonly heard: string[] = [];
  /** Replies keep their order, so a delay holds up those behind it. Null loses the reply. */
  answer: (line: string) => { reply?: string | null; delayMs?: number } | undefined = () => undefined;
  private readonly clock = new SimClock();
  private readonly data = new Signal<[bytes: Uint8Array]>();
  private readonly ports = new VirtualPorts(this.clock, (ms) => this.clock.advanceTo(this.clock.nowUs + ms * 1000));
  private freeAtUs = 0;
  readonly port = this.ports.open('the scripted port', { data: this.data, write: (bytes) => this.hear(bytes) });

  send(text: string) {
    this.data.emit(Buffer.from(text, 'latin1'));
  }

  wait(ms: number) {
    return sleep(this.port.clock, ms);
  }

  drive<Result>(work: Promise<Result>) {
    return this.ports.drive(work, LIMIT_MS);
  }

  async connect() {
    const bridge = await this.drive(connect(this.port));
    this.heard.length = 0;
    return bridge;
  }

  private hear(bytes: Uint8Array) {
    const line = Buffer.from(bytes).toString('latin1').trim();
    const usual = { info: `ok ${JSON.stringify(INFO)}`, status: `ok ${JSON.stringify(STATUS)}`, '~': 'err unknown' };
    const { reply = usual[line as 'info'] ?? 'ok', delayMs = 1 } = this.answer(line) ?? {};
    this.heard.push(line);
    this.freeAtUs = Math.max(this.freeAtUs, this.clock.nowUs + delayMs * 1000);
    if (reply !== null) this.clock.schedule(this.freeAtUs - this.clock.nowUs, () => this.send(`${reply}\n`));
  }
}
