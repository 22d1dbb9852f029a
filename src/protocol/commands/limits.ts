import { S32, S8, U16, U32, U8 } from '../bytes.js';
import { always, during, read, write } from '../command.js';
import {
  BEFORE_4_2,
  BLANKING_ERA,
  disputed,
  HOMING,
  MAIN_LIMITS,
  newer,
  older,
  POSITION_LIMITS,
  SINCE_4_2,
  SPEED_LIMITS,
  TRIMS,
} from '../eras.js';
import { constant, scaled } from '../field.js';
import { UNSIGNED, UNSIGNED_16, VOLTS } from '../quantities.js';

const MAX_AMPS = scaled(U32, 100, 0, 42949672);
const MIN_AMPS = scaled(S32, 100, -21474836, 0);
const TRIM = scaled(S8, 10, -1, 1);
const BLANK = scaled(U16, 32768, 0, 0.2);
const HOMING_TIME = scaled(U32, 300, 0, 14316557);

const MAIN = [
  during(newer(MAIN_LIMITS), { minVolts: VOLTS, maxVolts: VOLTS, autoOffsetVolts: scaled(U8, 10, 0, 25.5) }),
  during(older(MAIN_LIMITS), { minVolts: VOLTS, maxVolts: VOLTS }),
] as const;
const LOGIC = [always({ minVolts: VOLTS, maxVolts: VOLTS })];
const CURRENT = [
  during(SINCE_4_2, { maxAmps: MAX_AMPS, minAmps: MIN_AMPS }),
  during(BEFORE_4_2, { maxAmps: MAX_AMPS, reserved: constant(U32, 0) }),
] as const;
// The vendor's libraries send 16 bits and its manuals print 32. The form that the libraries use comes first.
const SPEED_ERROR = [
  during(disputed(SPEED_LIMITS, 1), { m1LimitCps: UNSIGNED_16, m2LimitCps: UNSIGNED_16 }),
  during(disputed(SPEED_LIMITS, 0), { m1LimitCps: UNSIGNED, m2LimitCps: UNSIGNED }),
];
const POSITION_ERROR = [
  during(disputed(POSITION_LIMITS, 1), { m1LimitCounts: UNSIGNED_16, m2LimitCounts: UNSIGNED_16 }),
  during(disputed(POSITION_LIMITS, 0), { m1LimitCounts: UNSIGNED, m2LimitCounts: UNSIGNED }),
];
const VOLTAGE_TRIMS = [during(disputed(TRIMS, 0), { mainVolts: TRIM, logicVolts: TRIM })];
const CURRENT_BLANKING = [during(BLANKING_ERA, { m1Duty: BLANK, m2Duty: BLANK })];

/** The main battery's limits. */
export const readMainBatteryLimits = read(59, MAIN);
/** Sets the main battery's limits. `autoOffsetVolts` is the margin of the automatic upper limit. */
export const setMainBatteryLimits = write(57, 0, MAIN, {
  read: readMainBatteryLimits,
  offset: 0,
  names: ['autoOffsetVolts'],
});
/** The logic battery's limits. */
export const readLogicBatteryLimits = read(60, LOGIC);
/** Sets the logic battery's limits. */
export const setLogicBatteryLimits = write(58, 0, LOGIC);

/** M1's current limits. */
export const readM1CurrentLimits = read(135, CURRENT);
/** M2's current limits. */
export const readM2CurrentLimits = read(136, CURRENT);
/** Sets M1's current limits. `minAmps` limits regeneration. */
export const setM1CurrentLimits = write(133, 0, CURRENT, { read: readM1CurrentLimits, offset: 0, names: ['minAmps'] });
/** Sets M2's current limits. */
export const setM2CurrentLimits = write(134, 0, CURRENT, { read: readM2CurrentLimits, offset: 0, names: ['minAmps'] });

/** The speed errors at which the unit faults. */
export const readSpeedErrorLimits = read(110, SPEED_ERROR);
/** Sets the speed errors at which the unit faults. */
export const setSpeedErrorLimits = write(109, 0, SPEED_ERROR);
/** The position errors at which the unit faults. */
export const readPositionErrorLimits = read(113, POSITION_ERROR);
/** Sets the position errors at which the unit faults. */
export const setPositionErrorLimits = write(112, 0, POSITION_ERROR);

/** The homing timeouts. The unit of time is unconfirmed. */
export const readHomingTimeouts = read(107, [
  during(newer(HOMING), { m1TimeoutS: HOMING_TIME, m2TimeoutS: HOMING_TIME }),
]);
/** Sets M1's homing timeout. The unit of time is unconfirmed: read it back. */
export const setM1HomingTimeout = write(105, 0, [during(newer(HOMING), { timeoutS: HOMING_TIME })]);
/** Sets M2's homing timeout. */
export const setM2HomingTimeout = write(106, 0, [during(newer(HOMING), { timeoutS: HOMING_TIME })]);

/** The corrections added to the battery readings. */
export const readVoltageTrims = read(116, VOLTAGE_TRIMS);
/** Sets the corrections added to the battery readings. */
export const setVoltageTrims = write(115, 0, VOLTAGE_TRIMS);
/** The duties below which current is not measured. */
export const readCurrentBlanking = read(118, CURRENT_BLANKING);
/** Sets the duties below which current is not measured. */
export const setCurrentBlanking = write(117, 0, CURRENT_BLANKING);
