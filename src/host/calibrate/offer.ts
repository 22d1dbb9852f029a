// The results as text for a terminal, and as edits to the config.
import { readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { applyEdits, modify, parse, type JSONPath } from 'jsonc-parser';
import { BridgeError } from '../../errors.js';
import { percent } from '../rig/findings.js';
import type { MotorCalibration } from './calibrate.js';

export function describeMotor(result: MotorCalibration): string {
  const { motor, forwardCps, reverseCps, extrapolated, timeConstantMs, response, trials } = result;
  const { p, i, d, settleMs, overshoot, error } = response;
  return [
    `Motor ${motor}`,
    '  Direction  motor and encoder agree',
    `  Top speed  ${forwardCps} counts/s forward, ${reverseCps} in reverse${extrapolated ? ', extrapolated from its limit' : ''}`,
    `  Lag        about ${timeConstantMs} ms at a fixed duty`,
    `  Gains      P ${p}, I ${i}, D ${d}, after ${trials.length} trials`,
    `  Step       settles in ${settleMs} ms, overshoots by ${percent(overshoot)}, ends ${percent(error)} off`,
  ].join('\n');
}

/** The `motors` list, with `{}` for a motor that was not calibrated. */
export function describeValues(results: MotorCalibration[]): string {
  const rows = Array.from({ length: Math.max(...results.map(({ motor }) => motor)) }, (_, index) => {
    const result = results.find(({ motor }) => motor === index + 1);
    if (!result) return '  {}';
    const { p, i, d } = result.velocityPid;
    return `  { "maxSpeedCps": ${result.maxSpeedCps}, "velocityPid": { "p": ${p}, "i": ${i}, "d": ${d} } }`;
  });
  return `"motors": [\n${rows.join(',\n')}\n]`;
}

/** Changes only those keys, and keeps the rest of the text and its comments. */
export function withValues(original: string, results: MotorCalibration[]): string {
  const indent = /^[ \t]+(?=")/m.exec(original)?.[0] ?? '  ';
  const eol = original.includes('\r\n') ? '\r\n' : '\n';
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length, eol };
  const mark = original.startsWith('\ufeff') ? '\ufeff' : '';
  let text = original.slice(mark.length);
  const set = (path: JSONPath, value: unknown): void => {
    text = applyEdits(text, modify(text, path, value, { formattingOptions }));
  };
  const listed = (): number => (parse(text) as { motors?: unknown[] }).motors?.length ?? 0;
  for (const { motor, maxSpeedCps, velocityPid } of results) {
    while (listed() < motor) set(['motors', listed()], {});
    set(['motors', motor - 1, 'maxSpeedCps'], maxSpeedCps);
    set(['motors', motor - 1, 'velocityPid'], velocityPid);
  }
  return mark + text;
}

/** The file is replaced in one step, and only by one that `check` passes. */
export function writeValues(path: string, results: MotorCalibration[], check: (path: string) => unknown): void {
  let draft: string | undefined;
  try {
    const file = realpathSync(path);
    draft = `${file}.${process.pid}.tmp`;
    writeFileSync(draft, withValues(readFileSync(file, 'utf8'), results), { mode: statSync(file).mode, flush: true });
    check(draft);
    renameSync(draft, file);
  } catch (error) {
    if (draft) rmSync(draft, { force: true });
    const cause = `Cannot write the values into ${path}: ${(error as Error).message}`;
    throw new BridgeError('config-not-written', cause, 'It is unchanged. Copy the values in by hand.');
  }
}
