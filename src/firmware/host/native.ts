// The project's own host protocol. Nothing in a line is ever evaluated.
import { abs } from '../builtins.js';
import { DUTY, isAtRest, SPEED } from '../motion.js';
import { findOutput } from '../outputs/index.js';
import { setFlipped } from '../outputs/rc.js';
import { stopProgram } from '../robot/hooks.js';
import { HAS_FLIP, HAS_PACKET, MAX_SPEED_CPS, MOTORS, REQUIRE_CHECKSUM, RIG } from '../settings.js';
import { arm, disarm, drive, output, renew, switchOutput } from '../supervisor.js';
import { driveTwist } from '../twist.js';
import { handleCommon } from './common.js';
import { motionRefusal, programHasControl } from './control.js';
import { stale } from './inbox.js';
import { parseNumbers, splitWords } from './numbers.js';
import { checksum } from './outbox.js';
import { passThrough } from './pass-through.js';
import { driveFromPlainLine } from './plain-line.js';
import { conclude, continueWith, signReply } from './reply.js';
import { setTelemetry } from './telemetry.js';

const BAD = 'bad-argument';
/** In m/s and rad/s: far beyond any robot, and far from overflow. */
const MAX_TWIST = 1000;

/** @warm */
function motionError(values: number[], name: string): string | undefined {
  const count = values.length;
  if (name === 'twist' ? count !== 2 : !count || count % 2 || count > MOTORS) return BAD;
  for (let index = 0; index < count; index++) {
    const max = name === 'duty' ? 1 : name === 'speed' ? MAX_SPEED_CPS[index] : MAX_TWIST;
    if (abs(values[index]) > max) return 'out-of-range';
  }
}

/** @warm */
function driveMotors(values: number[], name: string): void {
  conclude(
    motionRefusal() ||
      (name === 'twist' ? driveTwist(values[0], values[1]) : drive(name === 'duty' ? DUTY : SPEED, values)),
  );
}

/** @warm */
function takeMotion(values: number[], name: string): void {
  const error = motionError(values, name);
  if (error) conclude(error);
  else continueWith(() => driveMotors(values, name));
}

function flip(values: number[]): string | undefined {
  if (!HAS_FLIP || output.name !== 'rc') return 'unsupported';
  if (values.length !== 1 || (values[0] !== 0 && values[0] !== 1)) return BAD;
  if (programHasControl()) return 'program-running';
  // Flipping reverses the motors at once, with no ramp.
  if (!isAtRest()) return 'moving';
  setFlipped(values[0] === 1);
}

function isVariant(name: string, variant: string): boolean {
  if (name === 'packet') return /^1[23]\d$/.test(variant) && +variant >> 3 === 16;
  if (variant === 'floating') return name === 'analog';
  return name === 'serial' ? variant === 'plain' || variant === 'select' : variant === 'mixed' || variant === 'unmixed';
}

function switchMode(words: string[]): void {
  const next = findOutput(words[0]);
  if (words.length !== 1 && !(RIG && words.length === 2 && isVariant(words[0], words[1]))) conclude(BAD);
  else if (next) switchOutput(next, words[1], conclude);
  else conclude('unknown-mode');
}

function tryPassThrough(values: number[]): void {
  if (!HAS_PACKET || !output.measure) conclude('no-feedback');
  else if (values.length > 1) passThrough(values);
  else conclude(BAD);
}

const withNumbers: Record<string, (values: number[], name: string) => void> = {
  duty: takeMotion,
  speed: takeMotion,
  twist: takeMotion,
  packet: tryPassThrough,
  telemetry: (values) => conclude(values.length === 1 ? setTelemetry(values[0]) : BAD),
  flip: (values) => conclude(flip(values)),
};

/** @warm */
function handleBare(name: string): void {
  if (name === 'renew') return conclude(motionRefusal() || renew());
  if (name === 'arm') return arm(conclude);
  if (name === 'disarm') return programHasControl() ? stopProgram(conclude) : disarm(conclude);
  // The bundler would drop an empty loop.
  if (RIG && name === 'hang') for (;;) E.getErrorFlags();
  if (!handleCommon(name)) conclude('unknown');
}

/** @warm */
function dispatch(line: string): void {
  const words = splitWords(line);
  const name = words.shift() as string;
  if (name === 'mode') return switchMode(words);
  // eslint-disable-next-line no-prototype-builtins -- the object is ours, and the long form costs three more lookups
  if (!withNumbers.hasOwnProperty(name))
    return words.length ? conclude('unknown') : continueWith(() => handleBare(name));
  // Under a backlog, reading numbers that cannot be used would only add to it.
  if (stale && withNumbers[name] === takeMotion) return conclude(motionRefusal());
  parseNumbers(words, (values) => (values ? withNumbers[name](values, name) : conclude(BAD)));
}

/** @warm */
function dispatchChecked(line: string): void {
  if (stale || !driveFromPlainLine(line + '\n')) continueWith(() => dispatch(line));
}

/**
 * `line` is null if it was too long.
 * @warm
 */
export function handleLine(line: string | null): void {
  if (line === null) return conclude('too-long');
  const star = line.indexOf('*');
  if (star < 0)
    return REQUIRE_CHECKSUM && line !== 'estop' && line !== 'console' ? conclude('checksum') : dispatch(line);
  const text = line.substr(0, star);
  signReply();
  if (line.substr(star + 1).toLowerCase() === checksum(text)) continueWith(() => dispatchChecked(text));
  else conclude('checksum');
}
