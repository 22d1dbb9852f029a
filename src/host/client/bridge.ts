import type { Mode } from '../../config/types.js';
import { BridgeError } from '../../errors.js';
import type { Port } from '../port.js';
import { DisconnectedError, RefusedError } from './errors.js';
import { parseEvent } from './events.js';
import { Exchange } from './exchange.js';
import { greet, measureInputDelay, NONSENSE } from './handshake.js';
import { Lines } from './lines.js';
import { checkedOptions, describeRequest, isRead, requestLine } from './requests.js';
import type { BridgeEvents, ConnectOptions, Info, LinkInfo, State, Status } from './types.js';

type Listener<Name extends keyof BridgeEvents> = (value: BridgeEvents[Name]) => void;

const ROS_REQUESTS = ['status', 'info', 'estop', 'clear', 'console', NONSENSE];

/**
 * A connection to the board. It sends a command only when you do, so the board's command timeout stops the motors
 * if your application stalls. Methods reject with a `RefusedError`, a `TimeoutError` or a `DisconnectedError`.
 */
export class Bridge {
  private readonly exchange: Exchange;
  private readonly listeners = new Map<keyof BridgeEvents, Set<Listener<never>>>();
  private lastState: State = 'disarmed';
  private armedHere = false;
  private streaming = false;
  private closing?: Promise<void>;
  private lost = false;

  private constructor(
    private readonly lines: Lines,
    /** The reply to `info` when the connection was made. */
    readonly firmware: Readonly<Info>,
    readonly link: Readonly<LinkInfo>,
    private readonly timeoutMs: number,
  ) {
    this.exchange = new Exchange(lines, timeoutMs);
    lines.onLine = (line) => this.receive(line);
    lines.port.onClose((cause) => {
      const error = new DisconnectedError(lines.port.name, !cause && Boolean(this.closing));
      this.lost = true;
      this.exchange.end(error);
      if (!this.closing) this.emit('disconnect', error);
    });
  }

  /** @internal This leaves the port open if it fails. */
  static async over(port: Port, options: ConnectOptions = {}): Promise<Bridge> {
    const { timeoutMs, connectTimeoutMs } = checkedOptions(options);
    const lines = new Lines(port);
    try {
      const { info, protocol } = await greet(lines, connectTimeoutMs);
      const native = protocol === 'native';
      lines.ending = native ? '\n' : '\r';
      lines.signed = native && (info.checksum || Boolean(options.checksum));
      lines.eventsSigned = info.checksum;
      lines.padded = Boolean(options.pad);
      const link: LinkInfo = { protocol, checksum: lines.signed, padded: lines.padded };
      const bridge = new Bridge(lines, info, link, timeoutMs);
      bridge.exchange.distrust();
      await bridge.status();
      if (info.board === 'esp32' && options.pad === undefined) {
        link.inputDelayMs = await measureInputDelay(lines, () => bridge.exchange.send({ line: NONSENSE, timeoutMs }));
        link.padded = lines.padded;
      }
      return bridge;
    } catch (error) {
      lines.detach();
      throw error;
    }
  }

  /** As last heard from the board. */
  get state(): State {
    return this.lastState;
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof BridgeEvents>(name: Name, listener: Listener<Name>): () => void {
    this.listeners.set(name, (this.listeners.get(name) ?? new Set()).add(listener));
    return () => this.off(name, listener);
  }

  off<Name extends keyof BridgeEvents>(name: Name, listener: Listener<Name>): void {
    this.listeners.get(name)?.delete(listener);
  }

  /** Resolves when the units are ready for motion. */
  async arm(): Promise<void> {
    await this.ask('arm');
  }

  /** Resolves when the motors have ramped to zero and the stop line is low. */
  async disarm(): Promise<void> {
    await this.ask('disarm');
  }

  /** Is written at once, and cancels every waiting request that is not a read. */
  async estop(): Promise<void> {
    await this.ask('estop');
  }

  async clear(): Promise<void> {
    await this.ask('clear');
  }

  /** From -1 to 1, two for each unit. Like `speed` and `twist`, resolves false if a newer command took its place. */
  async duty(...duties: number[]): Promise<boolean> {
    return (await this.ask(requestLine('duty', duties, 4))) !== undefined;
  }

  /** In encoder counts a second, two for each unit. Packet mode only. */
  async speed(...speedsCps: number[]): Promise<boolean> {
    return (await this.ask(requestLine('speed', speedsCps, 0))) !== undefined;
  }

  /** Forwards, and anticlockwise. */
  async twist(speedMps: number, turnRadPerS: number): Promise<boolean> {
    return (await this.ask(requestLine('twist', [speedMps, turnRadPerS], 4))) !== undefined;
  }

  /** Restarts the command timeout, to keep a move sent with `packet` going. */
  async renew(): Promise<void> {
    await this.ask('renew');
  }

  /** Arms, and runs the board's program. While it runs, motion from the host is refused with `program-running`. */
  async start(): Promise<void> {
    await this.ask('start');
  }

  /** Ends the board's program, and disarms. */
  async stop(): Promise<void> {
    await this.ask('stop');
  }

  async mode(name: Mode): Promise<void> {
    await this.ask(`mode ${name}`);
  }

  /** Sets the RC flip input. */
  async flip(flipped: boolean): Promise<void> {
    await this.ask(`flip ${flipped ? 1 : 0}`);
  }

  /** Starts `telemetry` events, or with 0 ends them. */
  async telemetry(hz: number): Promise<void> {
    await this.ask(requestLine('telemetry', [hz], 4));
  }

  /** Sends any packet command to a unit. The fields and the result are raw wire integers. */
  async packet(address: number, command: number, ...fields: number[]): Promise<number[]> {
    const data = await this.ask(requestLine('packet', [address, command, ...fields]));
    return data ? data.split(' ').map(Number) : [];
  }

  async status(): Promise<Status> {
    return this.askJson<Status>('status');
  }

  async info(): Promise<Info> {
    return this.askJson<Info>('info');
  }

  /** @internal Sends any line, under the same rules, and gives what follows `ok`. */
  async request(line: string, options: { timeoutMs?: number } = {}): Promise<string> {
    return (await this.ask(line.trim(), options.timeoutMs)) ?? '';
  }

  /** Disarms the robot if this connection armed or started it, ends its telemetry, and closes the port. */
  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    // A board that cannot be told stops by its command timeout.
    const ignore = (): void => undefined;
    if (this.armedHere && !this.lost) await this.send('disarm').catch(ignore);
    if (this.streaming && !this.lost) await this.send('telemetry 0').catch(ignore);
    this.exchange.end(new DisconnectedError(this.lines.port.name, true));
    this.lines.detach();
    await this.lines.port.close();
  }

  private async askJson<Result>(line: string): Promise<Result> {
    const data = await this.request(line);
    try {
      return JSON.parse(data) as Result;
    } catch {
      const remedy = 'Check the cable and the baud, and connect with `checksum: true`.';
      throw new BridgeError('damaged-reply', `The reply to \`${line}\` was damaged on its way.`, remedy);
    }
  }

  private async ask(line: string, timeoutMs?: number): Promise<string | undefined> {
    // Otherwise an `arm` could follow the `disarm` of `close`.
    if (this.closing && line !== 'estop') throw new DisconnectedError(this.lines.port.name, true);
    return this.send(line, timeoutMs);
  }

  private async send(line: string, timeoutMs?: number): Promise<string | undefined> {
    if (this.link.protocol !== 'native' && !ROS_REQUESTS.includes(line)) {
      throw new RefusedError(line, 'wrong-protocol', {
        cause: 'The board speaks ros-arduino-bridge, where this client has only status, info, estop and clear.',
        remedy: 'Drive it from ROS, or set `host.protocol` to "native" and flash again.',
      });
    }
    const request = describeRequest(line, this.timeoutMs, this.firmware.commandTimeoutMs);
    if (timeoutMs !== undefined) request.timeoutMs = timeoutMs;
    if (line === 'arm' || line === 'start') this.armedHere = true;
    if (line.startsWith('telemetry ')) this.streaming = line !== 'telemetry 0';
    if (line === 'disarm' || line === 'stop') this.exchange.supersede('motion');
    if (line === 'estop') this.exchange.cancel((waiting) => !isRead(waiting));
    const reply = await (line === 'estop' ? this.exchange.sendNow(request) : this.exchange.send(request));
    if (reply?.startsWith('err ')) throw new RefusedError(line, reply.slice(4));
    return reply?.slice(3);
  }

  private receive(line: string): void {
    if (line[0] === '!') return this.announce(line.slice(1));
    const reply = line === 'Invalid Command' ? 'err unknown' : line.replace(/^(OK|ERR)/, (word) => word.toLowerCase());
    // A board that has restarted says so in no event.
    const state = /^ok \{"state":"(\w+)"|^err (disarmed)$/.exec(reply);
    if (state) this.setState((state[1] ?? state[2]) as State);
    if (/^(ok$|ok |err )/.test(reply)) this.exchange.receive(reply);
  }

  private announce(line: string): void {
    const event = parseEvent(line);
    if (event?.[0] === 'state') this.setState(event[1]);
    else if (event) this.emit(event[0], event[1]);
    this.emit('event', line);
  }

  private setState(state: State): void {
    if (state === this.lastState) return;
    this.lastState = state;
    this.emit('state', state);
  }

  private emit<Name extends keyof BridgeEvents>(name: Name, value: BridgeEvents[Name]): void {
    for (const listener of [...(this.listeners.get(name) ?? [])] as Listener<Name>[]) {
      try {
        listener(value);
      } catch (error) {
        // It is still uncaught, but must not lose the lines that came in the same chunk.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
  }
}

/** Connects to a device such as `/dev/ttyACM0`, to `tcp://host:port`, or over a port of your own. Moves nothing. */
export async function connect(port: string | Port, options: ConnectOptions = {}): Promise<Bridge> {
  const { baud } = checkedOptions(options);
  if (typeof port === 'object') return Bridge.over(port, options);
  const { openPort } = await import('../open-port.js');
  const opened = await openPort(port, { baud });
  return Bridge.over(opened, options).catch(async (error: unknown) => {
    await opened.close();
    throw error;
  });
}
