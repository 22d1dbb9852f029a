// Checks in which the board is set against the unit's mode on purpose. Each leaves the two out of step.
import { FIRST_ADDRESS } from '../../protocol/config-word.js';
import { STOP_VOLTS } from '../../config/analog.js';
import { hasCode } from '../unit/advice.js';
import { largest, type Bench } from './bench.js';
import { finding, percent, skipped, verdict } from './findings.js';
import { STILL_DUTY } from './judge.js';
import { PLAIN_ANALOG, PLAIN_SERIAL, rigMode, type RigMode } from './modes.js';
import type { Check, Finding } from './types.js';

const PROBE_DUTY = 0.2;
/** Many times what the slowest allowed network takes to settle with its pin floating. */
const FLOAT_MS = 200;
const ADDRESS_BITS = [1, 2, 4];

async function probe(bench: Bench, mode: RigMode): Promise<number> {
  await bench.arm();
  const duty = Math.min(PROBE_DUTY, bench.topDuty(0), bench.topDuty(1));
  const duties = await bench.settleAt(mode, [duty, duty]);
  await bench.board.disarm();
  return largest(duties);
}

/** With select low, the unit must ignore what is sent. */
export async function checkSelect(bench: Bench, mode: RigMode): Promise<Check> {
  await bench.enter(mode, 'serial plain');
  const value = await probe(bench, mode);
  const stuck = finding('select-stuck', 'The select line is stuck high: the unit obeys while it is not selected.');
  const figures = { measured: `${percent(value)} while not selected`, expected: 'no drive', value, limit: STILL_DUTY };
  return verdict('slave select', value > STILL_DUTY && stuck, figures);
}

/** For a unit that ignores commands in mode 6: if it obeys the same bytes in mode 5, select is to blame. */
export async function blameSelect(bench: Bench): Promise<Finding | undefined> {
  const plain = rigMode(bench.config, PLAIN_SERIAL);
  await bench.enter(plain);
  if ((await probe(bench, plain)) <= STILL_DUTY) return undefined;
  return finding('select-stuck', 'The select line is stuck low: the unit obeys only with slave select turned off.');
}

/** The unit must not answer at an address that differs from its own in any one bit. */
export async function checkAddress(bench: Bench, mode: RigMode): Promise<Check> {
  const own = mode.config.outputs.packet?.addresses[0] ?? FIRST_ADDRESS;
  const others = ADDRESS_BITS.map((bit) => own ^ bit).sort();
  const answering: number[] = [];
  for (const address of others) {
    await bench.switchBoard(`packet ${address}`);
    try {
      await bench.arm();
      await bench.board.disarm();
      answering.push(address);
    } catch (error) {
      if (hasCode(error, 'garbled-reply', 'no-ack')) answering.push(address);
      else if (!hasCode(error, 'no-reply')) throw error;
    }
  }
  const leak =
    answering.length > 0 && finding('address-leak', "Something answers at an address that is not the unit's.");
  const measured = leak ? `answers at ${answering.join(', ')}` : `silent at ${others.join(', ')}`;
  return verdict('address isolation', leak, { measured, expected: 'no answer' });
}

/** A driven pin hides a wrong divider almost wholly, so the pins are let go and the unit is asked what it sees. */
export async function checkRestingLevel(bench: Bench): Promise<Check> {
  const name = 'resting level';
  if (bench.config.outputs.analog?.source === 'dac') return skipped(name, 'Espruino cannot turn a DAC off again.');
  await bench.enter(rigMode(bench.config, PLAIN_ANALOG), 'analog floating');
  await bench.board.wait(FLOAT_MS);
  await bench.arm();
  await bench.seesStop(false);
  await bench.board.wait(FLOAT_MS / 4);
  const duties = await bench.duties();
  await bench.board.disarm();
  const off = duties.flatMap((duty, input) => (Math.abs(duty) > STILL_DUTY ? [{ input: `S${input + 1}`, duty }] : []));
  const levels = off.map(({ input, duty }) => `${input} at ${(STOP_VOLTS + duty).toFixed(2)} V`).join(', ');
  const inputs = off.map(({ input }) => input).join(' and ');
  const cause = `A resistor in the analog filter on ${inputs} is wrong: with the pin floating, it does not rest at 1 V.`;
  return verdict(name, off.length > 0 && finding('filter-resistor', cause), {
    measured: levels || 'no drive with the pins floating',
    expected: '1 V, within the deadband',
    value: largest(duties),
    limit: STILL_DUTY,
  });
}
