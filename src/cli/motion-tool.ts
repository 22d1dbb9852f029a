// What `rig` and `calibrate` share: real ports or simulated ones, the question about the wheels, Ctrl-C and progress.
import { Option, type Command } from 'commander';
import type { RobotConfig } from '../config/types.js';
import { BridgeError } from '../errors.js';
import type { Port } from '../host/port.js';
import type { RigPorts } from '../host/rig/rig.js';
import type { RigReport } from '../host/rig/types.js';
import type { EngineName, SimulationOptions } from '../sim/simulation.js';
import { confirm } from './prompt.js';

export interface ToolOptions {
  port?: string;
  unit?: string;
  sim?: boolean;
  engine?: EngineName;
  yes?: boolean;
  json?: boolean;
}

export interface Surroundings extends RigPorts {
  source: RigReport['source'];
  signal: AbortSignal;
}

const USB_BAUD = 115_200;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export function addToolOptions(command: Command): Command {
  return command
    .argument('<config>', 'the robot.json that the board was flashed with')
    .addOption(new Option('--port <port>', "the board's host port, or tcp://host:port").conflicts('sim'))
    .option('--sim', 'use a simulated board and RoboClaw')
    .addOption(new Option('--engine <name>', 'with --sim: what runs the firmware').choices(['model', 'pico']))
    .option('--yes', 'the wheels are off the ground: do not ask')
    .option('--json', 'print the result as JSON');
}

export function checkToolOptions(options: ToolOptions, ports: ('port' | 'unit')[]): void {
  if (options.sim) return;
  const missing = ports.find((name) => !options[name]);
  if (missing) {
    const needed = ports.map((name) => `--${name}`).join(' and ');
    throw new BridgeError('bad-argument', `There is no --${missing}.`, `Give ${needed}, or --sim.`);
  }
  if (options.engine) throw new BridgeError('bad-argument', '--engine belongs to --sim.', 'Leave it out.');
  if (options.port === options.unit) {
    const remedy = "Give the board's port as --port, and the RoboClaw's own USB port as --unit.";
    throw new BridgeError('bad-argument', '--port and --unit are the same port.', remedy);
  }
}

/** Shows the present step on stderr: rewritten in place on a terminal, and line by line in a log. */
export function showStep(step: string): void {
  const { stderr } = process;
  if (stderr.isTTY) stderr.write(`\r\x1b[K${step.slice(0, (stderr.columns || 80) - 1)}`);
  else if (step) stderr.write(`${step}\n`);
}

export async function askAboutWheels({ sim, yes }: ToolOptions): Promise<void> {
  if (sim || yes) return;
  if (await confirm('The motors will run at up to full power. Are the wheels off the ground and free to turn?')) return;
  throw new BridgeError('declined', 'Nothing was moved or changed.', 'Raise the wheels, then run this again.');
}

/** Ctrl-C asks the tool to stop and tidy up. A second one ends the process, and the board stops by its timeout. */
export async function runTool<Result>(
  config: RobotConfig,
  options: ToolOptions,
  tool: (surroundings: Surroundings) => Promise<Result>,
  simulated: SimulationOptions = {},
): Promise<Result> {
  const interrupt = new AbortController();
  const { signal } = interrupt;
  // A terminal sends Ctrl-C to `npx` too, which passes it on: two signals close together are one key press.
  let firstMs = 0;
  const onSignal = (): void => {
    if (signal.aborted && performance.now() - firstMs > 1000) process.exit(130);
    firstMs ||= performance.now();
    interrupt.abort();
  };
  // A closed terminal or pipe must not end the process before the unit has its settings back.
  const onBrokenOutput = (): void => interrupt.abort();
  for (const stream of [process.stdout, process.stderr]) stream.on('error', onBrokenOutput);
  for (const name of SIGNALS) process.on(name, onSignal);
  try {
    if (!options.sim) {
      const { openPort } = await import('../host/open-port.js');
      const openBoard = (): Promise<Port> => openPort(options.port!, { baud: config.host.uart?.baud ?? USB_BAUD });
      const openUnit = (): Promise<Port> => openPort(options.unit!, { baud: USB_BAUD });
      return await tool({ source: 'ports', signal, openBoard, openUnit });
    }
    const { Simulation } = await import('../sim/simulation.js');
    const simulation = await Simulation.create(config, { ...simulated, engine: options.engine, probe: false });
    const source = options.engine === 'pico' ? 'emulated' : 'modelled';
    const ports = { openBoard: async () => simulation.hostPort(), openUnit: async () => simulation.unitPort() };
    return await simulation.drive(tool({ source, signal, ...ports }));
  } finally {
    for (const name of SIGNALS) process.off(name, onSignal);
    showStep('');
  }
}
