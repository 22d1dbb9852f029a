// Turns a sweep into checks. It touches no port.
import type { Mode, RobotConfig } from '../../config/types.js';
import type { Settings } from '../unit/settings.js';
import { largest } from './bench.js';
import { finding, percent, skipped, verdict } from './findings.js';
import type { RigMode } from './modes.js';
import type { Check, Finding, Pair, SweepPoint } from './types.js';

/** In duty. Standard serial has steps of 1.6 %, and a pin's own resistance can cost analog 13 % at the ends. */
const TOLERANCES: Record<Mode, { ends: number; linearity: number; crossTalk: number }> = {
  rc: { ends: 0.05, linearity: 0.03, crossTalk: 0.04 },
  analog: { ends: 0.15, linearity: 0.03, crossTalk: 0.04 },
  serial: { ends: 0.02, linearity: 0.02, crossTalk: 0.005 },
  packet: { ends: 0.005, linearity: 0.005, crossTalk: 0.005 },
};
/** A duty no larger than this is no drive at all. */
export const STILL_DUTY = 0.005;
const DEADBAND_MARGIN = 0.015;
const FACTORY_DEADBAND = 0.025;
const FACTORY_SPEED_CPS = 44_000;

const nameOf = (motor: number): string => `M${motor + 1}`;
const own = ({ duties, motor }: SweepPoint): number => duties[motor];
const other = ({ duties, motor }: SweepPoint): number => duties[1 - motor];
const follows = (duty: number, command: number): boolean => duty / command > 0.25;

function atMost(name: string, value: number, limit: number, problem: Finding, words: string = ''): Check {
  const figures = { measured: percent(value) + words, expected: `at most ${percent(limit)}`, value, limit };
  return verdict(name, value > limit && problem, figures);
}

export function judgeNeutral(readings: Pair[]): Check {
  const problem = finding('off-centre', 'A motor is driven while the command is zero.');
  return atMost('neutral', largest(readings.flat()), STILL_DUTY, problem);
}

function endsOf(points: SweepPoint[]): SweepPoint[] {
  return points.filter(({ speedsCps }) => speedsCps);
}

function wrongDirection(ends: SweepPoint[]): Finding | undefined {
  const wrong = ends.filter((point) => !follows(own(point), point.command));
  if (!wrong.length) return undefined;
  if (wrong.length === ends.length && ends.every((point) => follows(other(point), point.command))) {
    return finding('swapped', 'S1 and S2 are swapped: each command drives the other motor.');
  }
  const names = [...new Set(wrong.map(({ motor }) => nameOf(motor)))].join(' and ');
  if (wrong.every((point) => follows(-own(point), point.command))) {
    return finding('reversed', `The unit drives ${names} against the command.`);
  }
  return finding('no-signal', `Commands for ${names} do not reach the unit.`);
}

export function judgeDirection(points: SweepPoint[]): Check {
  const ends = endsOf(points);
  const problem = wrongDirection(ends);
  const seen = ends.map((point) => `${nameOf(point.motor)} ${percent(own(point))} for ${percent(point.command)}`);
  return verdict('direction', problem, { measured: problem ? seen.join(', ') : 'both motors, both ways' });
}

/** The widest that the unit's own deadband should look. A mixing unit sees half of one motor's command on each input. */
function allowedDeadband({ output, mixed }: RigMode, { deadband, inputShaping }: Settings): number {
  if (output === 'serial' || output === 'packet') return DEADBAND_MARGIN;
  const shaped = Object.entries(inputShaping ?? {}).flatMap(([key, value]) =>
    key.endsWith('Deadband') ? [value] : [],
  );
  const shares = [...Object.values(deadband ?? {}), ...shaped] as number[];
  return ((shares.length ? largest(shares) : FACTORY_DEADBAND) + DEADBAND_MARGIN) * (mixed ? 2 : 1);
}

function judgeDeadband(points: SweepPoint[], allowed: number): Check {
  const dead = largest(points.filter((point) => Math.abs(own(point)) <= STILL_DUTY).map(({ command }) => command));
  const live = Math.min(...points.map(({ command }) => Math.abs(command)).filter((size) => size > dead));
  const problem = finding('deadband', "Small commands are lost beyond the unit's own deadband.");
  const measured = dead ? `${percent(dead)} to ${percent(live)}` : `under ${percent(live)}`;
  return { ...atMost('deadband', dead, allowed, problem), measured };
}

/** The furthest that a reading lies from the least-squares line. */
function worstResidual(points: SweepPoint[]): number {
  const mean = (of: (point: SweepPoint) => number): number =>
    points.reduce((sum, each) => sum + of(each), 0) / points.length;
  const [meanX, meanY] = [mean(({ command }) => command), mean(own)];
  const slope = mean((point) => (point.command - meanX) * own(point)) / mean(({ command }) => (command - meanX) ** 2);
  return largest(points.map((point) => own(point) - meanY - slope * (point.command - meanX)));
}

function judgeLinearity(points: SweepPoint[], deadband: number, limit: number): Check {
  const lines = [0, 1].map((motor) =>
    points.filter((each) => each.motor === motor && Math.abs(each.command) > deadband),
  );
  if (lines.some((line) => line.length < 4)) return skipped('linearity', 'Too few points lie beyond the deadband.');
  const problem = finding('off-scale', 'The duty is not in proportion to the command.');
  return atMost('linearity', largest(lines.map(worstResidual)), limit, problem, ' off a straight line');
}

function needsEncoder({ drive, motors }: RobotConfig, motor: number): boolean {
  const { velocityPid, positionPid, maxSpeedCps, side } = motors[motor];
  return Boolean(
    velocityPid || positionPid || maxSpeedCps !== FACTORY_SPEED_CPS || (drive?.countsPerRev && side !== 'none'),
  );
}

function judgeEncoder(points: SweepPoint[], motor: number, config: RobotConfig): Check {
  const name = `${nameOf(motor)} encoder`;
  const ends = endsOf(points).filter((point) => point.motor === motor);
  const [speeds, others] = [motor, 1 - motor].map((side) => ends.map(({ speedsCps }) => speedsCps![side]));
  const measured = `${speeds.join(' and ')} counts/s`;
  // The other motor may still be running down, but not first one way and then the other.
  if (others[0] * others[1] < 0 && largest(others) > 2 * largest(speeds)) {
    return verdict(name, finding('encoders-crossed', "Each encoder is plugged into the other motor's input."), {
      measured,
    });
  }
  if (speeds.includes(0)) {
    if (!largest(speeds) && !needsEncoder(config, motor))
      return skipped(name, 'It gives no counts, and the config needs none.');
    return verdict(name, finding('encoder-dead', `The ${name} does not count.`), { measured });
  }
  const [forward, reverse] = speeds;
  const reversed = finding(
    'encoder-reversed',
    `The ${name} is reversed: it counts down while the motor is driven forward.`,
  );
  const oneWay = finding('encoder-dead', `The ${name} counts the same way in both directions.`);
  const problem = forward * reverse > 0 ? oneWay : forward < 0 && reversed;
  return verdict(name, problem, { measured, expected: 'up, then down' });
}

/** For a sweep whose direction is right. */
export function judgeSweep(points: SweepPoint[], mode: RigMode, settings: Settings): Check[] {
  const tolerance = TOLERANCES[mode.output];
  const deadband = allowedDeadband(mode, settings);
  const endError = largest(endsOf(points).map((point) => own(point) - point.command));
  const offScale = finding('off-scale', 'The duty at the ends of the sweep is not what was commanded.');
  const leak = finding('cross-talk', "One motor's command also drives the other.");
  return [
    judgeDeadband(points, deadband),
    judgeLinearity(points, deadband, tolerance.linearity),
    atMost('end points', endError, tolerance.ends, offScale, ' off the command'),
    atMost('cross-talk', largest(points.map(other)), tolerance.crossTalk, leak),
    judgeEncoder(points, 0, mode.config),
    judgeEncoder(points, 1, mode.config),
  ];
}
