import type { Command } from 'commander';
import { BridgeError } from '../../errors.js';
import type { Port } from '../../host/port.js';

interface Options {
  port: string;
  yes?: boolean;
  dryRun?: boolean;
  restore?: string;
  backup?: string;
  unit?: number;
  address?: number;
  baud?: number;
  save?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('setup')
    .description("make a RoboClaw's saved settings match the config")
    .argument('<config>', 'the robot.json')
    .requiredOption('--port <port>', "the unit's USB port, a serial adapter on S1 and S2, or tcp://host:port")
    .option('--yes', 'do not ask')
    .option('--dry-run', 'only show the difference')
    .option('--restore <file>', 'write the settings in this backup instead')
    .option('--backup <file>', 'where to keep the old settings (default: a dated file in unit-backups/)')
    .option('--unit <number>', "which of the config's units this is, from 1", Number)
    .option('--address <address>', 'the address that the unit has now, where several answer', Number)
    .option('--baud <baud>', 'the baud to try first', Number)
    .option('--save', 'save even if the settings in force already match')
    .option('--json', 'print the result as JSON')
    .action(setup);
}

async function setup(path: string, options: Options): Promise<void> {
  const { loadConfig } = await import('../../config/load.js');
  const { openPort } = await import('../../host/open-port.js');
  const { DEFAULT_BAUD } = await import('../../host/unit/connect.js');
  const { describeOutcome, describePlans } = await import('../../host/unit/describe.js');
  const { setUpUnits } = await import('../../host/unit/setup.js');
  const { confirm } = await import('../prompt.js');

  const { config } = loadConfig(path);
  const say = options.json ? console.error : console.log;
  const open = (): Promise<Port> => openPort(options.port, { baud: DEFAULT_BAUD });
  const port = await open();
  try {
    const report = await setUpUnits(port, config, {
      ...options,
      reopen: open,
      onBaud: (baud) => say(`Searching at ${baud} baud.`),
      onProgress: say,
      confirm(plans) {
        say(describePlans(plans));
        return !options.dryRun && (options.yes || confirm('Write and save this? The unit will restart.'));
      },
    });
    if (options.json) console.log(JSON.stringify(report, null, 2));
    if (report.outcome === 'declined' && !options.dryRun)
      throw new BridgeError('declined', describeOutcome(report), '');
    if (report.outcome === 'unchanged') say(describePlans(report.units));
    say(describeOutcome(report));
  } finally {
    await port.close();
  }
}
