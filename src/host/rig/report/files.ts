import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BridgeError } from '../../../errors.js';
import type { RigReport } from '../types.js';
import { toHtml } from './html.js';
import { toJunit } from './junit.js';

export function toJson(report: RigReport): string {
  const round = (_key: string, value: unknown): unknown =>
    typeof value === 'number' ? Number(value.toFixed(4)) : value;
  return JSON.stringify(report, round, 2);
}

const FORMS = { 'report.html': toHtml, 'report.json': toJson, 'junit.xml': toJunit };

function inFolder(folder: string, work: () => void): void {
  try {
    mkdirSync(folder, { recursive: true });
    work();
  } catch (error) {
    const cause = `Cannot write the report in ${folder}: ${(error as Error).message}.`;
    throw new BridgeError('report-failed', cause, 'Name a writable folder with --out.');
  }
}

/** Removes an earlier report, so that its pass cannot stand for a run that never got as far as writing one. */
export function prepareFolder(folder: string): void {
  inFolder(folder, () => Object.keys(FORMS).forEach((name) => rmSync(join(folder, name), { force: true })));
}

/** Gives the paths, the page's first. */
export function writeReport(report: RigReport, folder: string): string[] {
  const forms = Object.entries(FORMS);
  inFolder(folder, () => forms.forEach(([name, write]) => writeFileSync(join(folder, name), write(report))));
  return forms.map(([name]) => join(folder, name));
}
