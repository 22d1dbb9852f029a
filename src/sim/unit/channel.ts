import { EncoderCounter } from './encoder-counter.js';
import { cascadeCps, PositionLoop, VelocityLoop } from './loops.js';
import { approach, clamp, FULL_DUTY, TICK_HZ } from './numbers.js';
import type { MotorSettings } from './settings.js';

/** An `accel` or `decel` of 0 is no ramp. Duty runs from -1 to 1, its ramps in duty counts a second. */
export type Move =
  | { kind: 'duty'; duty: number; accel: number; decel: number }
  | { kind: 'speed'; speed: number; accel: number }
  | { kind: 'distance'; speed: number; accel: number; distance: number }
  | { kind: 'position'; speed: number; accel: number; decel: number; position: number };

const STOP: Move = { kind: 'duty', duty: 0, accel: 0, decel: 0 };
/** The running move is one of the 64. */
const MAX_WAITING = 63;
const IDLE = 0x80;

const perTick = (rate: number): number => (rate === 0 ? Infinity : rate / TICK_HZ);

/** The motion control of one motor: its queue of moves, its ramps and its loops. */
export class Channel {
  readonly counter = new EncoderCounter();
  /** What the control asks of the bridge, before limits. */
  demand = 0;
  speedErrorCps = 0;
  positionErrorCounts = 0;

  private move: Move = STOP;
  /** A queued move has begun and not ended. */
  private busy = false;
  private queue: Move[] = [];
  private setSpeedCps = 0;
  private setPositionCounts = 0;
  private travelledCounts = 0;
  private readonly velocityLoop = new VelocityLoop();
  private readonly positionLoop = new PositionLoop();

  constructor(private readonly settings: () => MotorSettings) {}

  /** As command 47 reports it. */
  get queueDepth(): number {
    return this.busy ? this.queue.length : IDLE;
  }

  /** The way that the present move is trying to go: -1, 0 or 1. */
  get heading(): number {
    const move = this.move;
    if (move.kind === 'position') return Math.sign(this.goal(move.position) - this.counter.count);
    return Math.sign(move.kind === 'duty' ? move.duty : move.speed);
  }

  /** Drops the queue and starts `move`. */
  run(move: Move): void {
    this.queue = [];
    this.begin(move);
  }

  /** A full queue drops the move. */
  enqueue(move: Move): void {
    if (!this.busy) this.begin(move);
    else if (this.queue.length < MAX_WAITING) this.queue.push(move);
  }

  /** Without `accel`, by the default ramps. */
  runDuty(duty: number, accel = 0): void {
    const { defaultAccel, defaultDecel } = this.settings();
    this.run({ kind: 'duty', duty: clamp(duty, -1, 1), accel: accel || defaultAccel, decel: accel || defaultDecel });
  }

  /** A move to a place between the position limits, given from -1 to 1. */
  moveToShare(share: number): Move {
    const { min, max } = this.settings().position;
    return this.moveTo(Math.round(min + ((max - min) * (share + 1)) / 2));
  }

  /** A move by the default ramps, and by the default speed unless one is given. */
  moveTo(position: number, speedCps?: number): Move {
    const { defaultAccel, defaultDecel, defaultSpeedShare, velocity } = this.settings();
    const speed = speedCps ?? (velocity.qpps * defaultSpeedShare) / FULL_DUTY;
    return { kind: 'position', position, speed, accel: defaultAccel, decel: defaultDecel };
  }

  stop(): void {
    this.run(STOP);
  }

  /** The output is cut. The move is kept, and starts afresh once it is not. */
  suspend(): void {
    this.demand = this.setSpeedCps = this.speedErrorCps = this.positionErrorCounts = 0;
    this.setPositionCounts = this.counter.count;
    this.velocityLoop.reset(0);
    this.positionLoop.reset();
  }

  /** Lets a duty without a ramp through between ticks. */
  settle(): void {
    if (this.move.kind === 'duty') this.rampDuty(this.move, 0);
  }

  tick(): void {
    const move = this.move;
    if (move.kind === 'duty') return this.rampDuty(move, 1);
    if (move.kind === 'position') return this.followProfile(move);
    this.setSpeedCps = approach(this.setSpeedCps, move.speed, perTick(move.accel));
    this.demand = this.holdSpeed(this.setSpeedCps);
    if (move.kind !== 'distance') return;
    this.travelledCounts += this.counter.delta * Math.sign(move.speed);
    if (move.speed === 0 ? this.setSpeedCps === 0 : this.travelledCounts >= move.distance) {
      this.begin(this.queue.shift() ?? { kind: 'speed', speed: 0, accel: move.accel });
    }
  }

  private begin(move: Move): void {
    if (this.move.kind === 'duty' && move.kind !== 'duty') {
      this.setSpeedCps = this.counter.speedCps();
      this.velocityLoop.reset(this.demand);
    }
    if (this.move.kind !== 'position' || move.kind !== 'position') {
      this.setPositionCounts = this.counter.count;
      this.positionErrorCounts = 0;
      this.positionLoop.reset();
    }
    if (move.kind === 'duty') this.speedErrorCps = 0;
    this.move = move;
    this.busy = move.kind === 'distance' || move.kind === 'position';
    this.travelledCounts = 0;
  }

  private rampDuty(move: Move & { kind: 'duty' }, ticks: number): void {
    const rate = (move.duty - this.demand) * this.demand < 0 ? move.decel : move.accel;
    this.demand = rate === 0 ? move.duty : approach(this.demand, move.duty, (ticks * rate) / TICK_HZ / FULL_DUTY);
  }

  private holdSpeed(targetCps: number): number {
    this.speedErrorCps = this.setSpeedCps - this.counter.speedCps();
    return this.velocityLoop.step(this.settings().velocity, targetCps, this.counter.delta * TICK_HZ);
  }

  private goal(position: number): number {
    const { min, max } = this.settings().position;
    return clamp(position, min, max);
  }

  private followProfile(move: Move & { kind: 'position' }): void {
    const gains = this.settings().position;
    const arrived = this.advanceProfile(move);
    this.positionErrorCounts = Math.round(this.setPositionCounts) - this.counter.count;
    const error = Math.abs(this.positionErrorCounts) <= gains.deadzone ? 0 : this.positionErrorCounts;
    const tuned = gains.p > 0 || gains.i > 0;
    const speedCps = this.setSpeedCps + cascadeCps(gains, error);
    const duty = tuned ? this.positionLoop.step(gains, error) + this.holdSpeed(speedCps) : 0;
    this.demand = clamp(duty, -1, 1);
    if (!arrived) return;
    const next = this.queue.shift();
    if (next) this.begin(next);
    else this.busy = false;
  }

  /** One tick of a trapezoid toward the goal. Returns whether the set point is there. */
  private advanceProfile(move: Move & { kind: 'position' }): boolean {
    const goal = this.goal(move.position);
    const remaining = goal - this.setPositionCounts;
    const braking = perTick(move.decel);
    // The highest speed from which whole ticks of braking still stop in time.
    const stoppable =
      move.decel === 0 ? Infinity : Math.sqrt(2 * move.decel * Math.abs(remaining) + braking ** 2 / 4) - braking / 2;
    const top = Math.min(move.speed, this.settings().velocity.qpps, stoppable, Math.abs(remaining) * TICK_HZ);
    const wanted = Math.sign(remaining) * top;
    const slowing = (wanted - this.setSpeedCps) * this.setSpeedCps < 0;
    this.setSpeedCps = approach(this.setSpeedCps, wanted, slowing ? braking : perTick(move.accel));
    this.setPositionCounts += this.setSpeedCps / TICK_HZ;
    if (Math.abs(goal - this.setPositionCounts) > 0.5 || Math.abs(this.setSpeedCps) > 2 * braking) return false;
    this.setPositionCounts = goal;
    this.setSpeedCps = 0;
    return true;
  }
}
