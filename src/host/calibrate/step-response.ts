// One trial of a set of gains: a step in speed, watched for runaway.
import { BridgeError } from '../../errors.js';
import type { BenchMotor, Gains, Sample } from './motor.js';
import { meanSpeed, type OpenLoop } from './open-loop.js';

export interface StepResponse extends Gains {
  /** How far the final speed is from the target, as a share of the target. */
  error: number;
  /** Beyond the final speed, as a share of the step. */
  overshoot: number;
  /** From the first movement until the speed stays within a tenth of the step from its final value. */
  settleMs: number;
  /** Standard deviations once settled: of the speed as a share of the target, and of the duty. */
  speedRipple: number;
  dutyRipple: number;
}

/** Shares of the top speed that the motor's `limit` allows. */
const [FROM, TO] = [0.3, 0.5];
const WINDOW_MS = { least: 500, most: 4000, timeConstants: 8 };
const DUTY_READS = 10;
const RUNAWAY_MS = 250;
/** A coarse encoder's speed jumps by a count from sample to sample, which is not the loop's doing. */
const NOISE_COUNTS = 1.5;

function deviation(values: number[]): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
}

/** A loop that loses its encoder goes to full power, and shows only a speed that is nil, backward or far too high. */
function runawayGuard(motor: BenchMotor, { p, i }: Gains, targetCps: number): () => void {
  // Such gains may fail to overcome friction, and cannot ask for more than half power.
  const feeble = i === 0 && p < 1;
  const first = motor.samples.length;
  const signs: [what: string, shows: (speedCps: number) => boolean][] = [
    ['its encoder counts backward', (speedCps) => speedCps < 0],
    ['its encoder does not count', (speedCps) => speedCps === 0 && !feeble],
    ['it is far above its target speed', (speedCps) => speedCps > 1.7 * targetCps],
  ];
  return () => {
    const samples = motor.samples.slice(first);
    const lastMs = samples.at(-1)?.timeMs ?? 0;
    // Standing still is normal until the ramp has overcome friction.
    const started = samples.some(({ speedCps }) => speedCps !== 0) || lastMs - samples[0]?.timeMs > 4 * RUNAWAY_MS;
    const recent = samples.filter(({ timeMs }) => timeMs >= lastMs - RUNAWAY_MS);
    const sign =
      started &&
      recent.length < samples.length &&
      signs.find(([, shows]) => recent.every(({ speedCps }) => shows(speedCps)));
    if (!sign) return;
    const remedy = "Check the encoder's plug, its wires and its grip on the shaft, and that the wheel is free.";
    throw new BridgeError('runaway', `${motor.name} ran away under a speed command: ${sign[0]}.`, remedy);
  };
}

export function analyseStep(
  fromCps: number,
  targetCps: number,
  samples: Sample[],
): Omit<StepResponse, keyof Gains | 'dutyRipple'> {
  const tail = samples.slice(Math.floor(0.7 * samples.length));
  const finalCps = meanSpeed(tail);
  const stepCps = Math.max(1, finalCps - fromCps);
  const spanMs = samples[samples.length - 1].timeMs - samples[0].timeMs;
  const noiseCps = (NOISE_COUNTS * 1000 * (samples.length - 1)) / spanMs;
  const bandCps = 0.1 * stepCps + noiseCps;
  const began = Math.max(0, samples.findIndex(({ speedCps }) => speedCps - fromCps > bandCps) - 1);
  const settled = samples.findLastIndex(({ speedCps }) => Math.abs(speedCps - finalCps) > bandCps) + 1;
  const peakCps = Math.max(...samples.map(({ speedCps }) => speedCps));
  return {
    error: Math.abs(finalCps - targetCps) / targetCps,
    overshoot: Math.max(0, peakCps - finalCps - noiseCps) / stepCps,
    settleMs: Math.max(0, samples[Math.min(settled, samples.length - 1)].timeMs - samples[began].timeMs),
    speedRipple: Math.max(0, deviation(tail.map(({ speedCps }) => speedCps)) - noiseCps / 2) / targetCps,
  };
}

/** Begins and ends at rest, so that gains never change under a running loop. */
export async function tryGains(motor: BenchMotor, gains: Gains, topCps: number, open: OpenLoop): Promise<StepResponse> {
  const { limit } = motor.settings;
  const [fromCps, targetCps] = [FROM, TO].map((share) => share * limit * topCps);
  const { least, most, timeConstants } = WINDOW_MS;
  const windowMs = Math.min(most, Math.max(least, timeConstants * open.timeConstantMs));

  await motor.setGains(gains, topCps);
  motor.guard = runawayGuard(motor, gains, targetCps);
  await motor.rampToSpeed(fromCps, (3000 * fromCps) / windowMs);
  await motor.record(windowMs);
  const beforeCps = meanSpeed(await motor.record(windowMs / 4));
  const first = motor.samples.length - 1;
  await motor.stepToSpeed(targetCps);
  await motor.record(windowMs);
  const samples = motor.samples.slice(first);
  const duties: number[] = [];
  while (duties.length < DUTY_READS) duties.push(await motor.readDuty());
  motor.guard();
  motor.guard = undefined;

  await motor.rampTo(0, limit);
  await motor.record(windowMs / 2);
  return { ...gains, ...analyseStep(beforeCps, targetCps, samples), dutyRipple: deviation(duties) };
}
