import { U16, U8 } from '../bytes.js';
import { always, during, read, write } from '../command.js';
import { decodeConfigWord, encodeConfigWord, type ConfigWord } from '../config-word.js';
import { ESTOP_RULE, IDLE, newer, older, PWM, RAMPS, SINCE_4_1_29 } from '../eras.js';
import { choice, whole, within, type Field } from '../field.js';
import { DISRUPTS, SETS_COUNTS } from '../flags.js';
import { KEY } from '../quantities.js';

/** What a motor does at zero duty: brake for good, or brake for a time and then coast. */
export interface IdleBehaviour {
  brake: boolean;
  /** 0 to 12.7. */
  brakeTimeS: number;
}

const CONFIG: Field<ConfigWord, Required<ConfigWord>> = {
  type: U16,
  toWire: encodeConfigWord,
  fromWire: decodeConfigWord,
};

const IDLE_BYTE: Field<IdleBehaviour, IdleBehaviour> = {
  type: U8,
  toWire: (idle) =>
    idle && typeof idle.brake === 'boolean' && within(idle.brakeTimeS, 0, 12.7)
      ? (idle.brake ? 0x80 : 0) + Math.round(idle.brakeTimeS * 10)
      : NaN,
  fromWire: (raw) => ({ brake: raw >= 0x80, brakeTimeS: (raw & 0x7f) / 10 }),
};

/** Rounding a short timeout down to 0 would turn it off. */
const TIMEOUT: Field<number, number> = {
  type: U8,
  min: 0,
  max: 25.5,
  toWire: (seconds) => (within(seconds, 0, 25.5) ? Math.round(seconds * 10) || Math.ceil(seconds) : NaN),
  fromWire: (raw) => raw / 10,
};

const LOAD = choice(U8, { inductive: 0, 'resistive-5': 1, 'resistive-10': 2, 'resistive-15': 3, 'resistive-20': 4 });
const SLOT = whole(U8, 255);
const WORD = whole(U16, 65535);

const SERIAL_TIMEOUT = [during(SINCE_4_1_29, { timeoutS: TIMEOUT })];
const PWM_SCHEME = [during(older(PWM), { scheme: choice(U8, { 'locked-antiphase': 0, 'sign-magnitude': 1 }) })];
const LOAD_TYPES = [during(newer(PWM), { m1Load: LOAD, m2Load: LOAD })];
const IDLE_BOTH = [during(newer(IDLE), { m1Idle: IDLE_BYTE, m2Idle: IDLE_BYTE })];
const RELEASE_RULE = [during(newer(ESTOP_RULE), { rule: choice(U8, { restart: 0, automatic: 0x55, command: 0xaa }) })];

/** The mode and its options. */
export const readConfig = read(99, [always({ config: CONFIG })]);
/** Sets the mode and all its options. A new mode, baud or address cuts a serial link at once. */
export const setConfig = write(98, DISRUPTS, [always({ config: CONFIG })]);

/** Saves the settings. The unit then restarts, which takes some seconds and loses the counts. */
export const saveSettings = write(94, DISRUPTS | SETS_COUNTS, [always({ key: KEY })]);
/** Drops unsaved changes. The link is cut if the saved mode, baud or address differs. */
export const reloadSettings = write(95, DISRUPTS, [always({})]);
// No read matches 80, so on 4.2 the layout of 81 is taken as a hint. A wrong guess fails its CRC and does nothing.
/** Restores the factory settings, which may cut the link. From 4.3 it overwrites the saved settings too. */
export const restoreDefaults = write(80, DISRUPTS | SETS_COUNTS, [
  during(newer(RAMPS), { key: KEY }),
  during(older(RAMPS), {}),
]);

/** The silence after which the unit stops both motors. */
export const readSerialTimeout = read(15, SERIAL_TIMEOUT);
/** Sets the silence after which the unit stops both motors, in steps of 0.1 s. 0 turns it off. */
export const setSerialTimeout = write(14, DISRUPTS, SERIAL_TIMEOUT);

/** How the bridges are switched. */
export const readPwmScheme = read(149, PWM_SCHEME);
/** Sets how the bridges are switched. Sources disagree about the codes, so it is best left alone. */
export const setPwmScheme = write(148, DISRUPTS, PWM_SCHEME);
/** The kind of load on each channel. */
export const readLoadTypes = read(149, LOAD_TYPES);
/** Sets the kind of load on each channel. The number is the blanking in per cent. */
export const setLoadTypes = write(148, DISRUPTS, LOAD_TYPES);

/** What each motor does at zero duty, as `{ brake, brakeTimeS }`. */
export const readIdleBehaviour = read(161, IDLE_BOTH);
/** Sets what each motor does at zero duty, as `{ brake, brakeTimeS }`: brake, or coast after braking up to 12.7 s. */
export const setIdleBehaviour = write(160, DISRUPTS, IDLE_BOTH);

/** What ends an e-stop. Probably only the MCP series has it. */
export const readEstopRelease = read(202, RELEASE_RULE);
/** Sets what ends an e-stop. Probably only the MCP series has it. */
export const setEstopRelease = write(201, DISRUPTS, RELEASE_RULE);
/** Ends an e-stop under the `command` rule. Probably only the MCP series has it. */
export const clearEstop = write(200, DISRUPTS, [during(newer(ESTOP_RULE), {})]);

/** One of 256 words kept for the user. */
export const readUserWord = read(252, [during(SINCE_4_1_29, { value: WORD })], { slot: SLOT });
/** Stores one of 256 words kept for the user. */
export const writeUserWord = write(253, 0, [during(SINCE_4_1_29, { slot: SLOT, value: WORD })]);
