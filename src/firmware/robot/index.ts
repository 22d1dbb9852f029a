// `roboclaw-bridge/robot`. A namespace, so that a bundle holds only the members that its program names.
export * as robot from './api.js';
export type { RobotError } from './errors.js';
export type { HomeOptions } from './homing.js';
export type { DriveOptions, MotorOptions } from './moves.js';
export type { Leg } from './queue.js';
export type { Pose, Velocity } from './readings.js';
export type { Task } from './task.js';
