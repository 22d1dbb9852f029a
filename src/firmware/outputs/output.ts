import type { Kind } from '../motion.js';

/** Gets an error code, or nothing on success. */
export type Done = (error?: string) => void;

/** One way of signalling a RoboClaw. It knows its signal and its safe state; the supervisor decides the rest. */
export interface Output {
  name: string;
  /** Takes the pins and signals stop. Only the test rig names a variant. */
  start(variant?: string): void;
  /** Called each tick, after the ramp. */
  tick(): void;
  /** Signals stop now, ahead of anything waiting. The motor commands are already zero. */
  stop(): void;
  /** Sends, blocking, any part of a stop that was left to timers. */
  flush?(): void;
  /** Lets go of the pins. */
  release(): void;
  /** Calls back when the unit can be driven. The stop line is low. */
  prepare(done: Done): void;
  /** Calls back when the unit has seen the stop line go high. */
  confirm?(done: Done): void;
  /** Only with feedback: what each motor is doing now, as a duty or a speed. */
  measure?(kind: Kind): number[];
  /** Only with feedback: ramps down moves that the units run by themselves. */
  windDown?(): void;
}
