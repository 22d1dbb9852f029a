// The ros_arduino_bridge protocol: one reply for each line, and nothing unasked.
import { abs, clip, now, toInteger } from '../builtins.js';
import { DUTY, SPEED } from '../motion.js';
import { counts } from '../packet/encoders.js';
import { COMMAND_TIMEOUT_S, HAS_PACKET, HOST_BAUD, MAX_SPEED_CPS, MOTOR_SIDE, MOTORS } from '../settings.js';
import { arm, armed, drive, fault, output } from '../supervisor.js';
import { handleCommon } from './common.js';
import { programHasControl } from './control.js';
import { stale } from './inbox.js';
import { parseNumbers, splitWords } from './numbers.js';
import { conclude, reply } from './reply.js';
import { pinRequest } from './ros-pins.js';

const INVALID = 'Invalid Command';
/** Speeds are given in counts for each frame of the original's PID loop. */
const FRAMES_PER_S = 30;
const FULL_PWM = 255;
const MAX_VALUE = 1e9;

/** Where `r` last put zero, left then right. */
let origin: number[] = [0, 0];
/** The latest motion command, kept while arming. */
let wanted: number[] = [];
let wantedSpeed: boolean = false;
let wantedS: number = 0;
let arming: boolean = false;
let armingError: string | undefined;

/**
 * Counts of the first left and the first right motor.
 * @warm
 */
function wheelCounts(): number[] {
  const wheels = [0, 0];
  if (HAS_PACKET) {
    for (let motor = 0; motor < MOTORS; motor++) {
      const last = MOTORS - 1 - motor;
      if (MOTOR_SIDE[last]) wheels[MOTOR_SIDE[last] < 0 ? 0 : 1] = counts[last];
    }
  }
  return wheels;
}

/** @inline */
function driveWanted(): string | undefined {
  return drive(wantedSpeed ? SPEED : DUTY, wanted);
}

function onArmed(error?: string): void {
  arming = false;
  armingError = error;
  if (!error && now() - wantedS < COMMAND_TIMEOUT_S) driveWanted();
}

/**
 * Answers at once even while arming, since the host waits for each reply.
 * @warm
 */
function move(isSpeed: boolean, sides: number[]): string | undefined {
  if (fault) return fault;
  if (programHasControl()) return 'program-running';
  wantedSpeed = isSpeed && !!output.measure;
  wanted = [];
  for (let motor = 0; motor < MOTORS; motor++) {
    const value = MOTOR_SIDE[motor] && sides[MOTOR_SIDE[motor] < 0 ? 0 : 1];
    const share = clip(isSpeed ? (value * FRAMES_PER_S) / MAX_SPEED_CPS[motor] : value / FULL_PWM, -1, 1);
    wanted[motor] = wantedSpeed ? Math.round(share * MAX_SPEED_CPS[motor]) : share;
  }
  if (armed) return driveWanted();
  wantedS = now();
  if (!arming) {
    arming = true;
    arm(onArmed);
  }
  return armingError === 'fault' ? undefined : armingError;
}

/** @warm */
function replyCounts(): void {
  const wheels = wheelCounts();
  reply(((wheels[0] - origin[0]) | 0) + ' ' + ((wheels[1] - origin[1]) | 0));
}

/**
 * The short way for the two lines that a host sends all day, with their ending. Returns whether it was one of them.
 * @warm
 */
export function answerPlainRosLine(text: string): boolean {
  if (text === 'e\r') {
    replyCounts();
    return true;
  }
  if (text[0] !== 'm') return false;
  const words = text.split(' ');
  const left = toInteger(words[1]);
  const right = toInteger(words[2]);
  const plain = text === 'm ' + left + ' ' + right + '\r' && abs(left) < MAX_VALUE && abs(right) < MAX_VALUE;
  if (plain) conclude(move(true, [left, right]));
  return plain;
}

function act(line: string, name: string, values: number[] | undefined): void {
  if (!values) reply(INVALID);
  else if (name === 'm' || name === 'o') {
    const valid = values.length === 2 && abs(values[0]) < MAX_VALUE && abs(values[1]) < MAX_VALUE;
    if (valid) conclude(stale && !fault ? 'stale' : move(name === 'm', values));
    else reply(INVALID);
  } else if (name === 'u') {
    // The gains are the original's own, on another scale than a RoboClaw's, so they are accepted and not used.
    reply(values.length === 4 ? 'OK' : INVALID);
  } else if (line === 'b') reply('' + HOST_BAUD);
  else if (line === 'r') {
    origin = wheelCounts();
    conclude();
  } else if (!handleCommon(line)) reply(pinRequest(name, values) || INVALID);
}

/** `line` is null if it was too long. */
export function handleRosLine(line: string | null): void {
  if (!line) return reply(INVALID);
  if (line === 'e') return replyCounts();
  const words = splitWords(line);
  const name = words.shift() as string;
  parseNumbers(name === 'u' ? words.join(':').split(':') : words, (values) => act(line, name, values));
}
