import type { Command } from 'commander';

interface Options {
  port: string;
  baud?: number;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('scan')
    .description('find the RoboClaws on a port: their baud, addresses and firmware')
    .requiredOption('--port <port>', "a unit's USB port, a serial adapter on S1 and S2, or tcp://host:port")
    .option('--baud <baud>', 'try only this baud', Number)
    .option('--json', 'print the result as JSON')
    .addHelpText(
      'after',
      '\nA unit in standard serial mode takes any byte on S1 for a drive command. Lift the wheels, or use USB.',
    )
    .action(scan);
}

async function scan(options: Options): Promise<void> {
  const { openPort } = await import('../../host/open-port.js');
  const { checkedPlace, DEFAULT_BAUD } = await import('../../host/unit/connect.js');
  const { describeScan } = await import('../../host/unit/describe.js');
  const { scanPort } = await import('../../host/unit/scan.js');

  checkedPlace(undefined, options.baud);
  const port = await openPort(options.port, { baud: options.baud ?? DEFAULT_BAUD });
  try {
    const onBaud = process.stderr.isTTY ? (baud: number) => console.error(`Trying ${baud} baud.`) : undefined;
    const report = await scanPort(port, { baud: options.baud, onBaud });
    console.log(options.json ? JSON.stringify(report, null, 2) : describeScan(report));
  } finally {
    await port.close();
  }
}
