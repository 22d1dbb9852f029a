import { InvalidArgumentError, Option, type Command } from 'commander';
import { BridgeError } from '../../errors.js';
import type { PortServer } from '../../sim/serve.js';
import type { EngineName, Simulation } from '../../sim/simulation.js';

interface Options {
  engine: EngineName;
  listen?: number;
  listenUnit?: number;
  vcd?: string;
  blank?: boolean;
  seconds?: number;
  json?: boolean;
}

const PROGRAM_SECONDS = 10;
const LONGEST_SECONDS = 86_400;
const LAST_TCP_PORT = 65535;

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= LAST_TCP_PORT) return Number(text);
  throw new InvalidArgumentError(`Give a TCP port from 1 to ${LAST_TCP_PORT}, or 0 for any free one.`);
}

function parseSeconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= LONGEST_SECONDS) return Number(text);
  throw new InvalidArgumentError(`Give a number of seconds above 0, up to ${LONGEST_SECONDS}.`);
}

async function serve(simulation: Simulation, { listen, listenUnit, blank, seconds, json }: Options): Promise<void> {
  const { servePort } = await import('../../sim/serve.js');
  let host: PortServer | undefined;
  const units: PortServer[] = [];
  try {
    // A blank board has no host link yet, only its console.
    if (listen !== undefined) host = await servePort(blank ? simulation.usbPort() : simulation.hostPort(), listen);
    for (let index = 0; listenUnit !== undefined && index < simulation.units.length; index++) {
      units.push(await servePort(simulation.unitPort(index), listenUnit && listenUnit + index));
    }
    const ended = new Promise((resolve) => {
      process.once('SIGINT', resolve).once('SIGTERM', resolve);
      if (seconds) simulation.clock.schedule(seconds * 1e6, () => resolve(undefined));
    });
    const lines = [
      ...(host ? [`Board: ${host.address}`] : []),
      ...units.map(({ address }, index) => `RoboClaw ${index + 1}, USB: ${address}`),
      'Running in real time. Ctrl-C ends it.',
    ];
    const addresses = { host: host?.address ?? null, units: units.map((unit) => unit.address) };
    console.log(json ? JSON.stringify(addresses) : lines.join('\n'));
    if (!json && process.stdout.isTTY) showMotors(simulation);
    const stop = simulation.runRealTime();
    await ended;
    stop();
  } finally {
    await Promise.all([host, ...units].map((server) => server?.close()));
  }
}

function showMotors(simulation: Simulation): void {
  simulation.every(200, () => {
    const duties = simulation.units.flatMap((unit) => unit.motors).map(({ duty }) => duty.toFixed(2).padStart(5));
    const line = `Stop line ${simulation.stopLineHigh ? 'high' : 'low '}  duty ${duties.join(' ')}`;
    process.stdout.write(`${line.slice(0, process.stdout.columns - 1)}\x1b[K\r`);
  });
}

async function runUnattended(simulation: Simulation, { engine, seconds, json }: Options): Promise<void> {
  const { board, mode, program } = simulation.config;
  const report = (result: { ok: boolean }, text: string, failure: string): void => {
    const heading = `${board}, ${mode} mode, ${engine === 'pico' ? 'emulated' : 'modelled'}`;
    console.log(json ? JSON.stringify({ board, mode, engine, ...result }, null, 2) : `${heading}\n\n${text}`);
    if (!result.ok) throw new BridgeError('sim-failed', failure, 'Run it again with --vcd FILE to see the wires.');
  };
  if (program) {
    const { watchProgram, formatProgramRun } = await import('../../sim/watch-program.js');
    const run = watchProgram(simulation, (seconds ?? PROGRAM_SECONDS) * 1000);
    report(run, formatProgramRun(run), 'The program was refused or ended in a fault.');
  } else {
    const { testDrive, formatTestDrive } = await import('../../sim/test-drive.js');
    const drive = testDrive(simulation);
    if (seconds) simulation.run(Math.max(0, seconds * 1000 - simulation.nowMs));
    report(drive, formatTestDrive(drive), 'The motors did not do as commanded.');
  }
}

async function simulate(path: string, options: Options): Promise<void> {
  const listens = options.listen !== undefined || options.listenUnit !== undefined;
  if (options.blank && !listens) {
    throw new BridgeError('sim-blank', 'A blank board has nothing to run.', 'Add --listen PORT, then flash it there.');
  }
  const { loadConfig } = await import('../../config/load.js');
  const { Simulation } = await import('../../sim/simulation.js');
  const { traceToVcd } = await import('../../sim/vcd.js');
  const { config, warnings } = loadConfig(path);
  for (const warning of warnings) console.error(`Warning: ${warning}`);
  const bundle = options.blank ? null : undefined;
  const simulation = await Simulation.create(config, { engine: options.engine, bundle, probe: false });
  const finishTrace = options.vcd === undefined ? undefined : traceToVcd(simulation, options.vcd);
  try {
    await (listens ? serve(simulation, options) : runUnattended(simulation, options));
  } finally {
    finishTrace?.();
  }
}

export function register(program: Command): void {
  program
    .command('sim')
    .description('run the firmware against simulated RoboClaws: a short test drive, or live with --listen')
    .argument('<config>', 'the robot.json')
    .addOption(new Option('--engine <name>', 'what runs the bundle').choices(['model', 'pico']).default('model'))
    .option('--listen <port>', "serve the board's host port on loopback TCP; 0 picks a port", parsePort)
    .option('--listen-unit <port>', "serve each RoboClaw's USB port, from this port upward", parsePort)
    .option('--vcd <file>', 'write a trace for PulseView or GTKWave')
    .option('--blank', 'start with no firmware, to try flash')
    .option('--seconds <n>', `simulated time to run for (a program's default: ${PROGRAM_SECONDS})`, parseSeconds)
    .option('--json', 'print the report, or the addresses, as JSON')
    .action(simulate);
}
