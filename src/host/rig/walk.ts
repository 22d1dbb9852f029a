// The checks of one mode, in order. A failure that makes the later ones pointless or unsafe ends the mode.
import { BridgeError } from '../../errors.js';
import { hasCode } from '../unit/advice.js';
import type { Bench } from './bench.js';
import { finding, hasFailed, skipped, verdict } from './findings.js';
import { judgeDirection, judgeNeutral, judgeSweep } from './judge.js';
import { blameSelect, checkAddress, checkRestingLevel, checkSelect } from './mismatches.js';
import { SLAVE_SELECT, type RigMode } from './modes.js';
import { judgeConditions } from './preflight.js';
import { sweep } from './sweep.js';
import { Timing } from './timing.js';
import type { Check, ModeResult } from './types.js';

async function checkArming(bench: Bench): Promise<Check> {
  try {
    await bench.arm();
  } catch (error) {
    if (!hasCode(error, 'no-reply', 'garbled-reply', 'no-ack')) throw error;
    const problem = hasCode(error, 'no-reply')
      ? finding('no-signal', 'The unit does not answer the board, though both have the same address and baud.')
      : finding('garbled-link', 'Packets between the board and the unit are damaged or lost.');
    return verdict('arming', problem, { measured: `refused: ${(error as BridgeError).code}` });
  }
  if (await bench.seesStop(false)) return verdict('arming', false, { measured: 'the stop line lets go' });
  const { code, cause, remedy } = finding('stop-stuck', 'The stop line is high, yet the unit still reports an e-stop.');
  throw new BridgeError(code, cause, remedy);
}

/** Fills in `result` as it goes, so that what was measured outlives an error. */
export async function walkMode(
  bench: Bench,
  mode: RigMode,
  result: ModeResult,
  { hangs, onStep }: { hangs: boolean; onStep: (step: string) => void },
): Promise<void> {
  const { checks } = result;
  const passes = (check: Check): boolean => Boolean(checks.push(check)) && check.status === 'pass';
  const giveUp = (): void => void checks.push(skipped('further checks', `They depend on ${checks.at(-1)?.name}.`));

  onStep('switching');
  await bench.enter(mode);
  if (!passes(await checkArming(bench))) return giveUp();
  const atStart = await bench.settleAt(mode, [0, 0]);
  if (hasFailed([judgeNeutral([atStart])])) {
    checks.push(judgeNeutral([atStart]));
    return giveUp();
  }

  const conditions = await sweep(bench, mode, result.sweep, onStep);
  const atRest = result.sweep.filter(({ command }) => !command).map(({ duties }) => duties);
  checks.push(judgeNeutral([atStart, ...atRest]), judgeConditions(conditions));
  const direction = judgeDirection(result.sweep);
  if (!passes(direction)) {
    const deaf = mode.number === SLAVE_SELECT && direction.finding?.code === 'no-signal';
    if (deaf) direction.finding = (await blameSelect(bench)) ?? direction.finding;
    return giveUp();
  }
  checks.push(...judgeSweep(result.sweep, mode, bench.original));

  const timing = new Timing(bench, mode, result.traces);
  onStep('response and stops');
  checks.push(await timing.response(result.sweep));
  checks.push(await timing.silence());
  const stopLine = await timing.stopLine();
  checks.push(stopLine);
  // The stop line holds the motors between modes, so the run cannot go on without it.
  if (stopLine.finding) throw new BridgeError(stopLine.finding.code, stopLine.finding.cause, stopLine.finding.remedy);
  if (hangs) {
    onStep('watchdog');
    checks.push(await timing.watchdog());
  }

  onStep('isolation');
  if (mode.output === 'analog') checks.push(await checkRestingLevel(bench));
  if (mode.number === SLAVE_SELECT) checks.push(await checkSelect(bench, mode));
  if (mode.output === 'packet') checks.push(await checkAddress(bench, mode));
}
