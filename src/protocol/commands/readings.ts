import { U32 } from '../bytes.js';
import { always, during, read, readText } from '../command.js';
import {
  BEFORE_4_1_29,
  CTRL_MODES,
  disputed,
  EVERYTHING,
  newer,
  POSITION_LIMITS,
  SINCE_4_1_29,
  SPEED_LIMITS,
} from '../eras.js';
import { scaled } from '../field.js';
import { AMPS, CELSIUS, DUTY, ERROR_16, SIGNED, VOLTS } from '../quantities.js';
import { STATUS_16, STATUS_32 } from '../status.js';

/** The product name and firmware version, ending in a line feed. */
export const readVersion = readText(21);
/** The conditions that hold now. The list is empty when all is well. */
export const readStatus = read(90, [
  during(SINCE_4_1_29, { status: STATUS_32 }),
  during(BEFORE_4_1_29, { status: STATUS_16 }),
]);

/** The main battery's voltage. */
export const readMainBattery = read(24, [always({ volts: VOLTS })]);
/** The logic battery's voltage. */
export const readLogicBattery = read(25, [always({ volts: VOLTS })]);
/** Both batteries. 4.2.8 is reported not to answer. */
export const readBatteries = read(100, [during(newer(CTRL_MODES), { mainVolts: VOLTS, logicVolts: VOLTS })]);

/** The duty that each motor is getting. */
export const readDuties = read(48, [always({ m1Duty: DUTY, m2Duty: DUTY })]);
/** The current through each motor, which is not the battery's current. */
export const readCurrents = read(49, [always({ m1Amps: AMPS, m2Amps: AMPS })]);

/** The board's temperature. The coding below 0 °C is unconfirmed. */
export const readTemperature = read(82, [always({ celsius: CELSIUS })]);
/** The second sensor, on models that have one. */
export const readTemperature2 = read(83, [always({ celsius: CELSIUS })]);
/** Both temperatures. */
export const readTemperatures = read(101, [during(newer(CTRL_MODES), { celsius: CELSIUS, celsius2: CELSIUS })]);

/** How far each speed is from its target. Whether it has a sign is unconfirmed. */
export const readSpeedErrors = read(111, [
  during(disputed(SPEED_LIMITS, 1), { m1ErrorCps: ERROR_16, m2ErrorCps: ERROR_16 }),
  during(disputed(SPEED_LIMITS, 0), { m1ErrorCps: SIGNED, m2ErrorCps: SIGNED }),
]);
/** How far each position is from its target. Whether it has a sign is unconfirmed. */
export const readPositionErrors = read(114, [
  during(disputed(POSITION_LIMITS, 1), { m1ErrorCounts: ERROR_16, m2ErrorCounts: ERROR_16 }),
  during(disputed(POSITION_LIMITS, 0), { m1ErrorCounts: SIGNED, m2ErrorCounts: SIGNED }),
]);

/** All readings at once. The reply is 58 bytes long. */
export const readEverything = read(73, [
  during(newer(EVERYTHING), {
    uptimeS: scaled(U32, 20000, 0, 214748),
    status: STATUS_32,
    celsius: CELSIUS,
    celsius2: CELSIUS,
    mainVolts: VOLTS,
    logicVolts: VOLTS,
    m1Duty: DUTY,
    m2Duty: DUTY,
    m1Amps: AMPS,
    m2Amps: AMPS,
    m1Counts: SIGNED,
    m2Counts: SIGNED,
    m1SpeedCps: SIGNED,
    m2SpeedCps: SIGNED,
    m1RawSpeedCps: SIGNED,
    m2RawSpeedCps: SIGNED,
    m1ErrorCps: ERROR_16,
    m2ErrorCps: ERROR_16,
    m1ErrorCounts: ERROR_16,
    m2ErrorCounts: ERROR_16,
  }),
]);
