// Joins the pages to the board.
import type { WebSocket } from 'ws';
import type { Mode, RobotConfig } from '../config/types.js';
import { BridgeError } from '../errors.js';
import { wallClock, type Clock, type Port } from '../host/port.js';
import { pageAssets } from './assets.js';
import { Board } from './board.js';
import { problemOf } from './describe.js';
import { Helm } from './helm.js';
import { Journal, KEPT_S } from './journal.js';
import type { DriveKind, PageMessage, ServerMessage } from './messages.js';
import { parsePageMessage } from './parse.js';
import { servePage, type PageServer } from './server.js';
import type { Simulator } from './simulator.js';

const BEAT_MS = 100;
/** A page with this much unread is no longer showing the present. */
const UNREAD_LIMIT_BYTES = 8 << 20;
const CLOSE_BAD_MESSAGE = 1008;
const HELD_UP = new BridgeError(
  'stale',
  'It was held up on its way from the page.',
  'If that keeps happening, look for a busy computer or a slow tunnel.',
);

export interface DashboardOptions {
  config: RobotConfig;
  /** For the page's heading: the robot, and how it is reached. */
  name: string;
  source: string;
  /** Called again whenever the connection has been lost. */
  openPort(): Promise<Port>;
  simulator?: Simulator;
  /** By default any free one. */
  tcpPort?: number;
  /** By default 10. */
  telemetryHz?: number;
  /** How long the driver's page may say nothing before the robot is disarmed. By default 1500. */
  silenceMs?: number;
  clock?: Clock;
}

interface Page {
  socket: WebSocket;
  /** The latest beat that it has answered. */
  stampMs: number;
  kind: DriveKind;
}

export class Dashboard {
  private readonly pages = new Set<Page>();
  private readonly clock: Clock;
  private readonly silenceMs: number;
  private readonly journal: Journal;
  private readonly helm: Helm<Page>;
  private readonly board: Board;
  private readonly underWay: string[] = [];
  private server?: PageServer;
  private cancelBeat = (): void => undefined;

  private constructor(private readonly options: DashboardOptions) {
    const { config, openPort, clock = wallClock, telemetryHz = 10, silenceMs = 1500 } = options;
    const journal = new Journal(clock, (message) => this.pages.forEach((page) => this.send(page, message)));
    this.clock = clock;
    this.silenceMs = silenceMs;
    this.journal = journal;
    this.helm = new Helm(config, journal, () => this.board.bridge);
    this.board = new Board({
      ...{ config, openPort, clock, telemetryHz, journal },
      onChange: () => this.show(),
      onConnect: (bridge) => this.helm.takeOver(bridge),
    });
  }

  /** Fails if the board cannot be reached now. Moves nothing. */
  static async start(options: DashboardOptions): Promise<Dashboard> {
    const dashboard = new Dashboard(options);
    const assets = await pageAssets();
    dashboard.server = await servePage(assets, options.tcpPort ?? 0, (socket) => dashboard.welcome(socket));
    await dashboard.board.open().catch(async (error: unknown) => {
      await dashboard.close();
      throw error;
    });
    dashboard.beat();
    return dashboard;
  }

  /** With the token. */
  get url(): string {
    return (this.server as PageServer).url;
  }

  /** Disarms the robot if a page has armed it. Pages keep their e-stop until that is done. */
  async close(): Promise<void> {
    const { driver } = this.helm;
    if (driver) await this.helm.leave(driver, 'The dashboard is ending');
    this.cancelBeat();
    await this.server?.close();
    await this.board.close();
  }

  private welcome(socket: WebSocket): void {
    const page: Page = { socket, stampMs: this.clock.nowMs(), kind: 'duty' };
    const { name, source } = this.options;
    const drop = (why: string): void => {
      this.pages.delete(page);
      this.leave(page, why);
    };
    socket.on('message', (data) => {
      if (!this.pages.has(page)) return;
      const message = parsePageMessage(String(data));
      if (message) return void this.serve(page, message);
      drop('The driving page sent a bad message');
      socket.close(CLOSE_BAD_MESSAGE, 'Bad message.');
    });
    socket.on('error', () => drop("The driving page's connection failed"));
    socket.on('close', () => drop('The driving page closed or lost its connection'));
    this.pages.add(page);
    this.send(page, { type: 'hello', name, source, silenceMs: this.silenceMs, keptS: KEPT_S });
    for (const message of this.journal.history) this.send(page, message);
    this.show();
  }

  private async serve(page: Page, message: PageMessage): Promise<void> {
    try {
      await this.obey(page, message);
    } catch (error) {
      const problem = problemOf(error);
      this.send(page, { type: 'refused', request: message.type, problem });
      if (message.type !== 'drive') this.journal.log('warning', `${message.type} failed: ${problem.cause}`);
    }
  }

  private obey(page: Page, message: PageMessage): Promise<void> | void {
    const { helm } = this;
    const nowMs = this.clock.nowMs();
    switch (message.type) {
      case 'alive':
        return void (page.stampMs = Math.min(message.stampMs, nowMs));
      case 'drive':
        // A command that was held up on its way may be from a key that has since been let go.
        if (nowMs - message.stampMs > BEAT_MS + helm.bridge.firmware.commandTimeoutMs) throw HELD_UP;
        page.kind = message.kind;
        return helm.drive(page, message.kind, message.shares);
      case 'release':
        return helm.drive(page, this.board.view?.mode === 'packet' ? page.kind : 'duty', []);
      case 'away':
        return this.leave(page, 'The driving page lost focus');
      case 'arm':
      case 'start':
        if (nowMs - page.stampMs > this.silenceMs) throw HELD_UP;
        return this.track('arm', helm.arm(page, message.type));
      case 'disarm':
      case 'estop':
        return this.track(message.type, helm[message.type]());
      case 'clear':
        return this.track('clear', helm.bridge.clear());
      case 'mode':
        return this.track('mode', this.switchMode(message.mode));
      case 'inject':
        return this.inject(message.fault, message.on);
    }
  }

  private leave(page: Page, why: string): void {
    if (page === this.helm.driver) void this.track('disarm', this.helm.leave(page, why));
  }

  private async switchMode(mode: Mode): Promise<void> {
    await this.helm.bridge.mode(mode);
    await this.options.simulator?.followMode(mode);
    this.journal.log('info', `Switched to ${mode} mode.`);
    await this.board.refresh();
  }

  private inject(fault: string, on: boolean): void {
    const { simulator } = this.options;
    if (!simulator) throw new BridgeError('no-simulator', 'Faults are injected only in the simulator.', 'Use --sim.');
    this.journal.log('warning', `Simulator: ${simulator.inject(fault, on)}.`);
  }

  /** Shows on every page that a request is under way. */
  private async track(request: string, work: Promise<void>): Promise<void> {
    this.underWay.push(request);
    this.show();
    try {
      await work;
    } finally {
      this.underWay.splice(this.underWay.indexOf(request), 1);
      this.show();
    }
  }

  private beat(): void {
    const stampMs = this.clock.nowMs();
    const { driver } = this.helm;
    if (driver && stampMs - driver.stampMs > this.silenceMs) this.leave(driver, 'The driving page fell silent');
    for (const page of this.pages) this.send(page, { type: 'beat', stampMs, simulator: this.options.simulator?.view });
    this.cancelBeat = this.clock.after(BEAT_MS, () => this.beat());
  }

  private show(): void {
    this.helm.review();
    const { driver } = this.helm;
    const shared = { board: this.board.view, outage: this.board.outage, busy: this.underWay.at(-1) };
    for (const page of this.pages) {
      const who = driver === page ? 'you' : driver ? 'other' : 'nobody';
      this.send(page, { type: 'view', view: { ...shared, driver: who } });
    }
  }

  private send({ socket }: Page, message: ServerMessage): void {
    if (socket.bufferedAmount > UNREAD_LIMIT_BYTES) socket.terminate();
    else socket.send(JSON.stringify(message));
  }
}
