import { type Command, InvalidArgumentError } from 'commander';
import type { Measurement } from '../../bench/bench.js';
import { BridgeError } from '../../errors.js';

interface Options {
  seconds: number;
  loopHz?: number;
  only?: Measurement[];
  profile?: boolean;
  soak?: number;
  json?: boolean;
}

const USUAL: Measurement[] = ['cpu', 'rate', 'latency', 'stops', 'baseline'];
const ALL: Measurement[] = [...USUAL, 'soak'];
const SOAK_MINUTES = 10;

function numberFrom(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+(\.\d+)?$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
  };
}

function measurementList(text: string): Measurement[] {
  const names = text.split(',').map((name) => name.trim()) as Measurement[];
  if (names.every((name) => ALL.includes(name))) return names;
  throw new InvalidArgumentError(`Choose among ${ALL.join(', ')}.`);
}

async function bench(path: string, { seconds, loopHz, only, profile = false, soak, json }: Options): Promise<void> {
  const { loadConfig } = await import('../../config/load.js');
  const { config } = loadConfig(path);
  const { runBench } = await import('../../bench/bench.js');
  const { formatReport, problemsOf } = await import('../../bench/report.js');
  const wanted = [...(only ?? USUAL), profile && 'cpu', soak && 'soak'];
  const report = await runBench(
    { ...config, loopHz: loopHz ?? config.loopHz },
    {
      measurements: ALL.filter((name) => wanted.includes(name)),
      seconds,
      soakMinutes: soak ?? SOAK_MINUTES,
      profile,
      onProgress: (name) => process.stderr.isTTY && console.error(`Measuring: ${name}`),
    },
  );
  const problems = problemsOf(report);
  console.log(json ? JSON.stringify({ ...report, problems }, null, 2) : formatReport(report));
  if (problems.length) {
    const remedy = 'Lower "loopHz", or use --profile to find what takes the time.';
    throw new BridgeError('bench-failed', problems.join('\n'), remedy);
  }
}

export function register(program: Command): void {
  program
    .command('bench')
    .description("measure the robot's loop, latency and stop times on the emulated Pi Pico")
    .argument('<config>', 'robot.json')
    .option('--seconds <n>', 'emulated seconds for the CPU figures and for each rate tried', numberFrom(1, 3600), 10)
    .option('--loop-hz <n>', "run at this rate in place of the config's", numberFrom(1, 1000))
    .option('--only <list>', `some of ${ALL.join(',')}`, measurementList)
    .option('--profile', 'add the cost of each function')
    .option('--soak <minutes>', 'add a long run with noise and faults', numberFrom(0.1, 1440))
    .option('--json', 'report in JSON')
    .action(bench);
}
