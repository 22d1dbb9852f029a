export type InputKind = 'rc' | 'analog' | 'serial' | 'packet';

/** The config word of commands 98 and 99, taken apart. Bits 5 to 8 are read both ways; `input` says which applies. */
export interface UnitSetup {
  input: InputKind;
  /** 1 to 14, as the MODE button counts. */
  mode: number;
  /** 1 to 8, as the SET button counts. */
  option: number;
  mixed: boolean;
  exponential: boolean;
  mcu: boolean;
  flipByPulse: boolean;
  baud: number;
  address: number;
  slaveSelect: boolean;
  /** 0 is off, 1 automatic, and the rest count cells. */
  batteryCutoff: number;
  swapEncoders: boolean;
  multiUnit: boolean;
}

const INPUTS: InputKind[] = ['rc', 'analog', 'serial', 'packet'];
const BAUDS = [2400, 9600, 19200, 38400, 57600, 115200, 230400, 460800];

export function configWord(mode: number, option: number, multiUnit: boolean): number {
  const shared = multiUnit ? 0x8000 : 0;
  if (mode <= 4) return shared | (mode <= 2 ? 0 : 1) | (mode % 2 === 0 ? 0x20 : 0) | ((option - 1) << 6);
  const baud = (option - 1) << 5;
  return shared | baud | (mode <= 6 ? 2 | (mode === 6 ? 0x800 : 0) : 3 | ((mode - 7) << 8));
}

export function readConfigWord(word: number): UnitSetup {
  const input = INPUTS[word & 3];
  const mixed = (word >> 5) & 1;
  const select = (word >> 11) & 1;
  const slot = (word >> 8) & 7;
  return {
    input,
    mode: { rc: 1 + mixed, analog: 3 + mixed, serial: 5 + select, packet: 7 + slot }[input],
    option: 1 + ((word >> (word & 2 ? 5 : 6)) & 7),
    mixed: mixed === 1,
    exponential: (word & 0x40) !== 0,
    mcu: (word & 0x80) !== 0,
    flipByPulse: (word & 0x100) !== 0,
    baud: BAUDS[(word >> 5) & 7],
    address: 0x80 + slot,
    slaveSelect: select === 1,
    batteryCutoff: (word >> 2) & 7,
    swapEncoders: (word & 0x2000) !== 0,
    multiUnit: (word & 0x8000) !== 0,
  };
}
