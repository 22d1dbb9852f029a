// Standard serial has no reply and no checksum, so every tick repeats the command.
import { later, spinFor } from '../builtins.js';
import { command } from '../motion.js';
import {
  MOTOR_SIGN,
  RIG,
  SELECT,
  SELECT_COUNT,
  SELECT_GUARD_MS,
  SELECT_HOLD_MS,
  SERIAL_BAUD,
  SERIAL_PINS,
  SERIAL_PORT,
} from '../settings.js';
import type { Done, Output } from './output.js';

const UNIT_COUNT = SELECT_COUNT || 1;
/** The last bytes of a round could still be under way when the next begins. */
const SLOW_WIRE = SELECT_HOLD_MS - SELECT_GUARD_MS > 0.7;
const STOP_BOTH = '\0\0';
const write: (...data: (string | number)[]) => void = SERIAL_PORT.write.bind(SERIAL_PORT);
/** One bit for each select pin, with the first pin in the highest. */
const writeSelects: (bits: number) => void = digitalWrite.bind(null, SELECT);
const FIRST_SELECT = 1 << (UNIT_COUNT - 1);

/** The selected unit. It stays selected after a round and comes first in the next, which saves two timers a tick. */
let serving: number = 0;
/** Units still to be served in this round, the selected one included. */
let unserved: number = 0;
let timer: number = 0;
let useSelect: boolean = SELECT_COUNT > 0;

/**
 * M1 runs from 1 to 127 and M2 from 129 to 255, with 64 and 192 for stop. The extra half rounds.
 * @inline
 */
function writeUnit(unit: number): void {
  write(
    64.5 + command[2 * unit] * (63 * MOTOR_SIGN[2 * unit]),
    192.5 + command[2 * unit + 1] * (63 * MOTOR_SIGN[2 * unit + 1]),
  );
}

/** @inline */
function writeSelected(): void {
  if (UNIT_COUNT === 2 && serving) writeUnit(1);
  else if (UNIT_COUNT <= 2) writeUnit(0);
  else for (let unit = 0; unit < UNIT_COUNT; unit++) if (serving === unit) writeUnit(unit);
}

/** @hot */
function selectNext(): void {
  writeSelects(FIRST_SELECT >> (UNIT_COUNT === 2 ? (serving ^= 1) : (serving = (serving + 1) % UNIT_COUNT)));
  timer = later(sendSelected, SELECT_GUARD_MS);
}

/**
 * `flush` returns before the bytes have left, so select is held by time.
 * @inline
 */
function sendFirst(): void {
  writeSelected();
  if (SLOW_WIRE || UNIT_COUNT > 1) {
    unserved = SLOW_WIRE ? UNIT_COUNT : UNIT_COUNT - 1;
    timer = later(SLOW_WIRE ? afterHold : selectNext, SELECT_HOLD_MS);
  }
}

/** @hot */
function sendSelected(): void {
  writeSelected();
  if (SLOW_WIRE) timer = later(afterHold, SELECT_HOLD_MS);
  else if (UNIT_COUNT === 2) unserved = 0;
  else if (--unserved) timer = later(selectNext, SELECT_HOLD_MS);
}

function afterHold(): void {
  if (--unserved) selectNext();
}

function selectAll(high: boolean): void {
  if (unserved) clearTimeout(timer);
  unserved = high ? UNIT_COUNT : 0;
  if (SELECT_COUNT) writeSelects(high ? 2 * FIRST_SELECT - 1 : 0);
}

function stopAll(): void {
  selectAll(true);
  timer = later(() => {
    write(STOP_BOTH);
    timer = later(() => {
      unserved = 0;
      writeSelects(FIRST_SELECT >> serving);
    }, 2 * SELECT_HOLD_MS);
  }, SELECT_GUARD_MS);
}

function stop(): void {
  write(STOP_BOTH);
  if (!SELECT_COUNT || !useSelect) return;
  if (unserved) clearTimeout(timer);
  unserved = UNIT_COUNT;
  // Bytes still on the wire are meant for one unit, so the others are selected only once those have left.
  timer = later(stopAll, SELECT_HOLD_MS);
}

/** @inline */
export function tickSerial(): void {
  if (!SELECT_COUNT || (RIG && !useSelect)) writeUnit(0);
  else if (!unserved) sendFirst();
}

export const serialOutput: Output = {
  name: 'serial',
  start(variant?: string): void {
    if (RIG) useSelect = SELECT_COUNT > 0 && variant !== 'plain';
    for (const pin of SELECT) pinMode(pin, 'output');
    selectAll(false);
    pinMode(SERIAL_PINS.tx, 'auto');
    SERIAL_PORT.setup(SERIAL_BAUD, SERIAL_PINS);
    stop();
  },
  tick: () => tickSerial(),
  stop,
  flush(): void {
    spinFor(SELECT_HOLD_MS / 1000);
    if (SELECT_COUNT && useSelect) selectAll(true);
    spinFor(SELECT_GUARD_MS / 1000);
    write(STOP_BOTH);
  },
  release(): void {
    selectAll(false);
    for (const pin of SELECT) pinMode(pin, 'input');
    SERIAL_PORT.unsetup();
    pinMode(SERIAL_PINS.tx, 'input');
  },
  prepare(done: Done): void {
    done();
  },
};
