// Turns keys into commands. A terminal reports no key release, so motion lasts only while a key keeps repeating.
import type { MotorConfig } from '../../config/types.js';
import type { Bridge } from '../client/bridge.js';
import type { Clock } from '../port.js';

export type Side = MotorConfig['side'];

/** Longer than the usual wait before a held key begins to repeat. */
const FIRST_HOLD_MS = 700;
const REPEAT_HOLD_MS = 200;
const SEND_EVERY_MS = 50;
const STEP_PERCENT = 5;

/** The left and the right wheels' share of the power. */
const DIRECTIONS = new Map<string, [left: number, right: number]>([
  ['up', [1, 1]],
  ['down', [-1, -1]],
  ['left', [-1, 1]],
  ['right', [1, -1]],
]);
const LETTERS = new Map(Object.entries({ w: 'up', s: 'down', a: 'left', d: 'right' }));

export class Pilot {
  /** The one motor that the keys drive, or undefined for the wheels. */
  selected?: number;
  private held?: { direction: string; untilMs: number };
  private cancelTimer = (): void => undefined;

  constructor(
    private readonly bridge: Bridge,
    private readonly clock: Clock,
    private readonly sides: Side[],
    public powerPercent: number,
    private readonly onError: (error: unknown) => void,
  ) {
    bridge.on('state', () => this.release());
  }

  /** Every key but a direction stops the motors, whatever else it does. */
  press(key: string): void {
    const direction = LETTERS.get(key) ?? key;
    if (DIRECTIONS.has(direction)) return this.hold(direction);
    if (key === 'space') this.bridge.estop().catch(this.onError);
    if (this.held && key !== 'space') this.send([0, 0]);
    this.release();
    if (key === 'return') this.bridge.arm().catch(this.onError);
    if (key === 'x') this.bridge.disarm().catch(this.onError);
    if (key === 'c') this.bridge.clear().catch(this.onError);
    if (key === 'p' && this.bridge.firmware.program) this.bridge.start().catch(this.onError);
    if (key === '+' || key === '=') this.powerPercent = Math.min(100, this.powerPercent + STEP_PERCENT);
    if (key === '-' && this.powerPercent > STEP_PERCENT) this.powerPercent -= STEP_PERCENT;
    if (key === 'tab') this.selected = this.selected === this.sides.length - 1 ? undefined : (this.selected ?? -1) + 1;
  }

  /** Sends nothing more until the next key. */
  release(): void {
    this.held = undefined;
    this.cancelTimer();
  }

  private hold(direction: string): void {
    const { held } = this;
    const holdMs = held?.direction === direction ? REPEAT_HOLD_MS : FIRST_HOLD_MS;
    this.held = { direction, untilMs: this.clock.nowMs() + holdMs };
    if (!held) this.stream();
  }

  private stream(): void {
    if (!this.held || this.clock.nowMs() >= this.held.untilMs) {
      this.release();
      return this.send([0, 0]);
    }
    const periodMs = Math.min(SEND_EVERY_MS, this.bridge.firmware.commandTimeoutMs / 3);
    this.cancelTimer = this.clock.after(periodMs, () => this.stream());
    this.send(DIRECTIONS.get(this.held.direction) as [number, number]);
  }

  private send([left, right]: [number, number]): void {
    const shares = this.sides.map((side, motor) => {
      if (this.selected === undefined) return { left, right, none: 0 }[side];
      return motor === this.selected ? (left + right) / 2 : 0;
    });
    this.bridge.duty(...shares.map((share) => (share * this.powerPercent) / 100)).catch((error: unknown) => {
      this.release();
      this.onError(error);
    });
  }
}
