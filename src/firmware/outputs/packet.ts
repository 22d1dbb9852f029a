import { clip, now } from '../builtins.js';
import { command, DIRECT, kind, SPEED, type Kind } from '../motion.js';
import { checkStopped, checkUnits } from '../packet/arming.js';
import { abortRound, connectTick, setAddress, whenConnected } from '../packet/connect.js';
import { speedCps } from '../packet/encoders.js';
import { connected, dropLink, routine } from '../packet/link.js';
import { noteMovement } from '../packet/motion-frames.js';
import { appliedDuty, speedAtDutyCps } from '../packet/polls.js';
import { cancelRequests, setWinding } from '../packet/requests.js';
import { endRoutine, isRoutine, routineTick } from '../packet/routine.js';
import { busy, flushStop, sendStop, streamTick } from '../packet/stream.js';
import { units } from '../packet/units.js';
import { collect, openPort } from '../packet/wire.js';
import { ADDRESSES, MOTOR_SIGN, MOTORS, PACKET_PINS, PACKET_PORT, RIG, WIND_DOWN_S } from '../settings.js';
import type { Done, Output } from './output.js';

/** @warm */
function fullTick(): void {
  if (routine && !busy) endRoutine();
  if (connected) streamTick();
  else connectTick();
}

/** @hot */
function tick(): void {
  collect();
  noteMovement();
  if (isRoutine()) routineTick();
  else fullTick();
}

/**
 * A motor that has slowed since its duty was polled must not be sent back to that duty.
 * @inline
 */
function presentDuty(motor: number): number {
  const presentCps = kind === SPEED ? command[motor] : speedCps[motor];
  const share = speedAtDutyCps[motor] && clip(presentCps / speedAtDutyCps[motor], 0, 1);
  return appliedDuty[motor] * MOTOR_SIGN[motor] * share;
}

export const packetOutput: Output = {
  tick,
  name: 'packet',
  start(variant?: string): void {
    units.forEach((unit, index) => setAddress(unit, RIG && variant && !index ? +variant : ADDRESSES[index]));
    pinMode(PACKET_PINS.tx, 'auto');
    pinMode(PACKET_PINS.rx, 'auto');
    openPort();
    abortRound();
    sendStop();
  },
  stop(): void {
    sendStop();
    abortRound();
  },
  flush: flushStop,
  release(): void {
    flushStop();
    abortRound();
    dropLink('link-lost');
    cancelRequests('no-link');
    PACKET_PORT.unsetup();
    pinMode(PACKET_PINS.tx, 'input');
    pinMode(PACKET_PINS.rx, 'input');
  },
  prepare(done: Done): void {
    if (connected) checkStopped(done);
    else whenConnected((error) => (error ? done(error) : checkStopped(done)));
  },
  confirm(done: Done): void {
    checkUnits(true, done);
  },
  measure(next: Kind): number[] {
    const present: number[] = [];
    for (let motor = 0; motor < MOTORS; motor++) {
      present.push(next === DIRECT ? 0 : next === SPEED ? speedCps[motor] : presentDuty(motor));
    }
    return present;
  },
  windDown(): void {
    setWinding(now() + WIND_DOWN_S);
  },
};
