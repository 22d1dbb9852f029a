// The state, what is wrong, and what to do next.
import type { Problem, View } from '../messages.js';
import { byId, fill, make, prose, setText } from './dom.js';

type Tone = 'idle' | 'live' | 'caution' | 'alarm';

interface Notice {
  tone: Tone;
  title: string;
  text: string;
  detail?: string;
  remedy?: string;
}

const REFUSAL_SHOWN_MS = 10_000;
const BUSY: Record<string, string> = { arm: 'Arming', disarm: 'Disarming', estop: 'Stopping', mode: 'Switching' };
const REQUESTS: Record<string, string> = { estop: 'The e-stop', mode: 'The mode switch', drive: 'A drive command' };

export const NO_SERVER: Problem = {
  name: 'No connection',
  cause: 'This page has lost the dashboard, so its e-stop does not work.',
  remedy: 'If anything moves, use the stop button. If the command was started again, open its new address.',
};

function noticeOf(tone: Tone, { name, cause, detail, remedy }: Problem, title = name): Notice {
  return { tone, title, text: cause, detail, remedy };
}

function headline(view?: View): Notice & { state: string } {
  if (!view) return { state: 'Offline', ...noticeOf('alarm', NO_SERVER) };
  const { board, outage, driver } = view;
  if (!board) {
    const text = `${outage?.cause ?? ''} Reconnecting. Until then, the e-stop here cannot reach it.`;
    return { state: 'No board', tone: 'alarm', title: 'No board', text, remedy: outage?.remedy };
  }
  if (board.fault) {
    const remedy = `${board.fault.remedy} Then clear the fault and arm.`;
    return { state: 'Fault', ...noticeOf('alarm', { ...board.fault, remedy }) };
  }
  if (board.state !== 'armed') {
    const text = `Stand clear, then arm to drive${board.program ? ', or run the program' : ''}.`;
    return { state: 'Disarmed', tone: 'idle', title: 'Not armed', text };
  }
  if (board.program === 'running') {
    const text = `E-stop and Disarm end it.${driver === 'you' ? ' So does leaving this window.' : ''}`;
    return { state: 'Armed', tone: 'live', title: 'The program is driving', text };
  }
  if (driver === 'you') {
    const text = 'The motors run while you hold a control. Leaving this window disarms.';
    return { state: 'Armed', tone: 'live', title: 'You are driving', text };
  }
  const who = driver === 'other' ? 'Another tab is driving.' : 'No tab has control of the robot.';
  return { state: 'Armed', tone: 'live', title: 'Watching', text: `${who} E-stop and Disarm work from here.` };
}

function draw({ tone, title, text, detail, remedy }: Notice): HTMLElement {
  const words = make('p', '', ...prose(text));
  if (detail) words.append(' ', make('q', '', detail));
  if (remedy) words.append(' ', make('span', 'remedy', ...prose(remedy)));
  return make('div', `notice ${tone}`, make('strong', '', title), words);
}

export function showStatus(view?: View): void {
  const { state, ...notice } = headline(view);
  const { board, busy } = view ?? {};
  byId('state').className = notice.tone;
  setText(byId('state'), (board && busy && BUSY[busy]) || state);
  document.title = `${state} · ${byId('name').textContent}`;
  document.body.classList.toggle('stale', !board);
  const cautions = board?.cautions.map((caution) => noticeOf('caution', caution)) ?? [];
  fill(byId('notices'), [notice, ...cautions], (notices) => notices.map(draw));
  for (const id of ['arm', 'start']) byId<HTMLButtonElement>(id).disabled = board?.state !== 'disarmed' || !!busy;
  if (board) byId('program').hidden = !board.program;
  setText(byId('program-state'), board?.program ?? '');
  byId<HTMLButtonElement>('disarm').disabled = board?.state !== 'armed' && busy !== 'arm';
  byId<HTMLButtonElement>('clear').disabled = board?.state !== 'fault';
}

let refusalTimer: number | undefined;

export function hideRefusal(): void {
  byId('refusal').hidden = true;
}

export function showRefusal(request: string, problem: Problem): void {
  const title = `${REQUESTS[request] ?? request[0].toUpperCase() + request.slice(1)} failed`;
  fill(byId('refusal'), noticeOf(request === 'estop' ? 'alarm' : 'caution', problem, title), (each) => [draw(each)]);
  byId('refusal').hidden = false;
  clearTimeout(refusalTimer);
  refusalTimer = setTimeout(hideRefusal, REFUSAL_SHOWN_MS);
}
