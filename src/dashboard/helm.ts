import type { RobotConfig } from '../config/types.js';
import { BridgeError } from '../errors.js';
import type { Bridge } from '../host/client/bridge.js';
import { RefusedError } from '../host/client/errors.js';
import type { Journal } from './journal.js';
import type { DriveKind } from './messages.js';

/** Refusals of a drive command that say only that something newer has overtaken it. */
const OVERTAKEN = ['cancelled', 'stale', 'fault', 'disarmed'];
/** A line can be lost on a link that is otherwise sound. */
const ESTOP_ATTEMPTS = 3;

/**
 * Decides who may move the robot, and stops it when they go. The page that armed it is its driver until it is
 * disarmed or faults. Nothing here repeats a command: one message from the driver makes one line to the board.
 */
export class Helm<Page> {
  private armedBy?: Page;
  private arming = false;
  private commandingMotion = false;
  /** A stop that the board has not confirmed. It is the first request on the next connection. */
  private owed?: 'disarm' | 'estop';

  constructor(
    private readonly config: RobotConfig,
    private readonly journal: Journal,
    private readonly currentBridge: () => Bridge | undefined,
  ) {}

  get driver(): Page | undefined {
    return this.armedBy;
  }

  get bridge(): Bridge {
    const bridge = this.currentBridge();
    if (bridge) return bridge;
    const remedy = 'If anything moves, use the stop button or cut the power.';
    throw new BridgeError('disconnected', 'The board cannot be reached.', remedy);
  }

  /** Call it whenever the board's state or its connection may have changed. */
  review(): void {
    const bridge = this.currentBridge();
    if (!bridge && this.armedBy) this.owed ??= 'disarm';
    if (!bridge || (bridge.state !== 'armed' && !this.arming)) this.armedBy = undefined;
  }

  /** Call it on each new connection, before anything else is sent. */
  async takeOver(bridge: Bridge): Promise<void> {
    // The board also times out after a zero, which is no news.
    bridge.on('timeout', () => {
      if (this.commandingMotion) this.journal.log('warning', 'Drive commands ceased, so the board ramped to zero.');
    });
    await this.payOwedStop(bridge);
  }

  private async payOwedStop(bridge: Bridge): Promise<void> {
    // An e-stop may be asked for while the disarm is under way.
    for (let stop = this.owed; stop; stop = this.owed) {
      await bridge[stop]();
      this.journal.log('warning', `Sent the ${stop === 'estop' ? 'e-stop' : stop} that the board had missed.`);
      if (this.owed === stop) this.owed = undefined;
    }
  }

  /** `start` also runs the board's program, which ends when the robot is disarmed. */
  async arm(page: Page, request: 'arm' | 'start'): Promise<void> {
    const { bridge } = this;
    if (this.armedBy === page) return;
    if (this.arming || bridge.state === 'armed') {
      throw new BridgeError('armed', 'The robot was armed from somewhere else.', 'Disarm it, then arm it here.');
    }
    // The page is the driver from now, so that leaving before the reply still disarms.
    this.armedBy = page;
    this.arming = true;
    this.commandingMotion = false;
    try {
      await this.payOwedStop(bridge);
      if (this.armedBy === page) await bridge[request]();
    } catch (error) {
      if (!(error instanceof RefusedError)) void this.leave(page, 'Arming was not confirmed');
      throw error;
    } finally {
      this.arming = false;
      this.review();
    }
  }

  /** Ends in an e-stop if the board does not confirm it. */
  async disarm(): Promise<void> {
    this.armedBy = undefined;
    this.owed ??= 'disarm';
    const { bridge } = this;
    try {
      await bridge.disarm();
      if (this.owed === 'disarm') this.owed = undefined;
    } catch (error) {
      if (error instanceof RefusedError && error.code === 'cancelled') return;
      if (bridge !== this.currentBridge()) throw error;
      await this.estop();
    }
  }

  async estop(): Promise<void> {
    this.armedBy = undefined;
    this.owed = 'estop';
    for (let attempt = 1; this.owed === 'estop'; attempt++) {
      try {
        await this.bridge.estop();
        this.owed = undefined;
      } catch (error) {
        if (attempt === ESTOP_ATTEMPTS) throw error;
      }
    }
  }

  /** `shares` are of each motor's limit, from -1 to 1. */
  async drive(page: Page, kind: DriveKind, shares: number[]): Promise<void> {
    if (page !== this.armedBy || this.arming) return;
    const { bridge } = this;
    const values = Array.from({ length: bridge.firmware.motors }, (_, index) => {
      const motor = this.config.motors.at(index);
      return motor ? (shares[index] ?? 0) * motor.limit * (kind === 'speed' ? motor.maxSpeedCps : 1) : 0;
    });
    this.commandingMotion = values.some(Boolean);
    await bridge[kind](...values).catch((error: unknown) => {
      if (error instanceof RefusedError && !OVERTAKEN.includes(error.code)) throw error;
    });
  }

  /** Disarms the robot if this page is its driver. */
  async leave(page: Page, why: string): Promise<void> {
    if (page !== this.armedBy) return;
    this.journal.log('warning', `${why}, so the robot is being disarmed.`);
    await this.disarm().catch(() => this.journal.log('error', 'The board did not confirm the stop.'));
  }
}
