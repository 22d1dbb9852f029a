// The constants that src/firmware/robot/settings.ts declares.
import { BOARDS } from '../../board/index.js';
import type { RobotConfig } from '../config/types.js';
import { global, type Constants } from './settings-code.js';

/** An allowance for the unit's own speed loop. */
const UNIT_LAG_S = 0.08;
/** RTC_CNTL_RESET_STATE_REG. Its low six bits are 1 after a power-on or the reset pin, and after nothing else. */
const ESP32_POWER_ON = { address: 0x3ff48034, mask: 0x3f, value: 1 };

export function programSettings(config: RobotConfig): Constants {
  const { start, motors, host, loopHz } = config;
  const board = BOARDS[config.board];
  const units = config.outputs.packet?.addresses.length ?? 1;
  const powerOn = board.name === 'esp32' ? ESP32_POWER_ON : undefined;
  return {
    START_BY_BUTTON: start.trigger === 'button',
    START_BUTTON: global(start.button),
    AUTOSTART: start.trigger === 'auto',
    POWER_ON_REGISTER: powerOn?.address ?? 0,
    POWER_ON_MASK: powerOn?.mask ?? 0,
    POWER_ON_VALUE: powerOn?.value ?? 0,
    LOG_CAN_BLOCK: !host.uart && board.usbDevice === 'USB',
    // Twice the age of the counts, or an approach would overshoot.
    REACTION_S: UNIT_LAG_S + 2 * ((units + 1) / loopHz + board.inputDelayMs / 1000),
    HAS_SOFT_LIMITS: motors.some((motor) => motor.softLimits),
    IS_LIMITED: motors.map((motor) => (motor.softLimits ? 1 : 0)),
    MIN_COUNTS: motors.map((motor) => motor.softLimits?.minCounts ?? 0),
    MAX_COUNTS: motors.map((motor) => motor.softLimits?.maxCounts ?? 0),
  };
}
