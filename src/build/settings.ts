// Turns a config into the constants that src/firmware/settings.ts declares, so that the board computes none of them.
import { stopSettleMs } from '../config/stop-times.js';
import { createHash } from 'node:crypto';
import { BOARDS, type BoardProfile } from '../../board/index.js';
import { analogDuty } from '../config/analog.js';
import { ownedPins } from '../config/pins.js';
import { timerDivider, watchdog, wireMs } from '../config/timing.js';
import type { RobotConfig } from '../config/types.js';
import { global, moduleText, type Constants } from './settings-code.js';
import { guardSettings, packetSettings } from './settings-packet.js';
import { programSettings } from './settings-program.js';

/** The unit learns its centre in about its first second. */
const CENTRE_LEARNING_S = 1.5;
/** With nothing to learn, a few frames of neutral still replace whatever the unit last held. */
const NEUTRAL_S = 0.1;
const SIDES = { left: -1, right: 1, none: 0 };

/** Tells a host whether a board was built from this config. */
export function configHash(config: RobotConfig): string {
  const built = { ...config, program: Boolean(config.program), sim: undefined };
  return createHash('sha256').update(JSON.stringify(built)).digest('hex').slice(0, 8);
}

function loopSettings(config: RobotConfig, board: BoardProfile): Constants {
  const { safety, outputs } = config;
  const divider = timerDivider(config.loopHz);
  const info = {
    board: config.board,
    modes: Object.keys(outputs),
    motors: config.motors.length,
    loopHz: config.loopHz,
    commandTimeoutMs: safety.commandTimeoutMs,
    checksum: config.host.requireChecksum,
    program: Boolean(config.program),
    config: configHash(config),
  };
  const signalPins = [outputs.rc?.s1, outputs.rc?.s2, outputs.analog?.s1, outputs.analog?.s2];
  // With one output, starting it rewrites its pins soon enough, and without a gap in its signal.
  const lingers = board.pinsOutliveRestart || Object.keys(outputs).length > 1;
  // Reading the line and sending the ramp's first step take time, and PWM waits for its next frame.
  const leadMs = Math.min(safety.commandTimeoutMs / 5, outputs.rc && board.rcByPwm ? 32 : outputs.packet ? 18 : 10);
  return {
    INFO_JSON: JSON.stringify(info),
    START_MODE: config.mode,
    RIG: config.rig,
    HAS_PROGRAM: Boolean(config.program),
    TIMER_MS: 1000 / (config.loopHz * divider),
    TIMER_DIVIDER: divider,
    LOOP_HZ: config.loopHz,
    MAX_MISSED_TICKS: safety.maxMissedTicks,
    WATCHDOG_S: watchdog(board).requestS,
    // Never late at the unit, even on a slow clock.
    COMMAND_TIMEOUT_S: ((safety.commandTimeoutMs - leadMs) / 1000) * (1 - board.clockError),
    STOP_SETTLE_S: stopSettleMs(config) / 1000,
    RESET_REGISTER: board.resetCause?.address ?? 0,
    RESET_WATCHDOG_MASK: board.resetCause?.watchdogMask ?? 0,
    RESET_CLEAR_MASK: board.resetCause?.clearMask ?? 0,
    LINGERING_PINS: lingers ? signalPins.filter(Boolean).map(global) : [],
    HAS_STOP_LINE: Boolean(safety.stopLine),
    STOP_LINE: global(safety.stopLine),
    HAS_HEARTBEAT: Boolean(safety.heartbeat),
    HEARTBEAT: global(safety.heartbeat?.pin),
    HAS_BUTTON: Boolean(safety.button),
    BUTTON: global(safety.button),
    HAS_SAFE_MODE: Boolean(safety.safeModePin),
    SAFE_MODE: global(safety.safeModePin),
  };
}

function motorSettings({ motors, drive, outputs }: RobotConfig): Constants {
  const countsPerM = drive?.countsPerRev ? drive.countsPerRev / (Math.PI * drive.wheelDiameterM) : 0;
  // The wheels of one side are averaged, which is what skid steering needs.
  const sideM = motors.map(({ side, invert }) => {
    const wheels = motors.filter((motor) => motor.side === side).length;
    return side === 'none' || !countsPerM ? 0 : (invert ? -1 : 1) / (countsPerM * wheels);
  });
  return {
    MOTORS: motors.length,
    MOTOR_SIGN: motors.map((motor) => (motor.invert ? -1 : 1)),
    DUTY_LIMIT: motors.map((motor) => motor.limit),
    DUTY_RAMP_PER_S: motors.map((motor) => motor.dutyRampPerS),
    SPEED_LIMIT_CPS: motors.map((motor) => motor.limit * motor.maxSpeedCps),
    SPEED_RAMP_CPS2: motors.map((motor) => motor.speedRampCps2),
    SAME_RAMPS: new Set(motors.map((motor) => `${motor.dutyRampPerS} ${motor.speedRampCps2}`)).size === 1,
    MAX_SPEED_CPS: motors.map((motor) => motor.maxSpeedCps),
    MOTOR_SIDE: motors.map((motor) => SIDES[motor.side]),
    HAS_ODOMETRY: Boolean(outputs.packet && countsPerM),
    HAS_TWIST: Boolean(countsPerM || drive?.topSpeedMps),
    HALF_TRACK_M: (drive?.trackWidthM ?? 0) / 2,
    COUNTS_PER_M: countsPerM,
    DUTY_PER_MPS: drive?.topSpeedMps ? 1 / drive.topSpeedMps : 0,
    FORWARD_M_PER_COUNT: sideM.map((metres) => metres / 2),
    TURN_RAD_PER_COUNT: sideM.map((metres, index) => (metres * SIDES[motors[index].side]) / (drive?.trackWidthM ?? 1)),
  };
}

function openLoopSettings({ outputs: { rc, analog, serial } }: RobotConfig, board: BoardProfile): Constants {
  const duty = analog && analogDuty(analog, board);
  const neverShort = 1 + board.clockError;
  return {
    HAS_RC: Boolean(rc),
    RC_S1: global(rc?.s1),
    RC_S2: global(rc?.s2),
    RC_MIXED: rc?.mixed ?? false,
    RC_TIMED: !board.rcByPwm,
    RC_CENTRE_MS: (rc?.centreUs ?? 0) / 1000,
    RC_SPAN_MS: (rc?.spanUs ?? 0) / 1000,
    RC_HOLD_S: rc?.profile === 'mcu' ? NEUTRAL_S : CENTRE_LEARNING_S,
    HAS_FLIP: Boolean(rc?.flip),
    FLIP: global(rc?.flip),
    FLIP_BY_PULSE: rc?.flipBy === 'pulse',
    HAS_ANALOG: Boolean(analog),
    ANALOG_S1: global(analog?.s1),
    ANALOG_S2: global(analog?.s2),
    ANALOG_MIXED: analog?.mixed ?? false,
    ANALOG_DAC: analog?.source === 'dac',
    // A Pi Pico drives an `af_output` low until the next write, and gives PWM in any mode.
    ANALOG_PIN_MODE: board.name === 'pi-pico' ? 'input' : 'af_output',
    ANALOG_PWM_HZ: analog?.pwmHz ?? 0,
    ANALOG_STOP_DUTY: duty?.stop ?? 0,
    ANALOG_DUTY_PER_VOLT: duty?.perVolt ?? 0,
    ANALOG_MIN_DUTY: duty?.min ?? 0,
    ANALOG_MAX_DUTY: duty?.max ?? 0,
    ANALOG_HOLD_S: NEUTRAL_S,
    HAS_ANALOG_SWITCH: Boolean(analog?.switchPin),
    ANALOG_SWITCH: global(analog?.switchPin),
    HAS_SERIAL: Boolean(serial),
    SERIAL_PORT: global(serial?.device),
    SERIAL_BAUD: serial?.baud ?? 0,
    SERIAL_PINS: { tx: global(serial?.tx), ...(serial?.spareRx && { rx: global(serial.spareRx) }) },
    SELECT_COUNT: serial?.select.length ?? 0,
    SELECT: serial?.select.map(global) ?? [],
    SELECT_GUARD_MS: (serial?.selectGuardMs ?? 0) * neverShort,
    SELECT_HOLD_MS: serial ? (wireMs(2, serial.baud) + serial.selectGuardMs) * neverShort : 0,
  };
}

function rosPinSettings(config: RobotConfig, board: BoardProfile): Constants {
  const owned = ownedPins(config);
  const busyTimers = new Set(owned.map((pin) => board.pwmChannel(pin)?.timer));
  // The Espruino Pico's A0 to A15 are pins 0 to 15, and its B0 to B15 follow.
  const byNumber = Array.from({ length: config.host.protocol === 'ros-arduino-bridge' ? 40 : 0 }, (_, number) => {
    const pin = board.name === 'espruino-pico' ? `${'ABC'[number >> 4]}${number & 15}` : `D${number}`;
    const usable = [...board.userPins, ...board.inputOnlyPins].includes(pin) && !owned.includes(pin);
    return usable ? pin : undefined;
  });
  const marks = (has: (pin: string) => boolean): string => byNumber.map((pin) => (pin && has(pin) ? 1 : 0)).join('');
  return {
    ROS_PINS: byNumber.map((pin) => (pin ? global(pin) : null)),
    ROS_ADC_PINS: marks((pin) => board.adcPins.includes(pin)),
    ROS_PWM_PINS: marks((pin) => board.pwmPins.includes(pin) && !busyTimers.has(board.pwmChannel(pin)?.timer)),
  };
}

function hostSettings({ host }: RobotConfig, board: BoardProfile): Constants {
  const usbIsUart = board.usbDevice !== 'USB';
  const baud = host.uart?.baud ?? (usbIsUart ? 115200 : undefined);
  // Half of the smallest transmit queue, so that a short reply after a chunk still fits.
  const chunkBytes = baud ? (board.name === 'pi-pico' ? 24 : 64) : 96;
  return {
    HAS_HOST: host.protocol !== 'none',
    HOST_IS_ROS: host.protocol === 'ros-arduino-bridge',
    HOST_ON_USB: !host.uart,
    HOST_IS_UART: Boolean(baud),
    USB_PORT: global(board.usbDevice),
    HOST_PORT: global(host.uart?.device ?? board.usbDevice),
    // Over USB the figure means nothing, but ROS hosts ask for it and expect their usual one.
    HOST_BAUD: baud ?? 57600,
    HOST_PINS: { tx: global(host.uart?.tx), rx: global(host.uart?.rx) },
    HOST_PADS: usbIsUart,
    HOST_CHUNK_BYTES: chunkBytes,
    HOST_CHUNK_MS: baud ? wireMs(chunkBytes, baud) : 1,
    REQUIRE_CHECKSUM: host.requireChecksum,
  };
}

export function settingsModule(config: RobotConfig): string {
  const board = BOARDS[config.board];
  return moduleText({
    ...loopSettings(config, board),
    ...motorSettings(config),
    ...openLoopSettings(config, board),
    ...packetSettings(config, board),
    ...guardSettings(config),
    ...hostSettings(config, board),
    ...rosPinSettings(config, board),
    ...programSettings(config),
  });
}
