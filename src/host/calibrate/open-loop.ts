// What is measured at a fixed duty, where a wrong encoder cannot make the motor run away.
import { BridgeError } from '../../errors.js';
import { finding, percent } from '../rig/findings.js';
import type { BenchMotor, Sample } from './motor.js';

/** Shares of the motor's `limit`. */
const [LOW, MIDDLE] = [0.25, 0.5];
const WINDOW_MS = 300;
const STEADY_SHARE = 0.01;
const MOST_WINDOWS = 25;
/** Fewer counts than this in a window may be a wheel that is only rocking. */
const LEAST_COUNTS = 5;

export interface OpenLoop {
  forwardCps: number;
  reverseCps: number;
  /** The motor's `limit` kept it from full duty, so the speeds are continued in a straight line. */
  extrapolated: boolean;
  timeConstantMs: number;
}

/** From the board's own speeds, which are timed more finely than its telemetry. */
export function meanSpeed(samples: Sample[]): number {
  return samples.reduce((sum, { speedCps }) => sum + speedCps, 0) / samples.length;
}

function refuse(code: Parameters<typeof finding>[0], cause: string): never {
  throw new BridgeError(code, cause, finding(code, cause).remedy);
}

async function steadySpeed(motor: BenchMotor): Promise<number> {
  let earlierCps = meanSpeed(await motor.record(WINDOW_MS));
  for (let count = 0; count < MOST_WINDOWS; count++) {
    const speedCps = meanSpeed(await motor.record(WINDOW_MS));
    if (Math.abs(speedCps - earlierCps) <= STEADY_SHARE * Math.abs(speedCps) + 1000 / WINDOW_MS) return speedCps;
    earlierCps = speedCps;
  }
  const cause = `${motor.name} does not settle at one speed.`;
  throw new BridgeError(
    'unsteady',
    cause,
    'Check that its wheel is free, its encoder is tight and its supply holds up.',
  );
}

async function checkDirection(motor: BenchMotor, duty: number): Promise<void> {
  await motor.rampTo(duty, 0);
  await motor.record(WINDOW_MS);
  const samples = await motor.record(WINDOW_MS);
  const [first, last] = [samples[0], samples[samples.length - 1]];
  const moved = (last.counts - first.counts) * Math.sign(duty);
  if (moved >= LEAST_COUNTS) return;
  if (moved <= -LEAST_COUNTS) {
    refuse(
      'encoder-reversed',
      `${motor.name} and its encoder disagree: it counts down while the motor is driven forward.`,
    );
  }
  if (Math.abs(last.otherCounts - first.otherCounts) >= LEAST_COUNTS) {
    refuse('encoders-crossed', `${motor.name} turns the other motor's encoder.`);
  }
  refuse('encoder-dead', `${motor.name}'s encoder does not count at ${percent(duty)} duty.`);
}

/** Steps the duty. Gives the time constant, from the 10 to 90 % rise, and the speed that is reached. */
async function stepDuty(motor: BenchMotor, fromCps: number, duty: number): Promise<[number, number]> {
  const first = motor.samples.length;
  await motor.stepToDuty(duty);
  const toCps = await steadySpeed(motor);
  const shares = motor.samples
    .slice(first)
    .map(({ timeMs, speedCps }) => [timeMs, (speedCps - fromCps) / (toCps - fromCps)]);
  const began = shares.find(([, share]) => share > 0.1)?.[0] ?? 0;
  const ended = shares.find(([, share]) => share > 0.9)?.[0] ?? began;
  return [Math.round((ended - began) / Math.log(9)), toCps];
}

/** Ends at rest. */
export async function measureOpenLoop(motor: BenchMotor, onStep: (step: string) => void): Promise<OpenLoop> {
  const { limit } = motor.settings;
  const tops: number[] = [];
  let lagMs = 0;
  for (const sign of [1, -1]) {
    const way = sign > 0 ? 'forward' : 'reverse';
    const [low, middle, high] = [LOW, MIDDLE, 1].map((share) => sign * share * limit);
    onStep(`direction, ${way}`);
    await checkDirection(motor, low);
    onStep(`top speed, ${way}`);
    const [stepMs, middleCps] = await stepDuty(motor, await steadySpeed(motor), middle);
    lagMs = Math.max(lagMs, stepMs);
    await motor.rampTo(high, low);
    const highCps = await steadySpeed(motor);
    if (!(highCps / middleCps > 1.2)) {
      const cause = `${motor.name} gives ${Math.round(middleCps)} counts/s at ${percent(middle)} duty and ${Math.round(highCps)} at ${percent(high)}.`;
      const remedy = "Look for an encoder that loses counts at speed, a supply that sags, or the unit's current limit.";
      throw new BridgeError('speed-not-rising', cause, remedy);
    }
    const topCps = highCps + ((highCps - middleCps) * (sign - high)) / (high - middle);
    tops.push(Math.round(Math.abs(topCps) * (await motor.matchClock(highCps))));
    await motor.rampTo(0, high);
    await steadySpeed(motor);
  }
  return { forwardCps: tops[0], reverseCps: tops[1], extrapolated: limit < 1, timeConstantMs: lagMs };
}
