import { clamp } from './numbers.js';

export interface MotorOptions {
  /** Encoder counts a second at full duty and the battery's starting voltage. */
  freeSpeedCps: number;
  stallCurrentA: number;
  /** The current that friction takes. */
  frictionA: number;
  /** Mechanical time constant, with the machine's inertia. */
  timeConstantMs: number;
  /** A steady torque, as the current that holds it. Positive pulls backward, as a slope would. */
  loadA: number;
  /** Where the shaft is. The unit's counter starts at 0 wherever that is; an absolute encoder reads it directly. */
  positionCounts: number;
  endStops?: { minCounts: number; maxCounts: number };
  encoder: 'ok' | 'reversed' | 'frozen';
  blocked: boolean;
}

/** A brushed DC motor and its encoder. Its figures are true values, and its options may be changed as it runs. */
export class Motor implements MotorOptions {
  freeSpeedCps = 12000;
  stallCurrentA = 10;
  frictionA = 0.2;
  timeConstantMs = 50;
  loadA = 0;
  positionCounts = 0;
  endStops?: { minCounts: number; maxCounts: number };
  encoder: MotorOptions['encoder'] = 'ok';
  blocked = false;

  /** What the bridge puts across the motor, from -1 to 1. */
  duty = 0;
  /** The bridge is open. At zero duty it otherwise shorts the motor, which brakes it. */
  coasting = false;
  speedCps = 0;
  /** How far the machine's surroundings let the shaft turn just now. */
  room = { minCounts: -Infinity, maxCounts: Infinity };
  /** Positive pushes forward. */
  currentA = 0;
  /** The position that the encoder's wires tell of. */
  sensedCounts: number;

  constructor(
    private readonly ratedVolts: number,
    options: Partial<MotorOptions> = {},
  ) {
    Object.assign(this, options);
    this.sensedCounts = this.positionCounts;
  }

  /** The duty at which the motor, at its present speed, would draw `amps`. */
  dutyFor(amps: number, volts: number): number {
    return ((amps + this.speedCps / this.cpsPerAmp) / this.stallCurrentA) * (this.ratedVolts / Math.max(volts, 0.1));
  }

  step(seconds: number, volts: number): void {
    if (this.duty === 0 && this.speedCps === 0 && this.loadA === 0) {
      this.currentA = 0;
      return;
    }
    const driveA = this.duty * (volts / this.ratedVolts) * this.stallCurrentA;
    const before = this.speedCps;
    this.speedCps = this.blocked ? 0 : this.speedAfter(seconds, driveA);
    const position = this.positionCounts + (this.blocked ? 0 : ((before + this.speedCps) / 2) * seconds);
    let held = clamp(position, this.room.minCounts, this.room.maxCounts);
    if (this.endStops) held = clamp(held, this.endStops.minCounts, this.endStops.maxCounts);
    if (held !== position) this.speedCps = 0;
    const moved = held - this.positionCounts;
    if (this.encoder !== 'frozen') this.sensedCounts += this.encoder === 'reversed' ? -moved : moved;
    this.positionCounts = held;
    this.currentA = this.coasting ? 0 : driveA - this.speedCps / this.cpsPerAmp;
  }

  /** The speed whose back EMF cancels one amp. */
  private get cpsPerAmp(): number {
    return this.freeSpeedCps / (this.stallCurrentA - this.frictionA);
  }

  private speedAfter(seconds: number, driveA: number): number {
    const pushA = driveA - this.loadA;
    if (this.speedCps === 0 && Math.abs(pushA) <= this.frictionA) return 0;
    const direction = Math.sign(this.speedCps || pushA);
    const steadyCps = (pushA - direction * this.frictionA) * this.cpsPerAmp;
    const elapsed = (seconds * 1000) / this.timeConstantMs;
    const speed = this.coasting
      ? this.speedCps + steadyCps * elapsed
      : steadyCps + (this.speedCps - steadyCps) * Math.exp(-elapsed);
    // Friction can stop the shaft but not turn it round.
    return speed * direction < 0 && Math.abs(pushA) <= this.frictionA ? 0 : speed;
  }
}
