import { protocolError } from './errors.js';

/** In the order of the unit's options 1 to 8. */
export const BAUD_RATES: readonly number[] = [2400, 9600, 19200, 38400, 57600, 115200, 230400, 460800];
export const FIRST_ADDRESS = 128;
export const LAST_ADDRESS = 135;

/** A switch that is left out is off. */
interface CommonOptions {
  /** Off if left out. A number counts cells. */
  batteryCutoff?: 'off' | 'auto' | 2 | 3 | 4 | 5 | 6 | 7;
  relayUsb?: boolean;
  swapEncoders?: boolean;
  swapButtons?: boolean;
  /** Makes S2 open-drain, so that several units can share one return wire. */
  multiUnit?: boolean;
}

/** The config word of commands 98 and 99. Bits 5 to 11 mean different things in each mode. */
export type ConfigWord = CommonOptions &
  (
    | { mode: 'rc' | 'analog'; mixed?: boolean; exponential?: boolean; mcu?: boolean; flipByPulse?: boolean }
    | { mode: 'serial'; baud: number; slaveSelect?: boolean }
    | { mode: 'packet'; baud: number; address: number }
  );

/** An option's lowest bit, and its values in the order of their codes. Their number is a power of two. */
type Option = [shift: number, values: readonly unknown[]];

const MODES = ['rc', 'analog', 'serial', 'packet'];
const SWITCH = [false, true];

function optionsOf(mode: string): Record<string, Option> {
  const options: Record<string, Option> = { mode: [0, MODES] };
  if (mode === 'rc' || mode === 'analog') {
    options.mixed = [5, SWITCH];
    options.exponential = [6, SWITCH];
    options.mcu = [7, SWITCH];
    options.flipByPulse = [8, SWITCH];
  } else {
    options.baud = [5, BAUD_RATES];
    if (mode === 'serial') options.slaveSelect = [11, SWITCH];
    else options.address = [8, [128, 129, 130, 131, 132, 133, 134, 135]];
  }
  options.batteryCutoff = [2, ['off', 'auto', 2, 3, 4, 5, 6, 7]];
  options.relayUsb = [12, SWITCH];
  options.swapEncoders = [13, SWITCH];
  options.swapButtons = [14, SWITCH];
  options.multiUnit = [15, SWITCH];
  return options;
}

/** Throws `bad-argument` for an option that belongs to another mode, or a value that the word cannot hold. */
export function encodeConfigWord(config: ConfigWord): number {
  const given = (config || {}) as unknown as Record<string, unknown>;
  const options = optionsOf(given.mode as string);
  const word = Object.keys(options).reduce((sum, name) => {
    const values = options[name][1];
    const omitted = given[name] === undefined && (values === SWITCH || name === 'batteryCutoff');
    const code = omitted ? 0 : values.indexOf(given[name]);
    if (code < 0) throw protocolError('bad-argument', name + ' must be one of ' + values.join(', '));
    return sum | (code << options[name][0]);
  }, 0);
  Object.keys(given).forEach((name) => {
    if (given[name] !== undefined && Object.keys(options).indexOf(name) < 0) {
      throw protocolError('bad-argument', name + ' is not an option of ' + given.mode + ' mode');
    }
  });
  return word;
}

/** Gives every option of the word's mode. Bits that mean nothing in that mode are dropped. */
export function decodeConfigWord(word: number): Required<ConfigWord> {
  const options = optionsOf(MODES[word & 3]);
  const config: Record<string, unknown> = {};
  Object.keys(options).forEach((name) => {
    const values = options[name][1];
    config[name] = values[(word >> options[name][0]) & (values.length - 1)];
  });
  return config as Required<ConfigWord>;
}
