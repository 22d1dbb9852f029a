import type { AnyCommand } from '../../protocol/command.js';
import * as commands from '../../protocol/commands/index.js';
import type { Unit } from '../../protocol/index.js';
import { hasCode } from './advice.js';

export type Values = Record<string, unknown>;

interface Setting {
  read: AnyCommand;
  write: AnyCommand;
  /** The read serves both motors; this is the prefix of this one's fields. */
  motor?: 'm1' | 'm2';
  /** Not every model has it, so silence is no failure. */
  optional?: boolean;
}

/** Everything that command 94 saves and a command can reach, in the order in which it is written. */
// prettier-ignore
export const SETTINGS = {
  // First, so that the stop input works before a new mode starts to listen to S1 and S2.
  pinFunctions: { read: commands.readPinFunctions, write: commands.setPinFunctions },
  mainBatteryLimits: { read: commands.readMainBatteryLimits, write: commands.setMainBatteryLimits },
  logicBatteryLimits: { read: commands.readLogicBatteryLimits, write: commands.setLogicBatteryLimits },
  m1CurrentLimits: { read: commands.readM1CurrentLimits, write: commands.setM1CurrentLimits },
  m2CurrentLimits: { read: commands.readM2CurrentLimits, write: commands.setM2CurrentLimits },
  m1VelocityPid: { read: commands.readM1VelocityPid, write: commands.setM1VelocityPid },
  m2VelocityPid: { read: commands.readM2VelocityPid, write: commands.setM2VelocityPid },
  m1PositionPid: { read: commands.readM1PositionPid, write: commands.setM1PositionPid },
  m2PositionPid: { read: commands.readM2PositionPid, write: commands.setM2PositionPid },
  m1Encoder: { read: commands.readEncoderModes, write: commands.setM1EncoderMode, motor: 'm1' },
  m2Encoder: { read: commands.readEncoderModes, write: commands.setM2EncoderMode, motor: 'm2' },
  m1DefaultRamp: { read: commands.readDefaultRamps, write: commands.setM1DefaultRamp, motor: 'm1', optional: true },
  m2DefaultRamp: { read: commands.readDefaultRamps, write: commands.setM2DefaultRamp, motor: 'm2', optional: true },
  m1DefaultSpeed: { read: commands.readDefaultSpeeds, write: commands.setM1DefaultSpeed, motor: 'm1', optional: true },
  m2DefaultSpeed: { read: commands.readDefaultSpeeds, write: commands.setM2DefaultSpeed, motor: 'm2', optional: true },
  m1Homing: { read: commands.readHomingTimeouts, write: commands.setM1HomingTimeout, motor: 'm1', optional: true },
  m2Homing: { read: commands.readHomingTimeouts, write: commands.setM2HomingTimeout, motor: 'm2', optional: true },
  deadband: { read: commands.readDeadband, write: commands.setDeadband, optional: true },
  inputShaping: { read: commands.readInputShaping, write: commands.setInputShaping, optional: true },
  ctrlModes: { read: commands.readCtrlModes, write: commands.setCtrlModes, optional: true },
  auxiliaryDuties: { read: commands.readAuxiliaryDuties, write: commands.setAuxiliaryDuties, optional: true },
  pwmScheme: { read: commands.readPwmScheme, write: commands.setPwmScheme, optional: true },
  loadTypes: { read: commands.readLoadTypes, write: commands.setLoadTypes, optional: true },
  idleBehaviour: { read: commands.readIdleBehaviour, write: commands.setIdleBehaviour, optional: true },
  speedErrorLimits: { read: commands.readSpeedErrorLimits, write: commands.setSpeedErrorLimits },
  positionErrorLimits: { read: commands.readPositionErrorLimits, write: commands.setPositionErrorLimits },
  voltageTrims: { read: commands.readVoltageTrims, write: commands.setVoltageTrims },
  currentBlanking: { read: commands.readCurrentBlanking, write: commands.setCurrentBlanking, optional: true },
  serialTimeout: { read: commands.readSerialTimeout, write: commands.setSerialTimeout, optional: true },
  // Last, since it can cut the link.
  config: { read: commands.readConfig, write: commands.setConfig },
} satisfies Record<string, Setting>;

export type SettingName = keyof typeof SETTINGS;
/** In real units and names, as the setting's write command takes them. What a unit lacks is absent. */
export type Settings = Partial<Record<SettingName, Values>>;

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

function fieldsOfMotor(both: Values, motor: string): Values {
  const own = Object.entries(both).filter(([key]) => key.startsWith(motor));
  return Object.fromEntries(own.map(([key, value]) => [key[2].toLowerCase() + key.slice(3), value]));
}

async function readSetting(unit: Unit, name: SettingName): Promise<Values | undefined> {
  const { read, motor, optional }: Setting = SETTINGS[name];
  let values: Values;
  try {
    values = (await unit.send(read, undefined as never)) as Values;
  } catch (error) {
    if (hasCode(error, 'unsupported')) return undefined;
    if (!optional || !hasCode(error, 'no-reply')) throw error;
    // This throws if it is the link that is silent.
    await unit.send(commands.readMainBattery);
    return undefined;
  }
  if (name === 'config') return values.config as Values;
  delete values.reserved;
  return motor ? fieldsOfMotor(values, motor) : values;
}

/** The settings in force, which differ from the saved ones if something has changed them since the unit started. */
export async function readSettings(unit: Unit, names: SettingName[] = SETTING_NAMES): Promise<Settings> {
  const settings: Settings = {};
  for (const name of names) {
    const values = await readSetting(unit, name);
    if (values) settings[name] = values;
  }
  return settings;
}

export async function writeSetting(unit: Unit, name: SettingName, values: Values): Promise<void> {
  const { write }: Setting = SETTINGS[name];
  await unit.send(write, (name === 'config' ? { config: values } : values) as never);
}
