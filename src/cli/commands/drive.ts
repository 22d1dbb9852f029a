import { InvalidArgumentError, type Command } from 'commander';
import { BridgeError } from '../../errors.js';

interface Options {
  port: string;
  baud?: number;
  power: number;
}

function parsePercent(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 100) return Number(text);
  throw new InvalidArgumentError('Give a whole percentage from 1 to 100.');
}

async function drive(path: string | undefined, { port, baud, power }: Options): Promise<void> {
  if (!process.stdin.isTTY || !process.stdout.isTTY) {
    const remedy = 'Run it in one. From a script, use the Node client or the host link.';
    throw new BridgeError('no-terminal', '`drive` takes its keys from a terminal.', remedy);
  }
  const { connect } = await import('../../host/client/bridge.js');
  const { wallClock } = await import('../../host/port.js');
  const { driveByKeys } = await import('../../host/terminal/drive.js');
  const config = path === undefined ? undefined : (await import('../../config/load.js')).loadConfig(path).config;
  const bridge = await connect(port, { baud: baud ?? config?.host.uart?.baud });
  // Node aborts when it exits on a terminal that has hung up, so end by the signal instead.
  process.once('SIGHUP', () => process.once('beforeExit', () => process.kill(process.pid, 'SIGHUP')));
  try {
    await driveByKeys(bridge, wallClock, process, {
      sides: config?.motors.map(({ side }) => side),
      powerPercent: power,
    });
    console.log(bridge.state === 'fault' ? 'Stopped, with a fault latched.' : 'Stopped and disarmed.');
  } finally {
    await bridge.close();
  }
}

export function register(program: Command): void {
  program
    .command('drive')
    .description('drive from the keyboard, with live readings; it starts disarmed and stops when you leave')
    .argument('[config]', 'the robot.json, for which side each motor is on (default: motor 1 left, motor 2 right)')
    .requiredOption('--port <port>', "the board's host port, or tcp://host:port")
    .option('--baud <baud>', "for a host link on a UART (default: the config's, or 115200)", Number)
    .option('--power <percent>', 'the duty that a key commands at first', parsePercent, 20)
    .action(drive);
}
