import { programRunning } from '../robot/hooks.js';
import { HAS_PROGRAM } from '../settings.js';
import { stale } from './inbox.js';

/**
 * While a program runs, the host can stop the motors but not drive them.
 * @inline
 */
export function programHasControl(): boolean {
  return HAS_PROGRAM && programRunning;
}

/**
 * Why the line in hand may not move anything, apart from the supervisor's own reasons.
 * @inline
 */
export function motionRefusal(): string | undefined {
  return programHasControl() ? 'program-running' : stale ? 'stale' : undefined;
}
