import { BOARDS } from '../../../board/index.js';
import { unitTimeout } from '../../config/timeouts.js';
import type { MotorConfig, RobotConfig } from '../../config/types.js';
import { unitMode, type UnitMode } from '../../config/unit-mode.js';
import { BAUD_RATES, FIRST_ADDRESS } from '../../protocol/config-word.js';
import type { ConfigWord } from '../../protocol/index.js';
import { isUndocumented, parseVersion } from '../../protocol/version.js';
import { withCommonOptions } from './apply.js';
import type { LinkedUnit } from './connect.js';
import type { SettingName, Settings, Values } from './settings.js';

const FIRST_PACKET_MODE = 7;
/** A config that gives no top speed has the factory's, which must not overwrite a tuned one. */
const FACTORY_SPEED_CPS = 44_000;
/** The manual's advice for a motor without end stops. */
const ENDLESS_COUNTS = 2_000_000_000;
/** A default ramp slower than this adds over 0.1 s to a stop from full power. */
const SLOW_RAMP_PER_S = 10;

/** The config word for a mode (1 to 14) and option (1 to 8), as they are counted on the unit's buttons. */
export function configWordOf({ mode, option, multiUnit }: UnitMode): ConfigWord {
  const baud = BAUD_RATES[option - 1];
  if (mode >= FIRST_PACKET_MODE)
    return { mode: 'packet', baud, address: FIRST_ADDRESS + mode - FIRST_PACKET_MODE, multiUnit };
  if (mode >= 5) return { mode: 'serial', baud, slaveSelect: mode === 6, multiUnit };
  const [exponential, mcu, flipByPulse] = [1, 2, 4].map((bit) => ((option - 1) & bit) !== 0);
  return { mode: mode <= 2 ? 'rc' : 'analog', mixed: mode % 2 === 0, exponential, mcu, flipByPulse, multiUnit };
}

function positionLimits(motor: MotorConfig, present: Values = {}): Values {
  if (motor.softLimits) {
    const { minCounts, maxCounts } = motor.softLimits;
    return motor.invert ? { minCounts: -maxCounts, maxCounts: -minCounts } : { minCounts, maxCounts };
  }
  // The factory's 0 to 0 would hold every position move at 0.
  return present.minCounts === present.maxCounts ? { minCounts: -ENDLESS_COUNTS, maxCounts: ENDLESS_COUNTS } : {};
}

/** The settings that the config decides, each completed from the unit's present values. `index` counts from 0. */
export function settingsFor(
  config: RobotConfig,
  index: number,
  unit: LinkedUnit,
  present: Settings,
): { wanted: Settings; warnings: string[] } {
  const wanted: Settings = {};
  const warnings: string[] = [];
  const want = (name: SettingName, values: Values | undefined): void => {
    if (!values) return;
    if (present[name]) wanted[name] = { ...present[name], ...wanted[name], ...values };
    else
      warnings.push(
        `Firmware ${unit.firmware} does not answer for ${name}, so that part of the config is not applied.`,
      );
  };

  const word = configWordOf(unitMode(config, config.mode, index));
  // A cutoff by cell count competes with explicit limits.
  if (config.unit.mainBattery) word.batteryCutoff = 'off';
  wanted.config = withCommonOptions(present.config as unknown as ConfigWord, word);

  if (config.outputs.rc?.flip) want('pinFunctions', { s3: 'default' });
  if (config.safety.stopLine) {
    want('pinFunctions', { [config.safety.stopInput.toLowerCase()]: 'estop' });
    if (!hasDocumentedPinCodes(unit.state.version)) {
      warnings.push(
        `No manual gives the pin codes of firmware ${unit.firmware}. With the wheels off the ground, check that ${config.safety.stopInput} stops the motors while low and lets go when high.`,
      );
    }
  }
  want('mainBatteryLimits', config.unit.mainBattery);
  want('logicBatteryLimits', config.unit.logicBattery);

  (['m1', 'm2'] as const).forEach((name, channel) => {
    const motor = config.motors[2 * index + channel];
    if (motor.maxCurrentA !== undefined) want(`${name}CurrentLimits`, { maxAmps: motor.maxCurrentA });
    const setsSpeed = motor.velocityPid || motor.maxSpeedCps !== FACTORY_SPEED_CPS;
    if (setsSpeed) want(`${name}VelocityPid`, { ...motor.velocityPid, maxSpeedCps: motor.maxSpeedCps });
    if (motor.positionPid)
      want(`${name}PositionPid`, { ...motor.positionPid, ...positionLimits(motor, present[`${name}PositionPid`]) });

    const unitSpeedCps = present[`${name}VelocityPid`]?.maxSpeedCps;
    if (config.mode === 'packet' && !setsSpeed && unitSpeedCps !== FACTORY_SPEED_CPS) {
      warnings.push(
        `${name.toUpperCase()} keeps its top speed of ${unitSpeedCps} counts/s. Give that as the motor's maxSpeedCps, so that the board knows it too.`,
      );
    }
    const ramp = present[`${name}DefaultRamp`];
    const stopRampPerS = (ramp?.decelPerS ?? ramp?.accelPerS ?? 0) as number;
    if (stopRampPerS > 0 && stopRampPerS < SLOW_RAMP_PER_S) {
      warnings.push(
        `${name.toUpperCase()} has a default ramp of its own, which may add ${(1 / stopRampPerS).toFixed(1)} s to a stop by command.`,
      );
    }
  });

  // In packet mode the board sets the timeout each time it connects, and a saved one would hide a restart from it.
  if (config.mode === 'packet' && present.serialTimeout) want('serialTimeout', { timeoutS: 0 });
  if (config.mode === 'serial') {
    if (present.serialTimeout)
      want('serialTimeout', { timeoutS: unitTimeout(config.loopHz, BOARDS[config.board]).defaultMs / 1000 });
    else
      warnings.push(
        `Firmware ${unit.firmware} has no serial timeout: if the wire to S1 is cut, only the stop line can stop the motors.`,
      );
  }
  if (config.mode === 'analog' && present.config?.mode !== 'analog') {
    warnings.push(
      'In analog mode 0 V is full reverse. Wire the filter network and the stop line first, or disconnect the motors.',
    );
  }
  return { wanted, warnings };
}

/** The manuals describe 4.1.20 and earlier, 4.1.34, and 4.3 and later. */
function hasDocumentedPinCodes(version: number): boolean {
  return !isUndocumented(version) && (version <= parseVersion('4.1.20') || version >= parseVersion('4.1.34'));
}
