import { resolve } from 'node:path';
import { BOARDS } from '../../board/index.js';
import type { BoardProfile, PinName } from '../../board/types.js';
import { PIN_VOLTS } from './analog.js';
import type { ConfigFile, WrittenPin } from './file.js';
import { ownedPins, spellPin } from './pins.js';
import { commandTimeout, heartbeatTimeout, linkTimeout, unitTimeout } from './timeouts.js';
import type { GuardsConfig, HostConfig, MotorConfig, RobotConfig, SafetyConfig } from './types.js';
import { MODES, unitCount } from './unit-mode.js';

export const RC_PROFILES = { failsafe: { centreUs: 1500, spanUs: 250 }, mcu: { centreUs: 1520, spanUs: 400 } };

/** A unit's QPPS as it leaves the factory. */
export const FACTORY_SPEED_CPS = 44_000;

/** A required pin that is absent has been reported already; the checks skip an empty name. */
const pin = (written?: WrittenPin): PinName => (written === undefined ? '' : spellPin(written));
const optionalPin = (written?: WrittenPin): PinName | undefined => pin(written) || undefined;

function outputsOf(file: ConfigFile, board: BoardProfile, loopHz: number): RobotConfig['outputs'] {
  const { rc, analog, serial, packet } = file.outputs ?? {};
  const outputs: RobotConfig['outputs'] = {};
  if (rc) {
    const { profile = 'failsafe', mixed = false, flipBy = 'level' } = rc;
    const { centreUs, spanUs } = { ...RC_PROFILES[profile], ...rc };
    outputs.rc = {
      s1: pin(rc.s1),
      s2: pin(rc.s2),
      profile,
      mixed,
      centreUs,
      spanUs,
      flip: optionalPin(rc.flip),
      flipBy,
    };
  }
  if (analog) {
    outputs.analog = {
      s1: pin(analog.s1),
      s2: pin(analog.s2),
      mixed: analog.mixed ?? false,
      source: board.dacPins.includes(pin(analog.s1)) ? 'dac' : 'pwm',
      pwmHz: analog.pwmHz ?? 20_000,
      network: { ...board.analogDivider, filterOhms: 1000, capacitorUf: 3.3, biasVolts: PIN_VOLTS, ...analog.network },
      trimMv: analog.trimMv ?? 0,
      switchPin: optionalPin(analog.switchPin),
    };
  }
  if (serial) {
    const { baud = 38400, selectGuardMs = 1 } = serial;
    const select = Array.from(serial.select ?? [], pin);
    outputs.serial = {
      device: '',
      tx: pin(serial.tx),
      baud,
      select,
      selectGuardMs,
      spareRx: optionalPin(serial.spareRx),
    };
  }
  if (packet) {
    outputs.packet = {
      device: '',
      tx: pin(packet.tx),
      rx: pin(packet.rx),
      baud: packet.baud ?? 115200,
      addresses: Array.from(packet.addresses ?? [128], Number),
      unitTimeoutMs: packet.unitTimeoutMs ?? unitTimeout(loopHz, board, packet.addresses?.length).defaultMs,
      linkTimeoutMs: 0,
      crc: packet.crc ?? 'auto',
      idleAfterMs: packet.idleAfterMs,
    };
    outputs.packet.linkTimeoutMs = packet.linkTimeoutMs ?? linkTimeout(outputs.packet, loopHz, board).defaultMs;
  }
  return outputs;
}

function motorOf(written: Partial<MotorConfig> | undefined, index: number): MotorConfig {
  return {
    invert: false,
    limit: 1,
    dutyRampPerS: 2,
    speedRampCps2: 10_000,
    maxSpeedCps: FACTORY_SPEED_CPS,
    side: index % 2 ? 'right' : 'left',
    ...written,
    positionPid: written?.positionPid && Object.assign({ maxI: 0, deadzoneCounts: 0 }, written.positionPid),
  };
}

function hostOf({ host = {} }: ConfigFile): HostConfig {
  const { protocol = 'native', requireChecksum = false, uart } = host;
  const baud = uart?.baud ?? (protocol === 'ros-arduino-bridge' ? 57600 : 115200);
  return { protocol, uart: uart && { device: '', tx: pin(uart.tx), rx: pin(uart.rx), baud }, requireChecksum };
}

function safetyOf(file: ConfigFile, host: HostConfig, board: BoardProfile, loopHz: number): SafetyConfig {
  const { heartbeat, ...safety } = file.safety ?? {};
  return {
    stopLine: optionalPin(safety.stopLine),
    stopInput: safety.stopInput ?? (file.outputs?.rc?.flip === undefined ? 'S3' : 'S4'),
    button: optionalPin(safety.button),
    safeModePin: optionalPin(safety.safeModePin),
    heartbeat: heartbeat && {
      pin: pin(heartbeat.pin),
      timeoutMs: heartbeat.timeoutMs ?? heartbeatTimeout(loopHz, board).defaultMs,
    },
    commandTimeoutMs: safety.commandTimeoutMs ?? commandTimeout(host, loopHz, board).defaultMs,
    maxMissedTicks: safety.maxMissedTicks ?? 5,
    allowNoStopLine: safety.allowNoStopLine ?? false,
  };
}

function guardsOf({ guards = {}, outputs }: ConfigFile): GuardsConfig {
  if (!outputs?.packet) return {};
  const guard = <T>(written: boolean | Partial<T> | undefined, defaults: T): T | undefined =>
    written === false ? undefined : { ...defaults, ...(written === true ? {} : written) };
  return {
    runaway: guard(guards.runaway, { minSpeedCps: 200, afterMs: 500 }),
    stall: guard(guards.stall, { currentA: 5, afterMs: 1000 }),
    lowBattery: guard(guards.lowBattery, { afterMs: 2000 }),
    overTemperature: guard(guards.overTemperature, { celsius: 85 }),
  };
}

/** Gives each transmit pin a UART that reaches it, and a UART of its own where there is a choice. */
function assignUarts(config: RobotConfig, board: BoardProfile): void {
  const { serial, packet } = config.outputs;
  const byTx = new Map<PinName, string>();
  for (const uart of [packet, serial, config.host.uart]) {
    if (!uart) continue;
    const devices = board.uarts.filter(({ tx }) => tx.includes(uart.tx)).map(({ device }) => device);
    const unused = devices.find((device) => ![...byTx.values()].includes(device));
    uart.device = byTx.get(uart.tx) ?? unused ?? devices[0] ?? '';
    byTx.set(uart.tx, uart.device);
  }
  if (!serial || serial.spareRx || !board.uartTakesRx) return;
  const owned = ownedPins(config);
  const pins = board.uarts.find(({ device }) => device === serial.device);
  const free = pins?.rx.filter((rx) => board.userPins.includes(rx) && !owned.includes(rx)) ?? [];
  const packetRx = packet?.device === serial.device && !serial.select.includes(packet.rx) ? packet.rx : undefined;
  const neighbour = free.find((rx) => rx === pins?.rx[pins.tx.indexOf(serial.tx)]);
  serial.spareRx = packetRx ?? neighbour ?? free[0];
}

/** Keys in one order and none undefined, so that files that mean the same give the same bytes. */
function canonical<T>(value: T): T {
  if (Array.isArray(value)) return value.map(canonical) as T;
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).filter(([, child]) => child !== undefined);
  entries.sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries.map(([key, child]) => [key, canonical(child)])) as T;
}

/** Fills in every default. Paths in the file are relative to `folder`. */
export function withDefaults(file: ConfigFile, folder: string): RobotConfig {
  const board = BOARDS[file.board];
  const { loopHz = 50, start = {}, sim = {} } = file;
  const outputs = outputsOf(file, board, loopHz);
  const host = hostOf(file);
  const units = Math.max(...MODES.map((mode) => unitCount({ outputs }, mode)));
  const absolute = (path?: string): string | undefined => path && resolve(folder, path.replaceAll('\\', '/'));
  const config: RobotConfig = {
    board: file.board,
    mode: file.mode ?? MODES.find((mode) => outputs[mode]) ?? 'packet',
    loopHz,
    outputs,
    motors: Array.from({ length: 2 * units }, (_, index) => motorOf(file.motors?.[index], index)),
    safety: safetyOf(file, host, board, loopHz),
    guards: guardsOf(file),
    drive: file.drive,
    host,
    program: absolute(file.program),
    start: {
      trigger: start.trigger ?? (start.button === undefined ? 'host' : 'button'),
      button: optionalPin(start.button),
    },
    unit: file.unit ?? {},
    rig: file.rig ?? false,
    sim: { firmware: sim.firmware ?? ['4.1.34'], world: absolute(sim.world) },
  };
  assignUarts(config, board);
  // Outputs keep the order of the unit's mode numbers.
  const tidy = canonical(config);
  tidy.outputs = Object.fromEntries(MODES.filter((mode) => outputs[mode]).map((mode) => [mode, tidy.outputs[mode]]));
  return tidy;
}
