import type { DriveConfig, MotorConfig } from '../../config/types.js';
import type { Motor } from '../unit/motor.js';
import { forwardSign } from '../units.js';
import { DEFAULT_RADIUS_M, type WorldFile } from './file.js';
import { push, radians, type Pose, type Wall } from './geometry.js';

const PATH_STEP_M = 0.005;
const MOST_PATH_POSES = 20_000;
/** A body must get this far from a wall before the next touch counts as another collision. */
const CLEAR_M = 0.002;
/** Further than any robot goes in a step. */
const LOOK_AHEAD_M = 1;

interface Wheel {
  motor: Motor;
  left: boolean;
  /** Negative for a motor that is mounted the other way round. */
  metresPerCount: number;
  lastCounts: number;
}

/** A disc on differential or skid steering. Walls stop it or deflect it, and never turn it. */
export class Body {
  pose: Pose;
  collisions = 0;
  readonly radiusM: number;
  private trail: Pose[];
  private trailStepM = PATH_STEP_M;
  private contact?: Pose;
  private readonly wheels: Wheel[];
  private readonly trackWidthM: number;
  private readonly stalls: boolean;

  constructor(
    robot: WorldFile['robot'] = {},
    drive: DriveConfig,
    motors: [Motor, MotorConfig][],
    private readonly walls: readonly Wall[],
  ) {
    this.pose = { xM: robot.xM ?? 0, yM: robot.yM ?? 0, headingRad: radians(robot.headingDeg ?? 0) };
    this.trail = [this.pose];
    this.radiusM = robot.radiusM ?? DEFAULT_RADIUS_M;
    this.trackWidthM = robot.trackWidthM ?? drive.trackWidthM;
    this.stalls = walls.length > 0 && !robot.wheelsSlip;
    const driven = motors.filter(([, { side }]) => side !== 'none');
    // With no encoder in the config, the gearing is whatever gives the top speed, or else 1 m/s.
    const topSpeedCps = Math.max(...driven.map(([motor]) => motor.freeSpeedCps));
    const countsPerRev =
      drive.countsPerRev ?? (topSpeedCps * Math.PI * drive.wheelDiameterM) / (drive.topSpeedMps ?? 1);
    const metresPerCount = (Math.PI * (robot.wheelDiameterM ?? drive.wheelDiameterM)) / countsPerRev;
    this.wheels = driven.map(([motor, config]) => ({
      motor,
      left: config.side === 'left',
      metresPerCount: forwardSign(config) * metresPerCount,
      lastCounts: motor.positionCounts,
    }));
  }

  /** From the start to the present pose. A long path keeps fewer points. */
  get path(): Pose[] {
    return this.trail.at(-1) === this.pose ? [...this.trail] : [...this.trail, this.pose];
  }

  /** Follows the wheels since the last step, which was `seconds` ago. */
  step(seconds: number): void {
    const leftM = this.meanOf(true, (wheel) => wheel.motor.positionCounts - wheel.lastCounts);
    const rightM = this.meanOf(false, (wheel) => wheel.motor.positionCounts - wheel.lastCounts);
    if (leftM === 0 && rightM === 0) return;
    for (const wheel of this.wheels) wheel.lastCounts = wheel.motor.positionCounts;
    this.move((leftM + rightM) / 2, (rightM - leftM) / this.trackWidthM);
    if (this.stalls) this.holdWheels(seconds);
  }

  /** One side's wheels share a chassis, so it moves by their mean. */
  private meanOf(left: boolean, counts: (wheel: Wheel) => number): number {
    const side = this.wheels.filter((wheel) => wheel.left === left);
    return side.reduce((sumM, wheel) => sumM + counts(wheel) * wheel.metresPerCount, 0) / side.length;
  }

  private move(forwardM: number, turnRad: number): void {
    const { headingRad } = this.pose;
    const directionRad = headingRad + turnRad / 2 + (forwardM < 0 ? Math.PI : 0);
    const { to, touched } = push(this.pose, directionRad, Math.abs(forwardM), this.radiusM, this.walls);
    const pose = (this.pose = { ...to, headingRad: headingRad + turnRad });
    const from = (other: Pose): number => Math.hypot(pose.xM - other.xM, pose.yM - other.yM);
    if (touched && !this.contact) this.collisions++;
    if (touched) this.contact = pose;
    else if (this.contact && from(this.contact) > CLEAR_M) this.contact = undefined;
    if (from(this.trail[this.trail.length - 1]) < this.trailStepM) return;
    if (this.trail.push(pose) < MOST_PATH_POSES) return;
    this.trail = this.trail.filter((_, index) => index % 2 === 0);
    this.trailStepM *= 2;
  }

  /** Lets each wheel turn only as far as the walls allow. One side may advance by as much as the other gives way. */
  private holdWheels(seconds: number): void {
    const { pose, radiusM, walls } = this;
    const [aheadM, behindM] = [0, Math.PI].map(
      (turn) => push(pose, pose.headingRad + turn, LOOK_AHEAD_M, radiusM, walls).usedM,
    );
    for (const { motor, left, metresPerCount } of this.wheels) {
      const otherM = this.meanOf(!left, (wheel) => wheel.motor.speedCps * seconds);
      const ends = [aheadM + 2 * Math.max(0, -otherM), -behindM - 2 * Math.max(0, otherM)].map(
        (metres) => motor.positionCounts + metres / metresPerCount,
      );
      motor.room = { minCounts: Math.min(...ends), maxCounts: Math.max(...ends) };
    }
  }
}
