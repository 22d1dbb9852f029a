// Arming proves the stop line: each unit must report an e-stop while it is low, and none once it is high.
import type { Done } from '../outputs/output.js';
import { HAS_STOP_LINE, UNITS } from '../settings.js';
import { STATUS_ESTOP, READ_STATUS, statusBytes, statusFault, widenStatus } from './polls.js';
import { transportFor } from './requests.js';
import { units } from './units.js';

/** A unit may need a moment to notice its stop input. */
const LOOKS = 3;

export function checkUnits(lineHigh: boolean, done: Done, index?: number, looks?: number): void {
  if (index === UNITS) return done();
  const unit = units[index || 0];
  transportFor(unit, 0).request(READ_STATUS, [], statusBytes(unit), true, (error, data) => {
    const word = data.reduce((sum, byte) => (sum << 8) | byte, 0);
    const status = data.length === 2 ? widenStatus(word) : word;
    const stopped = (status & STATUS_ESTOP) !== 0;
    let problem = error || statusFault(status);
    if (!problem && stopped === lineHigh) {
      if ((looks || 1) < LOOKS) return checkUnits(lineHigh, done, index, (looks || 1) + 1);
      problem = lineHigh ? 'unit-estop-latched' : 'stop-line-open';
    }
    unit.problem = problem;
    if (problem) done(problem);
    else checkUnits(lineHigh, done, (index || 0) + 1);
  });
}

export function checkStopped(done: Done): void {
  if (HAS_STOP_LINE) checkUnits(false, done);
  else done();
}
