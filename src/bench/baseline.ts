import { tokenise } from '../build/tokenise.js';
import type { PacketOutput, RobotConfig } from '../config/types.js';
import { baselineScript } from './baseline-script.js';
import { measureLatency } from './latency.js';
import { OutputWatch } from './output-watch.js';
import { wireLimitHz } from './rate.js';
import { Session } from './session.js';
import { round, type Spread, spreadMs } from './statistics.js';

export interface Baseline {
  /** Whole exchanges a second, running flat out. */
  highestHz: number;
  shareOfWire: number;
  cpuPercent: number;
  cycleMs: Spread | null;
  latencyMs: Spread | null;
  bundleBytes: number;
  freeVariables: number;
  collections: number;
}

/** The plain script on the same board and wires, stored and pretokenised as the firmware is. */
export async function measureBaseline(robot: RobotConfig, packet: PacketOutput, seconds: number): Promise<Baseline> {
  const host = { protocol: 'native', requireChecksum: false } as const;
  const config: RobotConfig = { ...robot, host, safety: { ...robot.safety, heartbeat: undefined } };
  const bundle = tokenise(baselineScript(config, packet));
  const session = await Session.start(config, { bundle });
  const { sim, probe } = session;
  session.stream(session.swinging);
  const { packets } = new OutputWatch(sim);
  const startsUs: number[] = [];
  let collections = 0;
  probe.ticks.listen(({ endUs }) => startsUs.push(endUs));
  probe.collections.listen(() => collections++);
  const busyBeforeUs = probe.busyUs;
  sim.run(seconds * 1000);
  const highestHz = round(packets.encoders / seconds, 1);
  return {
    highestHz,
    shareOfWire: round(highestHz / (wireLimitHz(config) as number), 2),
    cpuPercent: round((probe.busyUs - busyBeforeUs) / seconds / 1e4, 1),
    cycleMs: spreadMs(startsUs.slice(1).map((atUs, index) => atUs - startsUs[index])),
    bundleBytes: bundle.length,
    freeVariables: probe.heap.countFree(),
    collections,
    latencyMs: measureLatency(session, 1000 / highestHz),
  };
}
