import type { BoardName, PinName } from '../../board/types.js';

/** In the order of the pulse lengths that ask for them. */
export const PROBE_FAULTS = ['hang', 'exception', 'uncaught', 'lost-timer', 'reload'] as const;
export type ProbeFault = (typeof PROBE_FAULTS)[number];

/** Pins that are not brought out, so that no config can use them. */
export const PROBE_PINS: Record<BoardName, PinName> = { esp32: 'D37', 'pi-pico': 'D23', 'espruino-pico': 'C13' };

const STEP_MS = 0.2;

const ACTIONS: Record<ProbeFault, string> = {
  hang: 'for(;;);',
  // The control tick is the only caller of the watchdog's kick, so this throws from inside it, once.
  exception: 'armed=true;',
  uncaught: 'throw new Error("injected");',
  'lost-timer': 'clearInterval();',
  reload: 'load();',
};

export function probePulseMs(fault: ProbeFault): number {
  return (PROBE_FAULTS.indexOf(fault) + 1) * STEP_MS;
}

/** Boot code that runs ahead of the bundle and breaks it on request. The length of a pulse on the pin says how. */
export function probeSource(pin: PinName): string {
  const cases = PROBE_FAULTS.map((fault, index) => `if(n==${index + 1}){${ACTIONS[fault]}}`).join('');
  return `(function(){
var armed=false,kick=E.kickWatchdog;
E.kickWatchdog=function(){if(armed){armed=false;throw new Error("injected");}kick();};
setWatch(function(e){var n=Math.round((e.time-e.lastTime)*${1000 / STEP_MS});${cases}},${pin},{repeat:true,edge:"falling",debounce:0});
})();`;
}
