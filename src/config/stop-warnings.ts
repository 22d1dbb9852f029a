import { oneOf } from './problems.js';
import type { Finding } from './problems.js';
import { warning } from './rules/rule.js';
import { stopTimes } from './stop-times.js';
import type { StopFault, StopTime } from './stop-times.js';
import type { Mode, RobotConfig } from './types.js';
import { MODES } from './unit-mode.js';

const FAULT_WORDS: Record<StopFault, string> = {
  button: 'the button',
  estop: 'estop',
  silence: 'silence',
  exception: 'an exception',
  hang: 'a hang',
  'lost-timer': 'a lost timer',
  reset: 'a reset',
  reload: 'a reload',
  'cut-wire': 'a cut signal wire',
};

/** How a stop falls short, if it does. */
export function shortfall({ ms, layer, limitMs, zero }: StopTime): string | undefined {
  if (layer === 'not fitted') return undefined;
  if (ms === null) return 'nothing stops the motors';
  if (limitMs !== undefined && ms > limitMs) {
    const assumed = layer === 'restart' ? ', with an allowance for booting' : '';
    return `the stop takes up to ${ms} ms (modelled${assumed}), past the limit of ${limitMs} ms`;
  }
  if (zero && zero.ms > zero.limitMs) {
    return `the stop line acts in time, but zero takes up to ${zero.ms} ms (modelled), past the limit of ${zero.limitMs} ms`;
  }
  return undefined;
}

function remedyFor(fault: StopFault, { safety }: RobotConfig, mode: Mode): string {
  if (fault === 'cut-wire') {
    const other = mode === 'rc' ? 'Use the "failsafe" profile' : 'Use packet mode';
    return `${other}, or run the stop line in the same cable so that both are cut together.`;
  }
  if (fault === 'button' || fault === 'estop') {
    if (!safety.stopLine) return 'Add "safety.stopLine".';
    return fault === 'button'
      ? 'For a stop that waits for nothing, put a second contact of the button in the stop line.'
      : 'Allow for it, or use fewer units, a higher baud or a Pico.';
  }
  if (!safety.stopLine) return 'Add "safety.stopLine".';
  return safety.heartbeat ? 'Shorten the heartbeat, with a faster loop if need be.' : 'Add "safety.heartbeat".';
}

/** One warning for each way in which a mode is unprotected, or slower to stop than the project's limits. */
export function stopWarnings(config: RobotConfig): Finding[] {
  const found = MODES.filter((mode) => config.outputs[mode]).flatMap((mode) => {
    const groups = new Map<string, { what: string; remedy: string; faults: string[] }>();
    for (const [fault, time] of Object.entries(stopTimes(config, mode)) as [StopFault, StopTime][]) {
      const what = shortfall(time);
      if (!what) continue;
      const remedy = remedyFor(fault, config, mode);
      const group = groups.get(what + remedy) ?? { what, remedy, faults: [] };
      group.faults.push(FAULT_WORDS[fault]);
      groups.set(what + remedy, group);
    }
    return [...groups.values()].map(({ what, remedy, faults }) =>
      warning(`outputs.${mode}`, `After ${oneOf(faults)}, ${what}.`, remedy),
    );
  });
  if (!config.safety.stopLine) {
    const { analog, serial, rc } = config.outputs;
    let effect = "only the unit's own timeout stops the motors";
    if (analog) effect = 'the analog input falls to 0 V, which is full reverse';
    else if (serial || rc?.profile === 'mcu') effect = 'nothing stops the motors';
    const cause = `There is no stop line, so if the board loses power, ${effect}.`;
    found.push(warning('safety.stopLine', cause, "Wire a pin to the unit's stop input, as docs/wiring.md shows."));
  }
  return found;
}
