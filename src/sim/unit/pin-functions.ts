import type { InputKind } from './config-word.js';
import type { Generation } from './generation.js';

export const AUX_PINS = ['S3', 'S4', 'S5', 'CTRL1', 'CTRL2'] as const;
export type AuxPin = (typeof AUX_PINS)[number];

const SET_A = { 1: 'estop-latching', 2: 'estop', 3: 'clamp', 4: 'home' } as const;
const SETS_B_AND_C = {
  0x04: 'brake',
  0x12: 'limit-forward',
  0x14: 'clamp',
  0x22: 'limit-reverse',
  0x24: 'rs485',
  0x32: 'limit-both',
  0x62: 'home',
  0x72: 'home-limit',
  0xe2: 'auto-home',
  0xf2: 'auto-home-limit',
} as const;
const SET_B = { ...SETS_B_AND_C, 0x01: 'estop', 0x81: 'estop-latching', 0x84: 'encoder-toggle' } as const;
const SET_C = {
  ...SETS_B_AND_C,
  0x11: 'stop-m1',
  0x21: 'stop-m2',
  0x34: 'main-warning',
  0x40: 'flip',
  0x41: 'estop',
  0x44: 'logic-warning',
  0x80: 'encoder-toggle',
  0x84: 'user',
  0x94: 'main-volts',
  0xa4: 'logic-volts',
  0xb4: 'm1-current',
  0xc1: 'estop-latching',
  0xc4: 'm2-current',
  0xd4: 'temperature',
  0xe4: 'temperature-2',
} as const;
const OLD_CTRL = { 1: 'user', 2: 'clamp', 3: 'brake' } as const;

export type PinFunction = 'off' | (typeof SET_C)[keyof typeof SET_C];

const CODES: Record<Generation['pinCodes'], Record<number, PinFunction | undefined>> = { A: SET_A, B: SET_B, C: SET_C };

/** What each of `AUX_PINS` does. A code that the generation lacks turns the pin off. */
export function pinFunctions(codes: number[], generation: Generation, input: InputKind): PinFunction[] {
  return codes.map((code, pin) => {
    if (pin === 0 && code === 0) return input === 'rc' || input === 'analog' ? 'flip' : 'estop-latching';
    const table: Record<number, PinFunction | undefined> =
      pin >= 3 && generation.pinCodes !== 'C' ? OLD_CTRL : CODES[generation.pinCodes];
    return table[code] ?? 'off';
  });
}

/** The generation's code for a function of S3, S4 or S5, if it has one. */
export function pinCode(wanted: PinFunction, generation: Generation): number | undefined {
  const found = Object.entries(CODES[generation.pinCodes]).find(([, name]) => name === wanted);
  return found && Number(found[0]);
}
