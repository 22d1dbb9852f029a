import { buildFirmware } from '../build/build.js';
import type { Mode, RobotConfig } from '../config/types.js';
import { BridgeError } from '../errors.js';
import { loadPicoImage } from '../sim/pico/image.js';
import { type Baseline, measureBaseline } from './baseline.js';
import { measureLatency } from './latency.js';
import { type Load, measureLoad } from './load.js';
import { measureRate, type Rate } from './rate.js';
import { Session } from './session.js';
import { measureSoak, type Soak } from './soak.js';
import type { Spread } from './statistics.js';
import { measureStops, type Stop } from './stops.js';

export type Measurement = 'cpu' | 'rate' | 'latency' | 'stops' | 'baseline' | 'soak';

export interface BenchOptions {
  measurements: readonly Measurement[];
  /** Emulated time for the CPU figures, the baseline and each rate that is tried. */
  seconds: number;
  soakMinutes: number;
  profile: boolean;
  onProgress?: (measurement: Measurement) => void;
}

export interface BenchReport {
  engine: 'pico';
  mode: Mode;
  loopHz: number;
  bundleBytes: number;
  /** How what was measured differs from the config. */
  notes: string[];
  cpu?: Load;
  rate?: Rate;
  latencyMs?: Spread | null;
  stops?: Stop[];
  baseline?: Baseline;
  soak?: Soak;
}

/** The bench commands the board through the native host link. */
function commandable(config: RobotConfig, notes: string[]): RobotConfig {
  if (config.host.protocol !== 'native') notes.push(`The host protocol is native here, not ${config.host.protocol}.`);
  if (config.program) notes.push('The program runs for the CPU figures and the rate. Elsewhere the host drives.');
  return { ...config, host: { ...config.host, protocol: 'native' }, start: { trigger: 'host' } };
}

export async function runBench(robot: RobotConfig, options: BenchOptions): Promise<BenchReport> {
  if (robot.board !== 'pi-pico') {
    throw new BridgeError(
      'bench-board',
      `Only the Pi Pico is emulated cycle by cycle, and this config is for ${robot.board}.`,
      'Bench a copy with "board": "pi-pico" and its pins. On the real board, `status` gives tick time and misses.',
    );
  }
  loadPicoImage();
  const { seconds, profile } = options;
  const notes: string[] = [];
  const config = commandable(robot, notes);
  const bundle = await buildFirmware(config, { sourceMap: profile });
  const { mode, loopHz, outputs } = config;
  const report: BenchReport = { engine: 'pico', mode, loopHz, bundleBytes: bundle.bytes.length, notes };

  const steps: Record<Measurement, () => Promise<unknown>> = {
    cpu: async () => (report.cpu = await measureLoad(config, bundle, seconds, profile)),
    rate: async () => (report.rate = await measureRate(config, seconds)),
    async latency() {
      const session = await Session.start(config, { bundle: bundle.bytes });
      session.arm();
      report.latencyMs = measureLatency(session);
    },
    stops: async () => (report.stops = await measureStops(config, bundle)),
    async baseline() {
      if (mode === 'packet' && outputs.packet) report.baseline = await measureBaseline(config, outputs.packet, seconds);
      else notes.push('The baseline exists only for packet mode.');
    },
    soak: async () => (report.soak = await measureSoak(config, bundle, options.soakMinutes)),
  };
  for (const measurement of options.measurements) {
    options.onProgress?.(measurement);
    await steps[measurement]();
  }
  return report;
}
