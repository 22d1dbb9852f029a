// One page with no script and no outside resource.
import { BOARDS } from '../../../../board/index.js';
import type { Check, ModeResult, RigReport, SweepPoint } from '../types.js';
import { Markup, markup } from './markup.js';
import { drawPlot, type Series } from './plot.js';
import { STYLE } from './style.js';
import { seconds, seenIn, SOURCES, tally } from './text.js';

const MARKS: Record<Check['status'], string> = { pass: '✓ pass', fail: '✗ fail', skip: '– skip' };

function mark(status: Check['status']): Markup {
  return markup`<b class="${status}">${MARKS[status]}</b>`;
}

/** Remedies put commands and keys between backticks. */
function withCode(text: string): (Markup | string)[] {
  return text.split('`').map((piece, index) => (index % 2 ? markup`<code>${piece}</code>` : piece));
}

function checkTable(checks: Check[]): Markup {
  const rows = checks.map(
    ({ name, status, measured, expected }) =>
      markup`<tr><th scope="row">${name}</th><td>${mark(status)}</td><td>${measured}</td><td>${expected}</td></tr>\n`,
  );
  return markup`<table><thead><tr><th>Check</th><th>Result</th><th>Measured</th><th>Expected</th></tr></thead>
<tbody>${rows}</tbody></table>`;
}

function sweepSeries(sweep: SweepPoint[], value: (point: SweepPoint) => number, suffix: string = ''): Series[] {
  return [0, 1].map((motor) => ({
    name: `M${motor + 1}${suffix}`,
    style: motor + (suffix ? 2 : 0),
    points: sweep
      .filter((point) => point.motor === motor)
      .sort((a, b) => a.command - b.command)
      .map((point) => [100 * point.command, 100 * value(point)]),
  }));
}

function plots({ sweep, traces }: ModeResult): Markup | false {
  const axis = { xLabel: 'command, %', x: [-100, 100] as [number, number], dots: true };
  const duties = sweepSeries(sweep, ({ duties, motor }) => duties[motor]);
  const leaks = sweepSeries(sweep, ({ duties, motor }) => duties[1 - motor], "'s effect on the other");
  const errors = sweepSeries(sweep, ({ duties, motor, command }) => duties[motor] - command);
  const timed = traces.map(({ name, samples }, style): Series => ({
    name,
    style,
    points: samples.map(([ms, duty]) => [ms, 100 * duty]),
  }));
  return (
    sweep.length > 0 &&
    markup`<div class="plots">
${drawPlot({ ...axis, title: 'Duty that the unit reports, %', series: [...duties, ...leaks], y: [-100, 100] })}
${drawPlot({ ...axis, title: 'Duty less command, %', series: errors, y: [-4, 4] })}
${timed.length > 0 && drawPlot({ title: 'Response and stops: duty, %', xLabel: 'time since the event, ms', series: timed, x: [0, 100], y: [0, 10] })}
</div>`
  );
}

function modeSection(result: ModeResult): Markup {
  const { mode, title, status, checks } = result;
  return markup`<section id="mode-${mode}"><h2>Mode ${mode}: ${title} ${mark(status)}</h2>
${plots(result)}${checkTable(checks)}</section>\n`;
}

function findingsSection({ findings }: RigReport): Markup | false {
  const items = findings.map(
    ({ cause, remedy, modes }) =>
      markup`<div class="finding"><p><b>${withCode(cause)}</b></p><p>${withCode(remedy)}</p><p class="soft">${seenIn(modes)}</p></div>`,
  );
  return findings.length > 0 && markup`<section id="findings"><h2>What is wrong</h2>${items}</section>`;
}

export function toHtml(report: RigReport): string {
  const { outcome, board, unit, modes } = report;
  const tiles = modes.map(
    ({ mode, title, status }) =>
      markup`<a href="#mode-${mode}" class="${status === 'fail' && 'failed'}">Mode ${mode} ${mark(status)}<small>${title}</small></a>`,
  );
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>RoboClaw rig: ${outcome}</title><style>${new Markup(STYLE)}</style></head><body>
<header><h1>RoboClaw rig: <span class="${outcome === 'passed' ? 'pass' : 'fail'}">${outcome}</span></h1>
<p>${tally(report)}. ${SOURCES[report.source]}</p></header><main>
${findingsSection(report)}
<section><h2>Modes</h2><nav>${tiles}</nav></section>
<section><h2>The run</h2>${checkTable(report.checks)}<dl>
<dt>Board</dt><dd>${BOARDS[board.name].title} on ${board.port}, config ${board.config}</dd>
<dt>Unit</dt><dd>${unit.product} on ${unit.port}</dd>
<dt>Started</dt><dd>${report.startedAt.slice(0, 19).replace('T', ' ')} UTC, and took ${seconds(report.durationMs)} s</dd>
<dt>Backup</dt><dd>${report.backup}</dd>
${report.allowanceMs > 0 && markup`<dt>Times</dt><dd>Taken by the computer. Each limit allows ${report.allowanceMs} ms for the two ports.</dd>`}
</dl></section>
${modes.map(modeSection)}</main></body></html>
`.text;
}
