import { writeFileSync } from 'node:fs';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { BridgeError } from '../../errors.js';
import type { PortServer } from '../../sim/serve.js';
import type { EngineName, Simulation } from '../../sim/simulation.js';

interface Options {
  engine: EngineName;
  listen?: number;
  listenUnit?: number;
  vcd?: string;
  path?: string;
  world?: string;
  blank?: boolean;
  seconds?: number;
  json?: boolean;
}

const PROGRAM_SECONDS = 60;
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
  const say = (text: string): void => void (json || console.log(text));
  const report = (result: { ok: boolean }, text: string, failure: string, remedy: string): void => {
    console.log(json ? JSON.stringify({ board, mode, engine, ...result }, null, 2) : text);
    if (!result.ok) throw new BridgeError('sim-failed', failure, remedy);
  };
  say(`${board}, ${mode} mode, ${engine === 'pico' ? 'emulated' : 'modelled'}\n`);
  if (program) {
    const { watchProgram, formatEvent, formatProgramRun } = await import('../../sim/watch-program.js');
    const run = watchProgram(simulation, (seconds ?? PROGRAM_SECONDS) * 1000, (event) => say(formatEvent(event)));
    const failure = `The run ended in the fault "${run.fault}".`;
    report(run, `\n${formatProgramRun(run)}`, failure, 'docs/faults.md explains each name.');
  } else {
    const { testDrive, formatTestDrive } = await import('../../sim/test-drive.js');
    const drive = testDrive(simulation);
    if (seconds) simulation.run(Math.max(0, seconds * 1000 - simulation.nowMs));
    const remedy = 'Run it again with --vcd FILE to see the wires.';
    report(drive, formatTestDrive(drive), 'The motors did not do as commanded.', remedy);
  }
}

async function simulate(configPath: string, options: Options): Promise<void> {
  const { engine, blank, world, vcd, path } = options;
  const listens = options.listen !== undefined || options.listenUnit !== undefined;
  if (blank && !listens) {
    throw new BridgeError('sim-blank', 'A blank board has nothing to run.', 'Add --listen PORT, then flash it there.');
  }
  const { loadConfig } = await import('../../config/load.js');
  const { Simulation } = await import('../../sim/simulation.js');
  const { checkOutputFiles } = await import('../../sim/output-files.js');
  const { traceToVcd } = await import('../../sim/vcd.js');
  const { pathSvg } = await import('../../sim/world/svg.js');
  const { config, warnings } = loadConfig(configPath);
  if (path !== undefined && !config.drive) {
    throw new BridgeError('no-geometry', 'The robot has no wheels, so it has no path.', 'Add "drive" to the config.');
  }
  checkOutputFiles([vcd, path], [configPath, config.program, config.sim.world, world]);
  for (const warning of warnings) console.error(`Warning: ${warning}`);
  const simulation = await Simulation.create(config, { engine, world, bundle: blank ? null : undefined, probe: false });
  const finishTrace = vcd === undefined ? undefined : traceToVcd(simulation, vcd);
  try {
    await (listens ? serve(simulation, options) : runUnattended(simulation, options));
  } finally {
    // Both are wanted most when the run has failed.
    if (simulation.nowMs > 0 && path !== undefined) writeFileSync(path, pathSvg(simulation.world));
    finishTrace?.();
  }
}

export function register(program: Command): void {
  program
    .command('sim')
    .description('run the firmware against simulated RoboClaws: its program, a test drive, or live with --listen')
    .argument('<config>', 'the robot.json')
    .addOption(new Option('--engine <name>', 'what runs the bundle').choices(['model', 'pico']).default('model'))
    .option('--listen <port>', "serve the board's host port on loopback TCP; 0 picks a port", parsePort)
    .option('--listen-unit <port>', "serve each RoboClaw's USB port, from this port upward", parsePort)
    .option('--vcd <file>', 'write a trace for PulseView or GTKWave')
    .option('--path <file>', "draw the robot's path as an SVG picture")
    .option('--world <file>', "a world file, in place of the config's sim.world")
    .option('--blank', 'start with no firmware, to try flash')
    .option('--seconds <n>', `simulated time to run for (a program: to its end, or ${PROGRAM_SECONDS})`, parseSeconds)
    .option('--json', 'print the report, or the addresses, as JSON')
    .action(simulate);
}
