import { RC_PROFILES } from '../defaults.js';
import { oneOf, quote } from '../problems.js';
import type { Finding } from '../problems.js';
import { MODES } from '../unit-mode.js';
import { error, warning } from './rule.js';
import type { Rule } from './rule.js';

const PULSE_US = { shortest: 1000, longest: 2000 };

export const outputRules: Rule = ({ mode, outputs }, _board, file) => {
  const found: Finding[] = [];
  const present = MODES.filter((each) => outputs[each]);
  const choices = oneOf(present.map(quote));
  if (!present.length) {
    found.push(error('outputs', 'There is no output.', `Add ${oneOf(MODES.map(quote))}, with its pins.`));
  } else if (!outputs[mode]) {
    // An output that the schema refused has been reported, and a finding at its key is dropped.
    found.push(
      error(`outputs.${mode}`, `The mode is "${mode}", which has no output.`, `Add it, or set "mode" to ${choices}.`),
    );
  } else if (!file.mode && present.length > 1) {
    found.push(
      error('mode', 'There are several outputs, and nothing says which to boot in.', `Set "mode" to ${choices}.`),
    );
  }
  for (const each of ['rc', 'analog'] as const) {
    if (!file.outputs?.[each]?.exponential) continue;
    const cause =
      "The unit's exponential curve is unpublished, so commands, limits and ramps would not mean what they say.";
    found.push(error(`outputs.${each}.exponential`, cause, 'Remove it, and shape the command in your own code.'));
  }
  outputs.packet?.addresses.forEach((address, index, addresses) => {
    if (Number.isNaN(address) || addresses.indexOf(address) === index) return;
    const cause = `Address ${address} is given twice.`;
    found.push(error(`outputs.packet.addresses.${index}`, cause, 'Give each unit its own, from 128 to 135.'));
  });
  return found;
};

export const rcRules: Rule = ({ outputs: { rc, serial, packet }, safety }, _board, file) => {
  if (!rc) return [];
  const found: Finding[] = [];
  const { shortest, longest } = PULSE_US;
  const widestUs = Math.min(rc.centreUs - shortest, longest - rc.centreUs);
  if (rc.spanUs > widestUs) {
    const range = `${rc.centreUs - rc.spanUs} to ${rc.centreUs + rc.spanUs} µs`;
    const cause = `Pulses would run from ${range}, and the unit takes ${shortest} to ${longest}.`;
    found.push(error('outputs.rc.spanUs', cause, `Use ${widestUs} or less.`));
  } else if (rc.profile === 'failsafe' && rc.spanUs > RC_PROFILES.failsafe.spanUs) {
    const cause =
      'The unit widens its range only as it sees wider pulses, so at first motors run faster than commanded.';
    found.push(warning('outputs.rc.spanUs', cause, `Use ${RC_PROFILES.failsafe.spanUs}, or the "mcu" profile.`));
  }
  if (rc.profile === 'mcu' && Math.abs(rc.centreUs - RC_PROFILES.mcu.centreUs) > 10) {
    const cause = `The manual puts stop at ${RC_PROFILES.mcu.centreUs} µs with the MCU option, so motors may creep.`;
    found.push(warning('outputs.rc.centreUs', cause, 'Keep this value only if you have measured it.'));
  }
  if (rc.flip && safety.stopLine && safety.stopInput === 'S3') {
    found.push(error('safety.stopInput', 'S3 cannot be both the flip input and the stop input.', 'Use "S4" or "S5".'));
  }
  if (rc.flip && (serial || packet)) {
    const cause = 'In the serial modes S3 is a latching e-stop, which a low flip pin trips.';
    found.push(warning('outputs.rc.flip', cause, 'Remove the flip wire before changing to a serial mode.'));
  }
  if (!rc.flip && file.outputs?.rc?.flipBy) {
    found.push(
      warning('outputs.rc.flip', '"flipBy" does nothing without a flip pin.', 'Add "flip", or remove "flipBy".'),
    );
  }
  return found;
};
