import { BOARDS } from '../../board/index.js';
import type { LoadedConfig } from './load.js';
import { highestLoopHz } from './rules/rates.js';
import { stopTimes } from './stop-times.js';
import type { StopFault, StopTime } from './stop-times.js';
import { shortfall } from './stop-warnings.js';
import type { Mode, RobotConfig } from './types.js';
import { MODES, unitCount, unitMode } from './unit-mode.js';
import type { UnitMode } from './unit-mode.js';
import { unprotected } from './unprotected.js';
import type { Hazard } from './unprotected.js';
import { describeNetwork, wiringOf } from './wiring.js';
import type { Wire } from './wiring.js';

export interface UnitSetting extends UnitMode {
  output: Mode;
  /** From 1. */
  unit: number;
  meaning: string;
}

/** What `check` says about a config that has passed. */
export interface CheckReport extends LoadedConfig {
  ok: true;
  highestLoopHz: number;
  wiring: Wire[];
  units: UnitSetting[];
  stopTimes: Partial<Record<Mode, Record<StopFault, StopTime>>>;
  unprotected: Hazard[];
}

function meaningOf({ outputs: { rc, analog, serial, packet } }: RobotConfig, mode: Mode, index: number): string {
  const words = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(', ');
  if (mode === 'analog') return words('analog', analog!.mixed && 'mixed', 'MCU (a fixed 0, 1 and 2 V)');
  if (mode === 'serial')
    return words('standard serial', serial!.select.length > 0 && 'slave select', `${serial!.baud} baud`);
  if (mode === 'rc') {
    const { mixed, profile, flip, flipBy, centreUs, spanUs } = rc!;
    const option = profile === 'mcu' ? 'MCU' : 'stops on signal loss';
    return words('RC', mixed && 'mixed', option, flip && `flip by ${flipBy}`, `${centreUs} ± ${spanUs} µs`);
  }
  const { addresses, baud } = packet!;
  const address = `address ${addresses[index]} (0x${addresses[index].toString(16)})`;
  return words('packet serial', address, `${baud} baud`, addresses.length > 1 && 'multi-unit mode on');
}

export function checkReport({ config, warnings }: LoadedConfig): CheckReport {
  const modes = MODES.filter((mode) => config.outputs[mode]);
  const units = modes.flatMap((output) =>
    Array.from({ length: unitCount(config, output) }, (_, index) => ({
      output,
      unit: index + 1,
      ...unitMode(config, output, index),
      meaning: meaningOf(config, output, index),
    })),
  );
  return {
    ok: true,
    warnings,
    highestLoopHz: highestLoopHz(config, BOARDS[config.board]),
    wiring: wiringOf(config),
    units,
    stopTimes: Object.fromEntries(modes.map((mode) => [mode, stopTimes(config, mode)])),
    unprotected: unprotected(config),
    config,
  };
}

function table(rows: string[][]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row: string[]): string =>
    row.flatMap((cell, column) => (widths[column] ? cell.padEnd(widths[column]) : [])).join('  ');
  return rows.map((row) => `  ${line(row)}`.trimEnd());
}

function stopRow([fault, time]: [string, StopTime]): string[] {
  const { ms, layer, zero, rampStartMs } = time;
  if (layer === 'not fitted') return [fault, '-', 'not in this config', ''];
  if (ms === null) return [fault, 'never', 'UNPROTECTED', ''];
  let how: string = layer;
  if (zero && layer === 'stop line') how += `; zero command by ${zero.ms} ms`;
  if (rampStartMs) how += `; the ramp from full power starts by ${rampStartMs} ms`;
  if (layer === 'watchdog' || layer === 'heartbeat') how += ', then the stop line';
  if (layer === 'unit timeout') how += ', on firmware that has one (4.1.34 does, 4.1.20 does not)';
  return [fault, `${ms} ms`, how, shortfall(time) ? 'PAST THE LIMIT' : ''];
}

export function formatReport(report: CheckReport, name: string): string {
  const { config, wiring, units } = report;
  const { safety, outputs } = config;
  const several = Object.keys(outputs).length > 1;
  const factory =
    safety.stopInput === 'S3'
      ? 'it flips direction in RC and analog modes and latches in the serial modes'
      : 'it is off';
  const stopInput = [
    `  First set ${safety.stopInput} to a non-latching e-stop, with "roboclaw-bridge setup" or the vendor's tool.`,
    `  Until then the stop line does not work: from the factory, ${factory}.`,
  ];
  return [
    `${name} is valid: ${BOARDS[config.board].title}, ${config.mode} mode, ${config.motors.length} motors.`,
    `The loop runs at ${config.loopHz} Hz; these outputs allow up to ${report.highestLoopHz} Hz (modelled).`,
    '',
    'RoboClaw settings',
    ...(safety.stopLine ? stopInput : []),
    ...table(
      units.map(({ unit, mode, option, meaning }) => [`unit ${unit}`, `mode ${mode}`, `option ${option}`, meaning]),
    ),
    '',
    'Wiring',
    ...table(wiring.map(({ pin, to, modes, note }) => [pin, to, several ? modes.join(', ') : '', note])),
    ...(outputs.analog ? [`  Each network: ${describeNetwork(outputs.analog.network)}.`] : []),
    ...Object.entries(report.stopTimes).flatMap(([mode, times]) => [
      '',
      `Worst time to a stop at the unit's inputs, ${mode} mode (modelled)`,
      ...table(Object.entries(times).map(stopRow)),
    ]),
    '',
    'Warning: not protected, and not visible in the config (docs/safety.md)',
    ...report.unprotected.flatMap(({ cause, remedy }) => [`  ${cause}`, `    ${remedy}`]),
  ].join('\n');
}
