// The fixed-rate loop. Only a tick that runs to its end feeds the watchdog.
import { now } from './builtins.js';
import { beginTick } from './clock.js';
import { hostTick } from './host/link.js';
import { addMisses, noteStart, noteTick, restartSchedule } from './loop-timing.js';
import { HAS_HOST, TIMER_DIVIDER, TIMER_MS, WATCHDOG_S } from './settings.js';
import { beat } from './stop-line.js';
import { armed, checkButton, raiseFault, reportException, supervise } from './supervisor.js';

const kickWatchdog: () => void = E.kickWatchdog;

let timer: number;
let phase: number = 0;

/** Espruino would replay the missed callbacks in a burst; a new interval forgets them. */
function onMissed(atS: number): void {
  clearInterval(timer);
  timer = setInterval(onTimer, TIMER_MS);
  if (addMisses(restartSchedule(atS)) && armed) raiseFault('overrun');
}

/** @hot */
function onTimer(): void {
  try {
    const startS = now();
    checkButton();
    if (noteStart(startS)) onMissed(startS);
    // A slow control loop runs on every few callbacks; the rest keep the watchdog short and the host served.
    if (TIMER_DIVIDER === 1 || phase++ % TIMER_DIVIDER === 0) {
      beginTick(startS);
      supervise();
      noteTick(startS);
    }
    if (HAS_HOST) hostTick();
    beat();
    kickWatchdog();
  } catch (error) {
    reportException(error);
  }
}

export function startLoop(): void {
  // From a timer, since the first pass of the idle loop brings up USB and can take longer than the watchdog allows.
  setTimeout(() => {
    E.enableWatchdog(WATCHDOG_S, false);
    timer = setInterval(onTimer, TIMER_MS);
  }, TIMER_MS);
}
