import { now } from '../builtins.js';
import { DIRECT, SPEED, type Kind } from '../motion.js';
import { checkStopped, checkUnits } from '../packet/arming.js';
import { abortRound, connectTick, restartConnecting, whenConnected } from '../packet/connect.js';
import { speedCps } from '../packet/encoders.js';
import { connected, dropLink, routine } from '../packet/link.js';
import { noteMovement } from '../packet/motion-frames.js';
import { appliedDuty } from '../packet/polls.js';
import { cancelRequests, setWinding } from '../packet/requests.js';
import { endRoutine, isRoutine, routineTick } from '../packet/routine.js';
import { busy, flushStop, sendStop, streamTick } from '../packet/stream.js';
import { units } from '../packet/units.js';
import { collect, openPort } from '../packet/wire.js';
import { ADDRESSES, MOTOR_SIGN, MOTORS, PACKET_PINS, PACKET_PORT, RIG, UNITS, WIND_DOWN_S } from '../settings.js';
import type { Done, Output } from './output.js';

/** @warm */
function fullTick(): void {
  if (UNITS === 1 && routine && !busy) endRoutine();
  if (connected) streamTick();
  else connectTick();
}

/** @hot */
function tick(): void {
  collect();
  noteMovement();
  if (UNITS === 1 && isRoutine()) routineTick();
  else fullTick();
}

export const packetOutput: Output = {
  tick,
  name: 'packet',
  start(variant?: string): void {
    if (RIG) units[0].address = variant ? +variant : ADDRESSES[0];
    pinMode(PACKET_PINS.tx, 'auto');
    pinMode(PACKET_PINS.rx, 'auto');
    openPort();
    restartConnecting();
    sendStop();
  },
  stop(): void {
    sendStop();
    abortRound();
  },
  flush: flushStop,
  release(): void {
    flushStop();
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
  measure(kind: Kind): number[] {
    const present: number[] = [];
    for (let motor = 0; motor < MOTORS; motor++) {
      present.push(kind === DIRECT ? 0 : kind === SPEED ? speedCps[motor] : appliedDuty[motor] * MOTOR_SIGN[motor]);
    }
    return present;
  },
  windDown(): void {
    setWinding(now() + WIND_DOWN_S);
  },
};
