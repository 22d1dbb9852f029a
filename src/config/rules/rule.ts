import type { BoardProfile } from '../../../board/types.js';
import type { ConfigFile } from '../file.js';
import type { Finding } from '../problems.js';
import type { RobotConfig } from '../types.js';

/** Judges what the schema cannot. The config may lack values that the schema refused, so a rule must never throw. */
export type Rule = (config: RobotConfig, board: BoardProfile, file: ConfigFile) => Finding[];

/** `key` is dotted: `motors.0.limit`. */
export function error(key: string, cause: string, remedy: string): Finding {
  return { path: key.split('.').map((step) => (/^\d+$/.test(step) ? Number(step) : step)), cause, remedy };
}

export function warning(key: string, cause: string, remedy: string): Finding {
  return { ...error(key, cause, remedy), warning: true };
}
