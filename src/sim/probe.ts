import type { BoardName, PinName } from '../../board/types.js';

/** In the order of the pulse lengths that ask for them. */
const PROBE_FAULTS = ['hang', 'exception', 'uncaught', 'lost-timer', 'reload'] as const;
export type ProbeFault = (typeof PROBE_FAULTS)[number];

/** Pins that are not brought out, so that no config can use them. */
export const PROBE_PINS: Record<BoardName, PinName> = { esp32: 'D37', 'pi-pico': 'D23', 'espruino-pico': 'C13' };

const SHORTEST_MS = 0.2;
/** Each pulse is this much longer than the last, so that a clock that is 10 % off still tells them apart. */
const STEP_RATIO = 1.5;

const ACTIONS: Record<ProbeFault, string> = {
  hang: 'for(;;);',
  // The control tick is the only caller of the watchdog's kick, so this throws from inside it, once.
  exception: 'armed=true;',
  uncaught: 'throw new Error("injected");',
  'lost-timer': 'clearInterval();',
  reload: 'load();',
};

export function probePulseMs(fault: ProbeFault): number {
  return SHORTEST_MS * STEP_RATIO ** PROBE_FAULTS.indexOf(fault);
}

/** Boot code that runs ahead of the bundle and breaks it on request. The length of a pulse on the pin says how. */
export function probeSource(pin: PinName): string {
  const longestMs = (fault: ProbeFault): string => (probePulseMs(fault) * Math.sqrt(STEP_RATIO)).toFixed(3);
  const cases = PROBE_FAULTS.map((fault) => `if(ms<${longestMs(fault)}){${ACTIONS[fault]}}`).join('else ');
  return `(function(){
var armed=false,kick=E.kickWatchdog;
E.kickWatchdog=function(){if(armed){armed=false;throw new Error("injected");}kick();};
setWatch(function(e){var ms=(e.time-e.lastTime)*1000;${cases}},${pin},{repeat:true,edge:"falling",debounce:0});
})();`;
}
