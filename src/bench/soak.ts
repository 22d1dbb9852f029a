import type { Bundle } from '../build/build.js';
import type { RobotConfig } from '../config/types.js';
import { Session } from './session.js';
import { seededRandom } from './statistics.js';

const SEED = 2040;
/** One fault ends each round. */
const ROUND_MS = 10_000;
const FAULTS = ['button', 'estop', 'silence', 'exception', 'cut-wire'] as const;
const DAMAGED_BYTES = 1 / 2000;
const JUNK_PERIOD_MS = 730;

export interface Soak {
  minutes: number;
  faultsInjected: number;
  damagedBytes: number;
  junkLines: number;
  /** Faults that the noise alone brought about, by name. */
  unaskedFaults: string[];
  missedTicks: number;
  resets: number;
  collectionsWhileArmed: number;
  /** The most that were free at an idle moment in each round of ten seconds. */
  freeVariables: number[];
  /** From the end of the first pass through the faults, when all that is made once has been made, to the last round. */
  variablesLost: number;
}

/** Drives without a reset, which would hide a leak, through noise on both links and one fault after another. */
export async function measureSoak(config: RobotConfig, bundle: Bundle, minutes: number): Promise<Soak> {
  const session = await Session.start(config, { bundle: bundle.bytes, probe: true });
  const { sim, probe } = session;
  const random = seededRandom(SEED);
  const below = (limit: number): number => Math.floor(random() * limit);
  const counts = { faultsInjected: 0, damagedBytes: 0, junkLines: 0, collectionsWhileArmed: 0 };
  const unaskedFaults: string[] = [];
  const freeVariables: number[] = [];
  let driving = false;
  let free = 0;

  probe.collections.listen(() => session.armed && counts.collectionsWhileArmed++);
  sim.host.onLine((line) => driving && line.startsWith('!fault ') && unaskedFaults.push(line.split(/[ *]/)[1]));
  sim.every(330, () => driving && probe.whenIdle(() => (free = Math.max(free, probe.heap.countFree()))));
  // Standard serial has no check, so a damaged byte there is a command like any other.
  sim.filterBus((byte) => {
    if (!driving || config.mode !== 'packet' || random() >= DAMAGED_BYTES) return undefined;
    counts.damagedBytes++;
    return { bytes: [[], [byte ^ (1 << below(8))], [byte, byte]][below(3)] };
  });
  sim.every(JUNK_PERIOD_MS, () => {
    if (!driving) return;
    counts.junkLines++;
    sim.host.write(Uint8Array.from([...Array.from({ length: 1 + below(60) }, () => 33 + below(223)), 10]));
  });

  const missedBefore = session.status().loop.missed;
  while (sim.nowMs < minutes * 60_000) {
    const endMs = (counts.faultsInjected + 1) * ROUND_MS;
    session.arm();
    session.stream(session.swinging);
    [driving, free] = [true, 0];
    sim.run(Math.max(1000, endMs - sim.nowMs - 1000 + random() * 20));
    driving = false;
    freeVariables.push(free);

    const fault = FAULTS[counts.faultsInjected++ % FAULTS.length];
    if (fault === 'button') sim.setButton(true);
    else if (fault === 'estop') sim.host.write(session.framed('estop'));
    else if (fault === 'silence') session.endStream();
    else if (fault === 'cut-wire') sim.cut('signal');
    else sim.inject(fault);
    sim.run(1000);
    sim.setButton(false);
    sim.mend('signal');
  }
  const settled = freeVariables[Math.min(FAULTS.length, freeVariables.length - 1)];
  return {
    minutes,
    ...counts,
    unaskedFaults,
    missedTicks: session.status().loop.missed - missedBefore,
    resets: sim.engine.resets.length,
    freeVariables,
    variablesLost: settled - (freeVariables.at(-1) as number),
  };
}
