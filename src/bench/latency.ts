import { OutputWatch } from './output-watch.js';
import type { Session } from './session.js';
import { type Spread, spreadMs } from './statistics.js';

const PHASES = 40;
const LIMIT_MS = 60_000;
/** Far enough apart to differ in standard serial's 63 steps. */
const LEVELS = [0.3, 0.36];

/** Runs until the ramp has ended and the output holds still. */
export function settle({ sim }: Session, watch: OutputWatch, cycleMs = 1000 / sim.config.loopHz): void {
  const stillMs = 100 + 3 * cycleMs;
  let changedMs = sim.nowMs;
  const stop = watch.changes.listen(() => (changedMs = sim.nowMs));
  sim.runUntil(() => sim.nowMs - changedMs > stillMs, LIMIT_MS, 'the output to settle');
  stop();
}

/** Runs until the output changes, and returns when the change began on the wire. */
export function nextChangeUs({ sim }: Session, watch: OutputWatch): number {
  let startUs: number | undefined;
  const stop = watch.changes.listen((atUs) => (startUs ??= atUs));
  sim.runUntil(() => startUs !== undefined, LIMIT_MS, 'the output to change');
  stop();
  return startUs as number;
}

/** From the host writing a new command to its first effect on the wire, over the phases of the tick. */
export function measureLatency(session: Session, cycleMs?: number): Spread | null {
  const watch = new OutputWatch(session.sim);
  const hold = (step: number): void => session.stream(() => session.motionLine(() => LEVELS[step % 2]));
  const samplesUs: number[] = [];
  hold(1);
  for (let phase = 0; phase < PHASES; phase++) {
    settle(session, watch, cycleMs);
    session.runToPhase(phase / PHASES);
    const writtenUs = session.sim.clock.nowUs;
    hold(phase);
    samplesUs.push(nextChangeUs(session, watch) - writtenUs);
  }
  return spreadMs(samplesUs);
}
