// Seeks a switch, creeps off it, and sets the unit's counter by the place where it let go.
import { SETS_COUNTS } from '../../protocol/flags.js';
import { abs } from '../builtins.js';
import { tickS } from '../clock.js';
import { units } from '../packet/units.js';
import {
  HAS_SOFT_LIMITS,
  IS_LIMITED,
  MAX_COUNTS,
  MIN_COUNTS,
  MOTOR_SIGN,
  REACTION_S,
  SPEED_RAMP_CPS2,
} from '../settings.js';
import { liftSoftLimits } from '../soft-limits.js';
import { haltMotors, releaseMotors, startMove } from './commands.js';
import { checkRange, positive, robotError } from './errors.js';
import { countsOf, motorIndex } from './motors.js';
import { MAX_TRAVEL_COUNTS } from './moves.js';
import { followProfile, createProfile, TOLERANCE_COUNTS, type Profile } from './profile.js';
import { bytesOf, request } from './requests.js';
import { ignore, type Job } from './run.js';
import { rejectTask, resolveTask, type Pending, type Task } from './task.js';

const SET_M1_ENCODER = 22;
const CREEP_SHARE = 0.125;
/** The default search, as a share of the travel between the soft limits. */
const SEARCH_SHARE = 1.25;
/** A switch that is still pressed after this share of the search has stuck. */
const RELEASE_SHARE = 0.1;

export interface HomeOptions {
  /** Whether the switch is pressed. Looked at in each tick. */
  pressed: () => unknown;
  /** The speed of the search. Its sign says which way the switch lies. */
  speedCps: number;
  /** The count to give the place where the switch lets go. 0 by default. */
  atCounts?: number;
  /** How far to search. By default a quarter more than lies between the soft limits; required without them. */
  withinCounts?: number;
}

interface Homing extends Pending, Required<HomeOptions> {
  index: number;
  profile: Profile;
  edgeCounts: number;
  settledS: number;
}

/** `distanceCounts` is positive towards the switch. */
function head(homing: Homing, distanceCounts: number, speedShare: number): void {
  const goals: number[] = [];
  goals[homing.index] = countsOf(homing.index) + (homing.speedCps < 0 ? -distanceCounts : distanceCounts);
  const topCps = abs(homing.speedCps) * speedShare;
  homing.profile = createProfile(goals, topCps, SPEED_RAMP_CPS2[homing.index], TOLERANCE_COUNTS);
}

function giveUp(homing: Homing, why: string): void {
  rejectTask(homing, robotError('home-not-found', 'the switch of motor ' + (homing.index + 1) + why));
}

function awaitNewCounts(homing: Homing): void {
  if (!units[homing.index >> 1].adoptUntilS) resolveTask(homing, undefined);
}

function setCounter(homing: Homing): void {
  if (tickS < homing.settledS) return;
  const { index } = homing;
  const position = Math.round(homing.atCounts + countsOf(index) - homing.edgeCounts);
  homing.step = ignore;
  request(
    homing,
    units[index >> 1],
    [SET_M1_ENCODER + (index & 1), SETS_COUNTS],
    bytesOf([position * MOTOR_SIGN[index]]),
    () => (homing.step = awaitNewCounts),
  );
}

function creepOff(homing: Homing): void {
  if (homing.pressed()) {
    if (followProfile(homing.profile)) giveUp(homing, ' stays pressed');
    return;
  }
  homing.edgeCounts = countsOf(homing.index);
  // Counts that pass while the counter is being set would be lost.
  homing.settledS = tickS + homing.profile.cps / SPEED_RAMP_CPS2[homing.index] + 2 * REACTION_S;
  haltMotors(homing.motors!);
  homing.step = setCounter;
}

function seek(homing: Homing): void {
  if (homing.pressed()) {
    head(homing, -RELEASE_SHARE * homing.withinCounts, CREEP_SHARE);
    homing.step = creepOff;
    haltMotors(homing.motors!);
  } else if (followProfile(homing.profile)) giveUp(homing, ' was not reached');
}

function release(job: Job): void {
  if (HAS_SOFT_LIMITS) liftSoftLimits((job as Homing).index, false);
  releaseMotors(job);
}

/**
 * Finds a motor's switch and sets its count, in the unit too. Its soft limits are lifted meanwhile. Rejects with
 * `home-not-found` if the switch is not reached or does not let go.
 */
export function home(motor: number, options: HomeOptions): Task {
  const index = motorIndex(motor);
  const travel = IS_LIMITED[index] ? SEARCH_SHARE * (MAX_COUNTS[index] - MIN_COUNTS[index]) : undefined;
  positive(abs(options.speedCps), 0, 'speedCps');
  const homing = {
    step: seek,
    pressed: options.pressed,
    speedCps: options.speedCps,
    atCounts: checkRange(options.atCounts ?? 0, -MAX_TRAVEL_COUNTS, MAX_TRAVEL_COUNTS, 'atCounts'),
    withinCounts: checkRange(options.withinCounts ?? travel!, 1, MAX_TRAVEL_COUNTS, 'withinCounts'),
    index,
    motors: 1 << index,
    release,
  } as Homing;
  head(homing, homing.withinCounts, 1);
  const task = startMove<void>(homing);
  if (HAS_SOFT_LIMITS && !homing.ended) liftSoftLimits(index, true);
  return task;
}
