// The words that every form of the report shares, and the form for a terminal.
import type { Check, ModeResult, RigReport } from '../types.js';

export const SOURCES: Record<RigReport['source'], string> = {
  ports: 'Measured through the two ports below.',
  modelled: 'Modelled: the board and the RoboClaw were both simulated.',
  emulated: 'Emulated: Espruino ran on an emulated Pi Pico, and the RoboClaw was simulated.',
};

export function seconds(durationMs: number): string {
  return (durationMs / 1000).toFixed(1);
}

export function tally({ modes }: RigReport): string {
  const count = (status: Check['status']): number => modes.filter((mode) => mode.status === status).length;
  const rest = [count('fail') && `${count('fail')} failed`, count('skip') && `${count('skip')} not finished`];
  return [
    `${count('pass')} of ${modes.length} ${modes.length === 1 ? 'mode' : 'modes'} passed`,
    ...rest.filter(Boolean),
  ].join(', ');
}

export function seenIn(modes: number[]): string {
  return modes.length ? `${modes.length > 1 ? 'Modes' : 'Mode'} ${modes.join(', ')}` : '';
}

export function describeMode({ mode, title, status, checks }: ModeResult): string {
  const failed = checks.filter((check) => check.status === 'fail').map(({ name, measured }) => `${name}: ${measured}`);
  const times = checks
    .filter(({ value, measured }) => value !== undefined && measured.endsWith(' ms'))
    .map(({ name, measured }) => `${name.replace(/^stop on | time$/, '')} ${measured}`);
  const start = `${String(mode).padStart(2)}  ${title.padEnd(30)} ${status === 'pass' ? 'pass' : 'FAIL'}`;
  return `${start}  ${failed.length ? failed.join('; ') : times.join(', ')}`;
}

export function describeFindings({ findings }: RigReport): string {
  return findings
    .map(({ cause, remedy, modes }) => `${cause}${modes.length ? ` (${seenIn(modes)})` : ''}\n  ${remedy}`)
    .join('\n');
}
