// The project's own host protocol. Nothing in a line is ever evaluated.
import { abs } from '../builtins.js';
import { DUTY, isAtRest, SPEED } from '../motion.js';
import { findOutput } from '../outputs/index.js';
import { setFlipped } from '../outputs/rc.js';
import { HAS_FLIP, HAS_PACKET, MAX_SPEED_CPS, MOTORS, REQUIRE_CHECKSUM, RIG } from '../settings.js';
import { arm, disarm, drive, output, renew, switchOutput } from '../supervisor.js';
import { driveTwist } from '../twist.js';
import { handleCommon } from './common.js';
import { stale } from './inbox.js';
import { parseNumbers } from './numbers.js';
import { checksum } from './outbox.js';
import { passThrough } from './pass-through.js';
import { conclude, signReply } from './reply.js';
import { setTelemetry } from './telemetry.js';

const BAD = 'bad-argument';
/** In m/s and rad/s: far beyond any robot, and far from overflow. */
const MAX_TWIST = 1000;

function driveMotors(name: string, values: number[]): string | undefined {
  const count = values.length;
  if (name === 'twist' ? count !== 2 : !count || count % 2 || count > MOTORS) return BAD;
  for (let index = 0; index < count; index++) {
    const max = name === 'duty' ? 1 : name === 'speed' ? MAX_SPEED_CPS[index] : MAX_TWIST;
    if (abs(values[index]) > max) return 'out-of-range';
  }
  if (stale) return 'stale';
  return name === 'twist' ? driveTwist(values[0], values[1]) : drive(name === 'duty' ? DUTY : SPEED, values);
}

function flip(values: number[]): string | undefined {
  if (!HAS_FLIP || output.name !== 'rc') return 'unsupported';
  if (values.length !== 1 || (values[0] !== 0 && values[0] !== 1)) return BAD;
  // Flipping reverses the motors at once, with no ramp.
  if (!isAtRest()) return 'moving';
  setFlipped(values[0] === 1);
}

function isVariant(name: string, variant: string): boolean {
  if (name === 'packet') return /^1[23]\d$/.test(variant) && +variant >> 3 === 16;
  return name === 'serial' ? variant === 'plain' || variant === 'select' : variant === 'mixed' || variant === 'unmixed';
}

function switchMode(words: string[]): void {
  const next = findOutput(words[0]);
  if (words.length !== 1 && !(RIG && words.length === 2 && isVariant(words[0], words[1]))) conclude(BAD);
  else if (next) switchOutput(next, words[1], conclude);
  else conclude('unknown-mode');
}

function handleWords(name: string, words: string[]): void {
  if (name === 'mode') return switchMode(words);
  const values = parseNumbers(words);
  if (name === 'duty' || name === 'speed' || name === 'twist') conclude(values ? driveMotors(name, values) : BAD);
  else if (name === 'telemetry') conclude(values && values.length === 1 ? setTelemetry(values[0]) : BAD);
  else if (name === 'flip') conclude(values ? flip(values) : BAD);
  else if (name === 'packet') {
    if (!HAS_PACKET || !output.measure) conclude('no-feedback');
    else if (values && values.length > 1) passThrough(values);
    else conclude(BAD);
  } else if (words.length) conclude('unknown');
  else if (name === 'arm') arm(conclude);
  else if (name === 'disarm') disarm(conclude);
  else if (name === 'renew') conclude(stale ? 'stale' : renew());
  else if (RIG && name === 'hang') for (;;);
  else if (!handleCommon(name)) conclude('unknown');
}

/** `line` is null if it was too long. */
export function handleLine(line: string | null): void {
  if (line === null) return conclude('too-long');
  const star = line.indexOf('*');
  if (star >= 0) {
    const given = line.substr(star + 1).toLowerCase();
    line = line.substr(0, star);
    signReply();
    if (given !== checksum(line)) return conclude('checksum');
  } else if (REQUIRE_CHECKSUM && line !== 'estop' && line !== 'console') return conclude('checksum');
  let words = line.split(' ');
  if (words.indexOf('') >= 0) words = words.filter((word) => word !== '');
  handleWords(words.shift() as string, words);
}
