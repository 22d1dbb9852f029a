import { clamp, FULL_DUTY } from './numbers.js';
import type { MotorSettings } from './settings.js';

// The vendor publishes no control law. These scales are chosen so that the factory velocity gains, and the position
// gains that the manual starts from, behave on the default motor as the manual describes.
const INTEGRAL_PER_TICK = 0.25;
const POSITION_FULL_SCALE = 8 * FULL_DUTY;
const RELAX_AFTER_TICKS = 30;
const RELAX_BELOW_DUTY = 0.03;

/** A PID on the speed error as a share of QPPS. It gives a duty from -1 to 1. */
export class VelocityLoop {
  private integral = 0;
  private lastError = 0;
  private stillTicks = 0;

  /** Takes over from `duty` without a jolt. */
  reset(duty: number): void {
    this.integral = duty;
    this.lastError = 0;
    this.stillTicks = 0;
  }

  step(gains: MotorSettings['velocity'], targetCps: number, measuredCps: number): number {
    if (gains.qpps === 0) return 0;
    const error = (clamp(targetCps, -gains.qpps, gains.qpps) - measuredCps) / gains.qpps / 65536;
    this.integral = gains.i === 0 ? 0 : clamp(this.integral + gains.i * error * INTEGRAL_PER_TICK, -1, 1);
    this.stillTicks = targetCps === 0 && measuredCps === 0 ? this.stillTicks + 1 : 0;
    // At rest, let go of a remainder that only leans on friction.
    if (this.stillTicks > RELAX_AFTER_TICKS && Math.abs(this.integral) < RELAX_BELOW_DUTY) this.integral = 0;
    const duty = gains.p * error + this.integral + gains.d * (error - this.lastError);
    this.lastError = error;
    return clamp(duty, -1, 1);
  }
}

/** A PID on the position error in counts. It gives a duty, not yet limited. */
export class PositionLoop {
  private sum = 0;
  private lastError = 0;

  reset(): void {
    this.sum = 0;
    this.lastError = 0;
  }

  step(gains: MotorSettings['position'], errorCounts: number): number {
    this.sum = clamp(this.sum + errorCounts, -gains.maxI, gains.maxI);
    const output = gains.p * errorCounts + gains.i * this.sum + gains.d * (errorCounts - this.lastError);
    this.lastError = errorCounts;
    return output / 1024 / POSITION_FULL_SCALE;
  }
}

/** What a position error adds to the velocity loop's target, scaled to clear it at much the same rate for any P. */
export function cascadeCps(gains: MotorSettings['position'], errorCounts: number): number {
  const p = gains.p / 1024;
  return errorCounts * Math.min(p, 6 + p / 100);
}
