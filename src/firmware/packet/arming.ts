// Arming proves the stop line: each unit must report an e-stop while it is low, and none once it is high.
import { later, now } from '../builtins.js';
import type { Done } from '../outputs/output.js';
import { HAS_STOP_LINE, NEEDS_ROUTINE, POLLS, REPLY_TIMEOUT_S, TIMER_MS, UNITS } from '../settings.js';
import { STATUS_ESTOP, READ_STATUS, statusBytes, statusFault, widenStatus } from './polls.js';
import { transportFor } from './requests.js';
import { units, type Unit } from './units.js';

/** A unit may need a moment to notice its stop input. */
const LOOKS = 3;

type OnStatus = (error: string | undefined, status: number) => void;

function requestStatus(unit: Unit, done: OnStatus): void {
  transportFor(unit, 0).request(READ_STATUS, [], statusBytes(unit), true, (error, data) => {
    const word = data.reduce((sum, byte) => (sum << 8) | byte, 0);
    done(error, data.length === 2 ? widenStatus(word) : word);
  });
}

/** A request would cost a fast loop some ticks, and its polls come round as soon. */
function awaitStatus(unit: Unit, done: OnStatus): void {
  const freshS = now() + REPLY_TIMEOUT_S;
  later(
    () => done(unit.statusS > freshS ? undefined : 'no-reply', unit.status),
    REPLY_TIMEOUT_S * 1000 + (POLLS.length + 2) * TIMER_MS,
  );
}

export function checkUnits(lineHigh: boolean, done: Done, index?: number, looks?: number): void {
  if (index === UNITS) return done();
  const unit = units[index || 0];
  (NEEDS_ROUTINE ? awaitStatus : requestStatus)(unit, (error, status) => {
    const stopped = (status & STATUS_ESTOP) !== 0;
    let problem = error || statusFault(status);
    if ((NEEDS_ROUTINE && error) || (!problem && stopped === lineHigh)) {
      if ((looks || 1) < LOOKS) return checkUnits(lineHigh, done, index, (looks || 1) + 1);
      problem = error || (lineHigh ? 'unit-estop-latched' : 'stop-line-open');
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
