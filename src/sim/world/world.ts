import { BridgeError } from '../../errors.js';
import { framed } from '../framing.js';
import type { Simulation } from '../simulation.js';
import { TICK_HZ } from '../unit/numbers.js';
import { Body } from './body.js';
import type { TimelineEntry, Value, WorldFile } from './file.js';
import { wallsOf, type Pose, type Wall } from './geometry.js';
import { wireParts, type WiredPart } from './parts.js';
import { rangesOf, refusal, type Ranges } from './values.js';

/** The floor under the robot, and the switches and sensors on its pins. It moves in step with the units. */
export class World {
  readonly walls: readonly Wall[];
  private readonly body?: Body;
  private readonly parts: Map<string, WiredPart>;
  private readonly ranges: Ranges;
  /** What a test or the timeline has put in place of what a part senses. */
  private readonly held = new Map<string, () => Value>();
  private readonly shown = new Map<string, Value>();

  constructor(
    file: WorldFile,
    private readonly simulation: Simulation,
  ) {
    const { config, clock, units } = simulation;
    const motors = units.flatMap((unit) => unit.motors);
    this.walls = wallsOf(file);
    this.body =
      config.drive &&
      new Body(
        file.robot,
        config.drive,
        motors.map((motor, index) => [motor, config.motors[index]]),
        this.walls,
      );
    this.parts = wireParts(file, simulation, this.body, this.walls);
    this.ranges = rangesOf(file, config);
    this.showParts();
    clock.every(1e6 / TICK_HZ, () => {
      this.body?.step(1 / TICK_HZ);
      this.showParts();
    });
    for (const entry of file.timeline ?? []) clock.schedule(entry.atMs * 1000, () => this.play(entry));
  }

  /** The true pose. A robot without `drive` in its config has none. */
  get pose(): Pose | undefined {
    return this.body && { ...this.body.pose };
  }

  get path(): Pose[] {
    return this.body?.path ?? [];
  }

  get radiusM(): number {
    return this.body?.radiusM ?? 0;
  }

  /** How many times the body itself has met a wall. A bumper is pressed before that. */
  get collisions(): number {
    return this.body?.collisions ?? 0;
  }

  get names(): string[] {
    return [...this.parts.keys()];
  }

  get(name: string): Value {
    this.demand(name, null);
    return this.shown.get(name) as Value;
  }

  /** Holds a part at a value, reached over `overMs` if it is a number. `null` hands the part back to the world. */
  set(name: string, value: Value | null, overMs = 0): void {
    this.demand(name, value);
    const { simulation } = this;
    const [from, startMs] = [Number(this.shown.get(name)), simulation.nowMs];
    if (value === null) this.held.delete(name);
    else if (typeof value === 'boolean' || !(overMs > 0)) this.held.set(name, () => value);
    else this.held.set(name, () => value + (from - value) * Math.max(0, 1 - (simulation.nowMs - startMs) / overMs));
    this.showParts();
  }

  private demand(name: string, value: unknown): void {
    const refused = refusal(this.ranges, name, value);
    if (refused) throw new BridgeError('sim-world', refused.cause, refused.remedy);
  }

  private showParts(): void {
    for (const [name, part] of this.parts) {
      const value = (this.held.get(name) ?? part.sense)();
      if (value === this.shown.get(name)) continue;
      this.shown.set(name, value);
      part.show(value);
    }
  }

  private play({ set, to = null, overMs, send }: TimelineEntry): void {
    if (set !== undefined) this.set(set, to, overMs);
    if (send !== undefined) this.simulation.host.write(`${framed(this.simulation.config, send)}\n`);
  }
}
