import { InvalidArgumentError, type Command } from 'commander';

interface Options {
  port: string;
  baud?: number;
  seconds: number;
  clear?: boolean;
  json?: boolean;
}

const LONGEST_SECONDS = 86_400;

function parseSeconds(text: string): number {
  if (/^[\d.]+$/.test(text) && Number(text) <= LONGEST_SECONDS) return Number(text);
  throw new InvalidArgumentError(`Give a number of seconds from 0 to ${LONGEST_SECONDS}.`);
}

async function status({ port, baud, seconds, clear, json }: Options): Promise<void> {
  const { connect } = await import('../../host/client/bridge.js');
  const { wallClock } = await import('../../host/port.js');
  const { formatStatus, readStatus } = await import('../../host/terminal/status-report.js');
  const bridge = await connect(port, { baud });
  try {
    if (clear && bridge.state === 'fault') await bridge.clear();
    const report = await readStatus(bridge, wallClock, seconds * 1000);
    console.log(json ? JSON.stringify(report, null, 2) : formatStatus(report));
  } finally {
    await bridge.close();
  }
}

export function register(program: Command): void {
  program
    .command('status')
    .description("show the board's state, its fault with the remedy, and how well its loop keeps time; moves nothing")
    .requiredOption('--port <port>', "the board's host port, or tcp://host:port")
    .option('--baud <baud>', 'for a host link on a UART (default: 115200)', Number)
    .option('--seconds <n>', 'how long to measure the loop rate for; 0 skips it', parseSeconds, 2)
    .option('--clear', 'first clear a latched fault, which leaves the robot disarmed')
    .option('--json', 'print the report as JSON')
    .action(status);
}
