import { basename } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { RobotConfig } from '../../config/types.js';
import type { DashboardOptions } from '../../dashboard/dashboard.js';
import { BridgeError } from '../../errors.js';
import type { EngineName } from '../../sim/simulation.js';

interface Options {
  port?: string;
  sim?: boolean;
  engine: EngineName;
  listen: number;
  telemetryHz: number;
  json?: boolean;
}

type Robot = Pick<DashboardOptions, 'source' | 'openPort' | 'simulator'> & { end?(): void };

const USB_BAUD = 115_200;
const END_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

async function realRobot(config: RobotConfig, port: string): Promise<Robot> {
  const { openPort } = await import('../../host/open-port.js');
  return { source: port, openPort: () => openPort(port, { baud: config.host.uart?.baud ?? USB_BAUD }) };
}

async function simulatedRobot(config: RobotConfig, engine: EngineName): Promise<Robot> {
  const { Simulation } = await import('../../sim/simulation.js');
  const { Simulator } = await import('../../dashboard/simulator.js');
  const simulation = await Simulation.create(config, { engine, probe: true });
  return {
    source: engine === 'pico' ? 'Emulated' : 'Simulated',
    openPort: async () => simulation.hostPort(),
    simulator: new Simulator(simulation),
    end: simulation.runRealTime(),
  };
}

async function serve(path: string, { port, sim, engine, listen, telemetryHz, json }: Options): Promise<void> {
  if (port === undefined && !sim) {
    throw new BridgeError('no-port', 'The dashboard needs a robot.', 'Give --port PORT, or --sim for a simulated one.');
  }
  const { loadConfig } = await import('../../config/load.js');
  const { config, warnings } = loadConfig(path);
  if (config.host.protocol !== 'native') throw (await import('../../dashboard/board.js')).NEEDS_NATIVE;
  for (const warning of warnings) console.error(`Warning: ${warning}`);
  const { Dashboard } = await import('../../dashboard/dashboard.js');
  const robot = await (port === undefined ? simulatedRobot(config, engine) : realRobot(config, port));
  try {
    const dashboard = await Dashboard.start({ ...robot, config, name: basename(path), tcpPort: listen, telemetryHz });
    const ended = new Promise((resolve) => END_SIGNALS.forEach((signal) => process.once(signal, resolve)));
    const note = 'Whoever has this address on this computer can move the robot. Ctrl-C disarms it and ends.';
    console.log(json ? JSON.stringify({ url: dashboard.url }) : `Dashboard: ${dashboard.url}\n${note}`);
    await ended;
    await dashboard.close();
  } finally {
    robot.end?.();
  }
}

export function register(program: Command): void {
  const engine = new Option('--engine <name>', 'what runs the bundle with --sim').choices(['model', 'pico']);
  program
    .command('dashboard')
    .description('drive and watch the robot from a browser')
    .argument('<config>', 'the robot.json')
    .addOption(new Option('--port <port>', "the board's port: a device, or tcp://host:port").conflicts('sim'))
    .option('--sim', 'use a simulated robot, with buttons that inject faults')
    .addOption(engine.default('model').conflicts('port'))
    .option('--listen <port>', 'the loopback TCP port of the page; 0 picks one', wholeNumber(0, 65535), 0)
    .option('--telemetry-hz <n>', 'readings a second', wholeNumber(2, 50), 10)
    .option('--json', 'print the address as JSON')
    .action(serve);
}
