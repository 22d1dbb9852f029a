import { isUtf8 } from 'node:buffer';
import { explain } from '../../faults.js';
import type { BridgeEvents, State, Telemetry } from './types.js';

export type ParsedEvent = { [Name in keyof BridgeEvents]: [Name, BridgeEvents[Name]] }[keyof BridgeEvents];

const COMMANDING = { d: 'duty', s: 'speed', m: 'move' } as const;
const TELEMETRY = /^\d+ \d+ \d+ [dsm]( -?\d+(,-?\d+)*)+( |$)/;

function parseTelemetry(text: string): Telemetry | undefined {
  if (!TELEMETRY.test(text)) return undefined;
  const [timeMs, tickUs, missed, kind, ...groups] = text.split(' ');
  const [commands, counts, speeds, ages, centiamps, decivolts, decidegrees, pose] = groups.map((group) =>
    group.split(',').map(Number),
  );
  const perMotor = [counts, speeds, centiamps].every((group) => group?.length === commands.length);
  const perUnit = [decivolts, decidegrees].every((group) => group && group.length === ages.length);
  if (counts && !(perMotor && perUnit)) return undefined;
  return {
    timeMs: Number(timeMs),
    tickMs: Number(tickUs) / 1000,
    missedTicks: Number(missed),
    commanding: COMMANDING[kind as keyof typeof COMMANDING],
    motors: commands.map((command, motor) => ({
      command: kind === 'd' ? command / 1000 : command,
      ...(counts && { counts: counts[motor], speedCps: speeds[motor], currentA: centiamps[motor] / 100 }),
    })),
    units: (ages ?? []).map((ageMs, unit) => ({
      ageMs: ageMs < 0 ? null : ageMs,
      batteryV: decivolts[unit] / 10,
      temperatureC: decidegrees[unit] / 10,
    })),
    ...(pose?.length === 3 && { pose: { xM: pose[0] / 1000, yM: pose[1] / 1000, headingRad: pose[2] / 1000 } }),
  };
}

/** Espruino's strings are bytes, which may or may not be UTF-8. */
function decodeText(text: string): string {
  const bytes = Buffer.from(text, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : text;
}

/** Takes a line without its `!`. Undefined for one that is damaged or from a later release. */
export function parseEvent(line: string): ParsedEvent | undefined {
  const [name, first = '', second] = line.split(' ');
  const rest = line.slice(name.length + 1);
  const detail = !second ? {} : /^\d+$/.test(second) ? { address: Number(second) } : { reason: second };
  if (name === 't') {
    const telemetry = parseTelemetry(rest);
    return telemetry && ['telemetry', telemetry];
  }
  if (name === 'state' && ['disarmed', 'armed', 'fault'].includes(first)) return ['state', first as State];
  if (name === 'fault') return ['fault', { name: first, ...explain(first) }];
  if (name === 'timeout') return ['timeout', undefined];
  if (name === 'link') return ['link', { status: first, ...detail }];
  if (name === 'warning') return ['warning', { name: first, ...detail }];
  if (name === 'program') return ['program', { state: first, ...detail }];
  if (name === 'log') return ['log', decodeText(rest)];
  return undefined;
}
