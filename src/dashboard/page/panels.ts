// The health figures, the log and the simulator's buttons.
import type { BoardView, LogEntry, SimulatorView, Telemetry } from '../messages.js';
import { byId, fill, fixed, make, offer, prose, setText } from './dom.js';

const SHOWN_ENTRIES = 200;

export function showHealth(board?: BoardView, telemetry?: Telemetry): void {
  if (!board) return;
  const { loop, link, freeVariables } = board.health;
  const rows = [
    ['Loop', `${loop.hz} Hz · ${telemetry?.missedTicks ?? loop.missed} missed`],
    ['Longest tick', `${fixed(loop.worstTickUs / 1000, 1)} ms`],
    ['Free variables', String(freeVariables)],
  ];
  if (link) rows.push(['Link errors', `${link.timeouts} timeouts · ${link.crcErrors} CRC`]);
  board.units.forEach(({ address, up, firmware, conditions }, index) => {
    const temperatureC = telemetry?.units.at(index)?.temperatureC;
    const facts = [`v${firmware}`, ...(temperatureC === undefined ? [] : [`${fixed(temperatureC)} °C`]), ...conditions];
    rows.push([
      `RoboClaw ${address}`,
      up ? facts.join(' · ') : 'not connected',
      up && !conditions.length ? '' : 'warning',
    ]);
  });
  fill(byId('figures'), rows, () =>
    rows.flatMap(([name, value, level = '']) => [make('dt', '', name), make('dd', `number ${level}`, value)]),
  );
}

export function addToLog(entries: LogEntry[]): void {
  const log = byId('log');
  for (const { epochMs, level, text } of entries) {
    const time = make('time', 'number', new Date(epochMs).toTimeString().slice(0, 8));
    log.prepend(make('li', level, time, make('span', '', ...prose(text))));
  }
  while (log.childElementCount > SHOWN_ENTRIES) log.lastElementChild?.remove();
}

export function showSimulator(view: SimulatorView | undefined, onInject: (fault: string, on: boolean) => void): void {
  byId('simulator').hidden = !view;
  if (!view) return;
  const duties = view.duties.map((duty) => `${fixed(duty * 100)} %`).join(', ');
  setText(byId('truth'), `True duty ${duties} · stop line ${view.stopLineHigh ? 'high' : 'low'}`);
  const choices = view.faults.map(({ name, label, on }) => ({ value: name, label, pressed: on }));
  offer(byId('faults'), choices, ({ value, pressed }) => onInject(value, !pressed));
}
