// The fields that several commands share.
import { S16, S32, U16, U32, U8 } from './bytes.js';
import { constant, scaled, type Field } from './field.js';

const S32_MAX = 2147483647;
const U32_MAX = 4294967295;
const FULL_DUTY = 32767;

export const DUTY = scaled(S16, FULL_DUTY, -1, 1);
export const SHARE = scaled(U16, FULL_DUTY, 0, 1);
/** The top value, 20, sweeps from full reverse to full forward in 0.1 s. */
export const DUTY_RAMP = scaled(U32, FULL_DUTY, 0, 20);
export const SIGNED = scaled(S32, 1, -S32_MAX - 1, S32_MAX);
export const UNSIGNED = scaled(U32, 1, 0, U32_MAX);
export const UNSIGNED_16 = scaled(U16, 1, 0, 65535);
export const VOLTS = scaled(U16, 10, 0, 6553.5);
export const AMPS = scaled(S16, 100, -327.68, 327.67);
/** Guards the commands that overwrite the saved settings. */
export const KEY = constant(U32, 0xe22eab7a);

export const BOOLEAN: Field<boolean, boolean> = {
  type: U8,
  names: ['true', 'false'],
  toWire: (value) => (typeof value === 'boolean' ? +value : NaN),
  fromWire: (raw) => raw !== 0,
};

/** A reading that the vendor's libraries take as unsigned, but whose upper half makes sense only as negative. */
function twosComplement(scale: number): Field<never, number> {
  return { type: U16, toWire: () => NaN, fromWire: (raw) => (raw > 32767 ? raw - 65536 : raw) / scale };
}

export const CELSIUS = twosComplement(10);
export const ERROR_16 = twosComplement(1);
