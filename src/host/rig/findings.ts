// What a failed check means, and what to do about it.
import type { Check, Finding, ModeResult, RigReport } from './types.js';

const SETUP = 'Run `roboclaw-bridge setup CONFIG --port ROBOCLAW`.';
const BUSY = 'The computer takes the times, so if it was busy, run this again.';

const REMEDIES = {
  'wrong-firmware': 'Run `roboclaw-bridge flash` with this config.',
  'wrong-mode': `${SETUP} An update of the RoboClaw's firmware resets its settings, and its MODE button changes the mode.`,
  'wrong-baud': `${SETUP} Or give the unit's baud in the config and flash again.`,
  'wrong-option': SETUP,
  'stop-input': `${SETUP} It makes that pin a non-latching e-stop.`,
  'stop-wire': 'Fit the wire from `safety.stopLine` to the stop input, with its pull-down resistor at the unit.',
  'stop-stuck': 'Look for a break in the stop wire, a short to ground, or an open contact in series with it.',
  'unit-status': "Check the unit's supply, its limits and its motor wiring. Some conditions last until it restarts.",
  swapped: 'Exchange the wires at S1 and S2.',
  'no-signal':
    'Check that the wires to S1 and S2 are whole and not swapped, the ground, and the analog switch. If the unit ' +
    'takes a new mode only when it starts, run with --restart.',
  'garbled-link': 'Check the ground, and keep the signal wires short and away from the motor wires. Try a lower baud.',
  'off-centre':
    'In RC mode, check `centreUs` and the input shaping of the unit. In analog mode, measure S1 and S2 at rest: ' +
    'each should be at 1 V. Check the resistors, or cancel a small error with `trimMv`.',
  reversed: 'Check that S3 is not acting as the flip input, and that S1 and S2 are not swapped.',
  'cross-talk': 'Look for a short between S1 and S2, or a ground wire that also carries motor current.',
  deadband: "Compare the unit's deadband with its input shaping, and check the signal's level at rest.",
  'off-scale':
    "In RC mode, check `spanUs`. In analog mode, check the network's series resistor and the 3.3 V supply. A " +
    'current limit also holds the duty back.',
  'filter-resistor':
    "Compare the network's top and bottom resistors and its supply with `outputs.analog.network`. With this fault " +
    'the network cannot hold the motor still when the pin lets go.',
  'encoder-reversed': "Swap that encoder's A and B wires, or the motor's two wires, but not both.",
  'encoders-crossed': 'Exchange the plugs at EN1 and EN2.',
  'encoder-dead': "Check that encoder's 5 V, A and B wires, and that the motor turns.",
  'select-stuck': 'Check the wire from `outputs.serial.select` to S2 for a break or a short.',
  'address-leak': 'Look for a second unit on the wires, or TX joined to RX.',
  slow: `Look for a default ramp in the unit's settings, too large a filter capacitor, or missed ticks in \`status\`. ${BUSY}`,
  'slow-stop': `Compare it with the stop times from \`roboclaw-bridge check\`, and do not use the machine until it passes. ${BUSY}`,
} satisfies Record<string, string>;

export function finding(code: keyof typeof REMEDIES, cause: string): Finding {
  return { code, cause, remedy: REMEDIES[code] };
}

/** A check that passes unless it is given a problem. */
export function verdict(name: string, problem: Finding | false | undefined, figures: Figures): Check {
  return problem ? { name, status: 'fail', ...figures, finding: problem } : { name, status: 'pass', ...figures };
}

type Figures = Pick<Check, 'measured' | 'expected' | 'value' | 'limit'>;

export function skipped(name: string, why: string): Check {
  return { name, status: 'skip', measured: why };
}

export function hasFailed(checks: Check[]): boolean {
  return checks.some(({ status }) => status === 'fail');
}

export function percent(duty: number): string {
  return `${Number((100 * duty).toFixed(1))} %`;
}

/** Swapped wires silence the serial modes and turn M2 round in the mixed ones. */
const FOLLOW_FROM_SWAP = ['no-signal', 'reversed'];

/** Gathers the causes, and lets one that explains another take its place. */
export function gatherFindings(general: Check[], modes: ModeResult[]): RigReport['findings'] {
  const all = [{ mode: undefined, checks: general }, ...modes].flatMap(({ mode, checks }) =>
    checks.flatMap((check) => (check.finding ? [{ mode, check, found: check.finding }] : [])),
  );
  const swap = all.find(({ found }) => found.code === 'swapped')?.found;
  const causes = new Map<string, RigReport['findings'][number]>();
  for (const { mode, check, found } of all) {
    const root = (check.finding = swap && FOLLOW_FROM_SWAP.includes(found.code) ? swap : found);
    const entry = causes.get(root.cause) ?? { ...root, modes: [] };
    if (mode && !entry.modes.includes(mode)) entry.modes.push(mode);
    causes.set(root.cause, entry);
  }
  return [...causes.values()];
}
