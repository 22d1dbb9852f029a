// The unit's 14 modes, and what each asks of the board and of the unit.
import type { Mode, RobotConfig } from '../../config/types.js';
import { unitMode } from '../../config/unit-mode.js';
import { BridgeError } from '../../errors.js';
import { FIRST_ADDRESS } from '../../protocol/config-word.js';
import type { ConfigWord } from '../../protocol/index.js';
import { configWordOf } from '../unit/desired.js';

export interface RigMode {
  number: number;
  output: Mode;
  title: string;
  mixed: boolean;
  /** What follows `mode` on the host link. */
  request: string;
  word: ConfigWord;
  /** The config as it would be written for this mode alone. */
  config: RobotConfig;
}

export const PLAIN_ANALOG = 3;
export const PLAIN_SERIAL = 5;
export const SLAVE_SELECT = 6;
const FIRST_PACKET = 7;
const ALL = Array.from({ length: 14 }, (_, index) => index + 1);
const BASIC = [1, PLAIN_ANALOG, PLAIN_SERIAL, FIRST_PACKET];
const TITLES = ['RC', 'RC, mixed', 'Analog', 'Analog, mixed', 'Standard serial', 'Standard serial, slave select'];

function outputOf(number: number): Mode {
  return (['rc', 'analog', 'serial'] as const)[(number - 1) >> 1] ?? 'packet';
}

export function packetMode(address: number): number {
  return FIRST_PACKET + address - FIRST_ADDRESS;
}

/** The number that the unit's MODE button would show. */
export function modeNumber(word: ConfigWord): number {
  if (word.mode === 'packet') return packetMode(word.address);
  if (word.mode === 'serial') return word.slaveSelect ? SLAVE_SELECT : PLAIN_SERIAL;
  return (word.mode === 'rc' ? 1 : PLAIN_ANALOG) + Number(Boolean(word.mixed));
}

export function modeTitle(number: number): string {
  return TITLES[number - 1] ?? `Packet serial, address ${FIRST_ADDRESS + number - FIRST_PACKET}`;
}

/** The key that the config lacks for this mode, if any. */
function missingKey({ outputs }: RobotConfig, number: number): string | undefined {
  const output = outputOf(number);
  if (!outputs[output]) return `outputs.${output}`;
  return number === SLAVE_SELECT && !outputs.serial?.select.length ? 'outputs.serial.select' : undefined;
}

export function rigMode(config: RobotConfig, number: number): RigMode {
  const missing = missingKey(config, number);
  if (missing) {
    throw new BridgeError(
      'no-such-mode',
      `Mode ${number} (${modeTitle(number)}) needs "${missing}", which the config lacks.`,
      'Add it, or leave that mode out of --modes.',
    );
  }
  const output = outputOf(number);
  const mixed = number < PLAIN_SERIAL && number % 2 === 0;
  const address = FIRST_ADDRESS + number - FIRST_PACKET;
  const stick: [string, object] = [mixed ? 'mixed' : 'unmixed', { mixed }];
  const variants: Record<Mode, [variant: string, keys: object]> = {
    rc: stick,
    analog: stick,
    serial: number === SLAVE_SELECT ? ['select', {}] : ['plain', { select: [] }],
    packet: [String(address), { addresses: [address] }],
  };
  const [variant, keys] = variants[output];
  const outputs = { ...config.outputs, [output]: { ...config.outputs[output], ...keys } };
  const alone = { ...config, mode: output, outputs };
  const word = configWordOf(unitMode(alone, output, 0));
  return { number, output, title: modeTitle(number), mixed, request: `${output} ${variant}`, word, config: alone };
}

function numbersIn(item: string): number[] {
  if (item === 'all') return ALL;
  if (item === 'basic') return BASIC;
  const range = /^(\d+)(?:-(\d+))?$/.exec(item);
  if (!range) return ALL.filter((number) => outputOf(number) === item);
  const [from, to] = [Number(range[1]), Number(range[2] ?? range[1])];
  return ALL.includes(from) && ALL.includes(to) ? ALL.slice(from - 1, to) : [];
}

/** Takes a list such as `1,3,7-9`, `rc,serial` or `basic`. Without one, every mode that the config has pins for. */
export function chooseModes(config: RobotConfig, list?: string): RigMode[] {
  const chosen = list?.split(',').flatMap((item) => {
    const numbers = numbersIn(item.trim());
    if (numbers.length) return numbers;
    const remedy = 'Give numbers from 1 to 14, ranges such as 7-9, or rc, analog, serial, packet, basic or all.';
    throw new BridgeError('bad-argument', `${JSON.stringify(item)} names no mode.`, remedy);
  });
  const wanted = ALL.filter((number) => (chosen ? chosen.includes(number) : !missingKey(config, number)));
  return wanted.map((number) => rigMode(config, number));
}
