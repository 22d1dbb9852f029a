import type { PageMessage, ServerMessage, View } from '../messages.js';
import { byId, setText } from './dom.js';
import { Drive } from './drive.js';
import { Link } from './link.js';
import { ModeSwitch } from './modes.js';
import { addToLog, showHealth, showSimulator } from './panels.js';
import { PathView } from './path.js';
import { Plots } from './plots.js';
import { hideRefusal, NO_SERVER, showRefusal, showStatus } from './status.js';

let view: View | undefined;
let source = '';
/** An e-stop that could not be sent. It is the one request that is still wanted later. */
let estopOwed = false;

const link = new Link(receive, () => show(undefined));
const drive = new Drive(link, estop);
const modes = new ModeSwitch((mode) => ask({ type: 'mode', mode }));
const plots = new Plots();
const path = new PathView();

function ask(message: PageMessage): boolean {
  const sent = link.send(message);
  if (sent) hideRefusal();
  else showRefusal(message.type, NO_SERVER);
  return sent;
}

function estop(): void {
  estopOwed = !ask({ type: 'estop' });
  drive.letGo();
}

/** Without the focus the page hears neither the space bar nor a key coming up. */
function goAway(): void {
  link.send({ type: 'away' });
  drive.letGo();
}

function show(next: View | undefined): void {
  view = next;
  drive.show(view);
  modes.show(view);
  showStatus(view);
  showHealth(view?.board, plots.latest);
  if (view?.board) setText(byId('source'), `${source} · ${view.board.title}`);
}

function receive(message: ServerMessage): void {
  switch (message.type) {
    case 'hello':
      if (estopOwed) estop();
      source = message.source;
      setText(byId('name'), message.name);
      byId('log').replaceChildren();
      plots.reset(message.keptS);
      return path.erase();
    case 'view':
      return show(message.view);
    case 'beat':
      // Not every way of losing the focus fires an event.
      if (view?.driver === 'you' && (document.hidden || !document.hasFocus())) goAway();
      modes.simulated = Boolean(message.simulator);
      return showSimulator(message.simulator, (fault, on) => ask({ type: 'inject', fault, on }));
    case 'samples':
      for (const sample of message.samples) {
        plots.add(sample);
        path.add(sample);
      }
      if (plots.latest) drive.showReadings(plots.latest);
      return showHealth(view?.board, plots.latest);
    case 'log':
      return addToLog(message.entries);
    case 'refused':
      return showRefusal(message.request, message.problem);
  }
}

for (const type of ['arm', 'start', 'disarm', 'clear'] as const) byId(type).onclick = () => ask({ type });

// On the way down, because a second finger or a press that slides off makes no click.
byId('estop').onpointerdown = estop;
byId('estop').onclick = ({ detail }) => detail === 0 && estop();

function onStopKey(event: KeyboardEvent): void {
  if (event.code !== 'Space' && event.key !== ' ' && event.key !== 'Escape') return;
  // Otherwise the space bar would also press whichever button has the focus.
  event.preventDefault();
  if (event.type === 'keydown' && !event.repeat) estop();
}
addEventListener('keydown', onStopKey, true);
addEventListener('keyup', onStopKey, true);

addEventListener('blur', goAway);
addEventListener('pagehide', goAway);
document.addEventListener('visibilitychange', () => document.hidden && goAway());
// A menu takes the keys without taking the focus.
addEventListener('contextmenu', (event) => event.defaultPrevented || goAway());
