// The short way for what a host sends all day: one whole motion line, for every motor, arriving by itself.
// Anything else, and anything refused, takes the long way, which gives the same result or names the error.
import { abs, toInteger } from '../builtins.js';
import { HAS_ANALOG, HAS_PACKET, HAS_RC, HAS_SERIAL, HAS_TWIST, MAX_SPEED_CPS, MOTORS } from '../settings.js';
import { accepting, output, redrive, renew } from '../supervisor.js';
import { driveTwist } from '../twist.js';
import { programHasControl } from './control.js';
import { MAX_LINE_CHARACTERS } from './inbox.js';
import { acknowledge } from './reply.js';

const SEVERAL_OUTPUTS = HAS_RC || HAS_ANALOG || HAS_SERIAL;
/** Espruino's patterns capture at most nine groups. */
const CAPTURES = MOTORS <= 8;
const DECIMAL = CAPTURES ? ' (-*\\d[.\\d]*)' : ' -*\\d[.\\d]*';
const DUTY_LINE: RegExp = new RegExp('^duty' + DECIMAL.repeat(MOTORS) + '[\r\n]+$');
const SPEED_LINE: RegExp = new RegExp('^speed' + DECIMAL.repeat(MOTORS) + '[\r\n]+$');
const TWIST_LINE = /^twist (-*\d[.\d]*) (-*\d[.\d]*)[\r\n]+$/;
/** Espruino throws on a number that is longer. */
const MAX_CHARACTERS = 62;
/** An ordinary line can be longer than that, so each word is measured. */
const LONG_LINES = MOTORS > 6;
/** Espruino reads "010" as octal, which differs from decimal only from here on. */
const OCTAL_FROM = 8;

const toDecimal: (text: string) => number = parseFloat;
const values: Float64Array = new Float64Array(MOTORS);

/**
 * Writing the numbers out again proves the line in less time than a pattern would.
 * @hot
 */
function takeSpeeds(line: string): boolean {
  const words = line.split(' ');
  for (let motor = 0; motor < MOTORS; motor++) values[motor] = toInteger(words[motor + 1]);
  let text = 'speed ' + values[0] + ' ' + values[1];
  let inRange = abs(values[0]) <= MAX_SPEED_CPS[0] && abs(values[1]) <= MAX_SPEED_CPS[1];
  for (let motor = 0; motor < MOTORS; motor++) {
    if (motor > 1) {
      text += ' ' + values[motor];
      inRange = inRange && abs(values[motor]) <= MAX_SPEED_CPS[motor];
    }
  }
  if (!inRange || (line !== text + '\n' && line !== text + '\r\n')) return false;
  redrive(values, true);
  acknowledge();
  return true;
}

/**
 * `+` reads "010" as octal and `parseFloat` reads "1.2.3" as 1.2, so they must agree.
 * @warm
 */
function takeFractionalSpeeds(line: string): boolean {
  const words = CAPTURES && !line[MAX_CHARACTERS] && SPEED_LINE.exec(line);
  if (!words) return false;
  for (let motor = 0; motor < MOTORS; motor++) {
    values[motor] = +words[motor + 1];
    if (values[motor] !== toDecimal(words[motor + 1]) || abs(values[motor]) > MAX_SPEED_CPS[motor]) return false;
  }
  redrive(values, true);
  acknowledge();
  return true;
}

/** @hot */
function takeDuties(line: string): boolean {
  let words: string[] | null = line[LONG_LINES ? MAX_LINE_CHARACTERS : MAX_CHARACTERS] ? null : DUTY_LINE.exec(line);
  if (!words) return false;
  if (!CAPTURES) words = line.trim().split(' ');
  for (let motor = 0; motor < MOTORS; motor++) {
    if (LONG_LINES && words[motor + 1][MAX_CHARACTERS]) return false;
    // A square costs less than a call of `abs`.
    if (!((values[motor] = +words[motor + 1]) * values[motor] <= 1)) return false;
  }
  redrive(values, false);
  acknowledge();
  return true;
}

/** @warm */
function takeTwist(line: string): boolean {
  const words = !line[MAX_CHARACTERS] && TWIST_LINE.exec(line);
  if (!words) return false;
  const speedMps = +words[1];
  const turnRadPerS = +words[2];
  const taken = abs(speedMps) < OCTAL_FROM && abs(turnRadPerS) < OCTAL_FROM && !driveTwist(speedMps, turnRadPerS);
  if (taken) acknowledge();
  return taken;
}

function takeRenewal(line: string): boolean {
  const taken = (line === 'renew\n' || line === 'renew\r\n') && !renew();
  if (taken) acknowledge();
  return taken;
}

/**
 * `line` has its ending, and its second letter tells `speed` from `status`. Returns whether it has been dealt with.
 * @inline
 */
export function driveFromPlainLine(line: string): boolean {
  return (
    accepting &&
    !programHasControl() &&
    (HAS_PACKET && line[1] === 'p'
      ? (!SEVERAL_OUTPUTS || !!output.measure) && (takeSpeeds(line) || takeFractionalSpeeds(line))
      : HAS_TWIST && line[1] === 'w'
        ? takeTwist(line)
        : takeDuties(line) || takeRenewal(line))
  );
}
