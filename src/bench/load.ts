import type { Bundle } from '../build/build.js';
import { timerDivider } from '../config/timing.js';
import type { RobotConfig } from '../config/types.js';
import { unitCount } from '../config/unit-mode.js';
import { OutputWatch } from './output-watch.js';
import type { Tick } from './probe.js';
import { type ProfileEntry, startProfile } from './profile.js';
import { Session } from './session.js';
import { round, type Spread, spreadMs } from './statistics.js';

const WARM_UP_MS = 500;

export interface Load {
  loopHz: number;
  seconds: number;
  ticks: number;
  /** Ticks that did not run, or that sent no motion. Asking the firmware for its count can itself cost one. */
  missedTicks: number;
  /** The fault that ended the drive, if one did. */
  fault: string | null;
  cpuPercent: number;
  /** The part of that which is inside ticks. The rest is host lines and other timers. */
  tickCpuPercent: number;
  tickMs: Spread | null;
  jitterMs: Spread | null;
  /** In packet mode: motion frames that each unit accepted, and encoder reads over all units. */
  perSecond?: { motionFrames: number; encoderReads: number };
  freeVariables: number;
  totalVariables: number;
  collections: number;
  profile?: ProfileEntry[];
}

/** Counts both single long gaps and a loop that is always a little slow. */
export function countMissed(startsUs: readonly number[], periodUs: number, spanUs: number): number {
  let inGaps = 0;
  for (let index = 1; index < startsUs.length; index++) {
    inGaps += Math.max(0, Math.floor((startsUs[index] - startsUs[index - 1]) / periodUs) - 1);
  }
  // A tick at either end of the span may fall outside it.
  return Math.max(inGaps, Math.floor(spanUs / periodUs) - startsUs.length - 1);
}

/** Drives for a time, by the config's program if it has one and otherwise from the host. */
export async function measureLoad(
  config: RobotConfig,
  bundle: Bundle,
  seconds: number,
  profile = false,
): Promise<Load> {
  const session = await Session.start(config, { bundle: bundle.bytes });
  const { sim, probe, timerPeriodUs } = session;
  if (config.program) session.request('start');
  else {
    session.arm();
    session.stream(session.swinging);
  }
  sim.run(WARM_UP_MS);

  const ticks: Tick[] = [];
  let collections = 0;
  let freeVariables = probe.heap.countFree();
  const { packets } = new OutputWatch(sim);
  const stops = [
    probe.ticks.listen((tick) => ticks.push(tick)),
    probe.collections.listen(() => collections++),
    sim.every(250, () => probe.whenIdle(() => (freeVariables = probe.heap.countFree()))),
  ];
  const endProfile = profile ? startProfile(session, bundle) : undefined;
  const busyBeforeUs = probe.busyUs;
  sim.run(seconds * 1000);
  for (const stop of stops) stop();

  const spanUs = seconds * 1e6;
  const units = unitCount(config, config.mode);
  const startsUs = ticks.map(({ startUs }) => startUs);
  const tookUs = ticks.map(({ startUs, endUs }) => endUs - startUs);
  const measured = {
    cpuPercent: round((100 * (probe.busyUs - busyBeforeUs)) / spanUs, 1),
    tickCpuPercent: round((100 * tookUs.reduce((sum, each) => sum + each, 0)) / spanUs, 1),
    tickMs: spreadMs(tookUs),
    jitterMs: spreadMs(startsUs.slice(1).map((atUs, index) => Math.abs(atUs - startsUs[index] - timerPeriodUs))),
    perSecond:
      config.mode === 'packet'
        ? {
            motionFrames: round(packets.motion / seconds / units, 1),
            encoderReads: round(packets.encoders / seconds, 1),
          }
        : undefined,
    freeVariables,
    totalVariables: probe.heap.total,
    collections,
    profile: endProfile?.(),
  };
  // A program may pass moves through, and then no motion is streamed.
  const streams = config.mode === 'packet' && !config.program;
  const unsent = streams ? Math.floor(seconds * config.loopHz - packets.motion / units) - 1 : 0;
  const { fault } = session.status();
  return {
    loopHz: config.loopHz,
    seconds,
    ticks: Math.round(ticks.length / timerDivider(config.loopHz)),
    missedTicks: Math.max(countMissed(startsUs, timerPeriodUs, spanUs), unsent),
    fault,
    ...measured,
  };
}
