import type { RobotConfig } from '../../config/types.js';
import { BridgeError } from '../../errors.js';
import { explain } from '../../faults.js';
import { connect, type Bridge } from '../client/bridge.js';
import { RefusedError } from '../client/errors.js';
import { sleep, type Clock, type Port } from '../port.js';
import { hasCode } from '../unit/advice.js';

const RETURN_LIMIT_MS = 15_000;
const REOPEN_PAUSE_MS = 250;
const LONGEST_SLEEP_MS = 40;

/**
 * The board, for a tool that moves motors on a bench. A command is repeated only while the tool is waiting in here,
 * so if the tool fails or stalls, the board's command timeout stops the motors.
 */
export class Driver {
  private repeat?: () => Promise<unknown>;
  private dueMs = 0;
  private sending?: Promise<unknown>;
  private failure?: unknown;
  private ownStop = false;

  private constructor(
    public bridge: Bridge,
    public port: Port,
    private readonly open: () => Promise<Port>,
    private readonly signal?: AbortSignal,
  ) {}

  static async connect(open: () => Promise<Port>, signal?: AbortSignal): Promise<Driver> {
    const port = await open();
    try {
      return new Driver(await connect(port), port, open, signal);
    } catch (error) {
      await port.close();
      throw error;
    }
  }

  get clock(): Clock {
    return this.port.clock;
  }

  async isBuiltFrom(config: RobotConfig): Promise<boolean> {
    const { configHash } = await import('../../build/settings.js');
    return this.bridge.firmware.config === configHash(config);
  }

  /** Throws if the user has interrupted, or the board has refused a repeat. */
  check(): void {
    if (this.signal?.aborted) throw new BridgeError('interrupted', 'The run was interrupted.', 'Start it again.');
    if (this.failure) throw this.failure;
  }

  async arm(): Promise<void> {
    this.check();
    await this.bridge.arm();
  }

  /** Sends now, and goes on sending while `wait` or `keepAlive` is called. */
  async command(send: () => Promise<unknown>): Promise<void> {
    await this.fallSilent();
    this.check();
    this.repeat = send;
    this.keepAlive(true);
  }

  duty(duties: number[]): Promise<void> {
    return this.command(() => this.bridge.duty(...duties));
  }

  keepAlive(now: boolean = false): void {
    this.check();
    if (!this.repeat || this.sending || (!now && this.clock.nowMs() < this.dueMs)) return;
    this.dueMs = this.clock.nowMs() + this.bridge.firmware.commandTimeoutMs / 3;
    this.sending = this.repeat()
      .catch((error: unknown) => (this.failure = error))
      .finally(() => (this.sending = undefined));
  }

  async wait(durationMs: number): Promise<void> {
    const endMs = this.clock.nowMs() + durationMs;
    const stepMs = Math.min(LONGEST_SLEEP_MS, this.bridge.firmware.commandTimeoutMs / 6);
    for (let leftMs = durationMs; leftMs > 0.01; leftMs = endMs - this.clock.nowMs()) {
      this.keepAlive();
      await sleep(this.clock, Math.min(leftMs, stepMs));
    }
    this.check();
  }

  /** Resolves once the last command has been answered. */
  async fallSilent(): Promise<void> {
    this.repeat = undefined;
    await this.sending;
  }

  async disarm(): Promise<void> {
    await this.fallSilent();
    await this.bridge.disarm();
  }

  /** Stops at once. A fault that was latched before, such as the button's, stays. */
  async halt(): Promise<void> {
    this.repeat = undefined;
    await this.bridge.estop();
    this.ownStop = true;
  }

  /** Clears the fault only if `halt` caused it. */
  async undoHalt(): Promise<void> {
    if (this.ownStop && (await this.bridge.status()).fault === 'estop') await this.bridge.clear();
    this.ownStop = false;
  }

  /** A refusal or a silence is often only the result of a fault that the board has latched. This names the fault. */
  async explain(error: BridgeError): Promise<BridgeError> {
    const follows = error instanceof RefusedError || hasCode(error, 'no-readings');
    const status = follows ? await this.bridge.status().catch(() => undefined) : undefined;
    if (!status?.fault || (status.fault === 'estop' && this.ownStop && error.code !== 'fault')) return error;
    const { cause, remedy } = explain(status.fault);
    const name = status.detail ? `${status.fault} (${status.detail})` : status.fault;
    return new BridgeError(status.fault, `The board has latched the fault ${name}. ${cause}`, remedy);
  }

  /** After a reset, which takes a USB port away for a while. */
  async reconnect(): Promise<void> {
    await this.close();
    const endMs = this.clock.nowMs() + RETURN_LIMIT_MS;
    for (;;) {
      await sleep(this.clock, REOPEN_PAUSE_MS);
      try {
        ({ bridge: this.bridge, port: this.port } = await Driver.connect(this.open));
        return;
      } catch (error) {
        if (!(error instanceof BridgeError) || this.clock.nowMs() > endMs) throw error;
      }
    }
  }

  /** Sends nothing more. */
  async close(): Promise<void> {
    await this.port.close();
    await this.bridge.close();
  }
}
