import type { RobotConfig } from '../config/types.js';
import { BridgeError } from '../errors.js';
import { explain } from '../faults.js';
import { connect, type Bridge } from '../host/client/bridge.js';
import { TimeoutError } from '../host/client/errors.js';
import type { Status } from '../host/client/types.js';
import type { Clock, Port } from '../host/port.js';
import { describeBoard, problemOf } from './describe.js';
import type { Journal } from './journal.js';
import type { BoardView, Problem } from './messages.js';

const WATCH_MS = 500;
const RECONNECT_MS = 1000;
/** `status` costs the board most of a tick, so it is asked for less often while the motors run. */
const STATUS_EVERY_MS = { armed: 3000, otherwise: 1000 };
const TELEMETRY_OVERDUE_MS = 1200;

export const NEEDS_NATIVE = new BridgeError(
  'wrong-protocol',
  'The dashboard needs the native host link.',
  'Set `host.protocol` to "native" and flash again.',
);

export interface BoardOptions {
  config: RobotConfig;
  openPort(): Promise<Port>;
  clock: Clock;
  telemetryHz: number;
  journal: Journal;
  onChange(): void;
  /** Runs on each new connection, before anything else can be sent over it. */
  onConnect(bridge: Bridge): Promise<void>;
}

interface Connection {
  port: Port;
  bridge: Bridge;
  status: Status;
  statusMs: number;
  telemetryMs: number;
  polling?: 'once' | 'again';
}

/** Keeps a connection to the board and a current picture of it, through restarts and pulled cables. */
export class Board {
  outage?: Problem;
  private connection?: Connection;
  private opening?: Port;
  private cancelTimer = (): void => undefined;
  private closed = false;

  constructor(private readonly options: BoardOptions) {}

  get bridge(): Bridge | undefined {
    return this.connection?.bridge;
  }

  get view(): BoardView | undefined {
    if (!this.connection) return undefined;
    const { bridge, status } = this.connection;
    return describeBoard(this.options.config, bridge.firmware, { ...status, state: bridge.state });
  }

  /** Throws if this attempt fails. Once it has succeeded, a lost connection is made again by itself. */
  async open(): Promise<void> {
    const { clock, journal, openPort, onConnect, onChange } = this.options;
    const port = (this.opening = await openPort());
    try {
      if (this.closed) return await port.close();
      const bridge = await connect(port);
      if (bridge.link.protocol !== 'native') throw NEEDS_NATIVE;
      await onConnect(bridge);
      await this.askForTelemetry(bridge);
      const status = await bridge.status();
      this.connection = { port, bridge, status, statusMs: clock.nowMs(), telemetryMs: clock.nowMs() };
    } catch (error) {
      await port.close();
      throw error;
    } finally {
      this.opening = undefined;
    }
    this.outage = undefined;
    journal.log('info', `Connected to ${port.name}.`);
    if (this.connection.status.fault) this.logFault(this.connection.status.fault);
    this.listen(this.connection);
    this.watch(this.connection);
    onChange();
  }

  /** Reads `status`. A board that does not answer that counts as gone. */
  async refresh(): Promise<void> {
    const { connection } = this;
    if (!connection) return;
    if (connection.polling) return void (connection.polling = 'again');
    const { clock, journal, onChange } = this.options;
    connection.polling = 'once';
    try {
      const status = await connection.bridge.status();
      if (status.loop.ticks < connection.status.loop.ticks) journal.log('warning', 'The board has restarted.');
      // A fault that latches as the board boots is told in no event.
      if (status.fault && status.fault !== connection.status.fault) this.logFault(status.fault);
      Object.assign(connection, { status, statusMs: clock.nowMs() });
      onChange();
      // A restart turns the stream off.
      if (this.telemetryOverdue(connection)) {
        await this.askForTelemetry(connection.bridge);
        connection.telemetryMs = clock.nowMs();
      }
    } catch (error) {
      if (error instanceof TimeoutError) {
        const remedy = 'Check its power and the cable.';
        this.lose(connection, { name: 'no-answer', cause: 'The board has stopped answering.', remedy });
      }
    }
    const again = (connection.polling as Connection['polling']) === 'again';
    connection.polling = undefined;
    if (again) await this.refresh();
  }

  async close(): Promise<void> {
    const { bridge } = this;
    this.closed = true;
    this.connection = undefined;
    this.cancelTimer();
    await Promise.all([bridge?.close(), this.opening?.close()]);
  }

  private logFault(name: string): void {
    this.options.journal.log('error', `Fault: ${name}. ${explain(name).cause}`);
  }

  private askForTelemetry(bridge: Bridge): Promise<void> {
    return bridge.telemetry(Math.min(this.options.telemetryHz, bridge.firmware.loopHz));
  }

  private telemetryOverdue({ telemetryMs }: Connection): boolean {
    return this.options.clock.nowMs() - telemetryMs > TELEMETRY_OVERDUE_MS;
  }

  private watch(connection: Connection): void {
    const { clock } = this.options;
    this.cancelTimer = clock.after(WATCH_MS, () => {
      const everyMs = STATUS_EVERY_MS[connection.bridge.state === 'armed' ? 'armed' : 'otherwise'];
      const due = clock.nowMs() - connection.statusMs > everyMs || this.telemetryOverdue(connection);
      this.watch(connection);
      if (due && !connection.polling) void this.refresh();
    });
  }

  private listen(connection: Connection): void {
    const { bridge } = connection;
    const { clock, journal, onChange } = this.options;
    const ofUnit = (address?: number): string => (address === undefined ? '' : ` (unit ${address})`);
    bridge.on('telemetry', (telemetry) => {
      connection.telemetryMs = clock.nowMs();
      journal.record(telemetry);
    });
    bridge.on('state', (state) => {
      if (state !== 'fault') journal.log('info', state === 'armed' ? 'Armed.' : 'Disarmed.');
      onChange();
      if (state !== 'armed') void this.refresh();
    });
    bridge.on('fault', ({ name }) => {
      connection.status = { ...connection.status, fault: name, detail: undefined };
      this.logFault(name);
    });
    bridge.on('link', ({ status, address }) => {
      journal.log(status === 'up' ? 'info' : 'warning', `RoboClaw link: ${status}${ofUnit(address)}.`);
      void this.refresh();
    });
    bridge.on('warning', ({ name, address, reason }) => {
      journal.log('warning', `Warning: ${name}${ofUnit(address)}${reason ? `: ${reason}` : ''}.`);
      void this.refresh();
    });
    bridge.on('log', (text) => journal.log('info', `Program: ${text}`));
    bridge.on('program', ({ state, reason }) => {
      journal.log(reason ? 'error' : 'info', `Program ${state}${reason ? `: ${reason}` : ''}.`);
      connection.status.program = state === 'started' ? 'running' : (state as Status['program']);
      onChange();
    });
    bridge.on('disconnect', (error) => {
      this.lose(connection, { ...problemOf(error), remedy: 'Check the cable and the power.' });
    });
  }

  private lose(connection: Connection, why: Problem): void {
    if (connection !== this.connection) return;
    this.connection = undefined;
    this.outage = why;
    this.cancelTimer();
    this.options.journal.log('error', why.cause);
    this.options.onChange();
    void connection.port.close().then(() => this.retry());
  }

  private retry(): void {
    if (this.closed) return;
    this.cancelTimer = this.options.clock.after(RECONNECT_MS, () => {
      this.open().catch((error: unknown) => {
        this.outage = problemOf(error);
        this.options.onChange();
        this.retry();
      });
    });
  }
}
