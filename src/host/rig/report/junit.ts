import type { Check, RigReport } from '../types.js';
import { markup, type Markup } from './markup.js';
import { seconds } from './text.js';

function counts(checks: Check[]): Markup {
  const count = (status: Check['status']): number => checks.filter((check) => check.status === status).length;
  return markup`tests="${checks.length}" failures="${count('fail')}" errors="0" skipped="${count('skip')}"`;
}

function testCase(group: string, { name, status, measured, expected, finding }: Check): Markup {
  const figures = expected ? `${measured}; expected ${expected}` : measured;
  const body = finding
    ? markup`<failure type="${finding.code}" message="${finding.cause}">${figures}\n${finding.remedy}</failure>`
    : status === 'skip'
      ? markup`<skipped message="${measured}"/>`
      : markup`<system-out>${figures}</system-out>`;
  return markup`    <testcase classname="rig.${group}" name="${name}">${body}</testcase>\n`;
}

/** A suite for the run as a whole, and one for each mode. */
export function toJunit(report: RigReport): string {
  const modesMs = report.modes.reduce((sum, { durationMs }) => sum + durationMs, 0);
  const suites = [
    {
      name: `The run (${report.source})`,
      group: 'run',
      checks: report.checks,
      durationMs: report.durationMs - modesMs,
    },
    ...report.modes.map((each) => ({ ...each, name: `Mode ${each.mode}: ${each.title}`, group: `mode-${each.mode}` })),
  ];
  const elements = suites.map(
    ({ name, group, checks, durationMs }) =>
      markup`  <testsuite name="${name}" ${counts(checks)} time="${seconds(Math.max(0, durationMs))}" timestamp="${report.startedAt.slice(0, 19)}">
${checks.map((check) => testCase(group, check))}  </testsuite>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="RoboClaw rig" ${counts(suites.flatMap(({ checks }) => checks))} time="${seconds(report.durationMs)}">
${elements}</testsuites>
`.text;
}
