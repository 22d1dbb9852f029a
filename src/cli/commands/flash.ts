import type { Command } from 'commander';

interface Options {
  port?: string;
  start?: boolean;
  eraseBootFiles?: boolean;
  json?: boolean;
}

/** The ESP32's console. Over real USB it means nothing. */
const CONSOLE_BAUD = 115200;

async function flashBoard(path: string, { port: named, start, eraseBootFiles, json }: Options): Promise<void> {
  const { loadConfig } = await import('../../config/load.js');
  const { config, warnings } = loadConfig(path);
  const name = named ?? (await (await import('../../host/flash/choose-port.js')).findPort(config.board));
  // Built before the port is opened, so that a mistake in the program leaves the robot as it is.
  const { bytes } = await (await import('../../build/build.js')).buildFirmware(config);

  const { openPort } = await import('../../host/open-port.js');
  const { flash } = await import('../../host/flash/flash.js');
  const { describeFlash, progressPrinter } = await import('../../host/flash/describe.js');
  const port = await openPort(name, { baud: CONSOLE_BAUD });
  const progress = progressPrinter(process.stderr, name);
  try {
    const onProgress = json ? undefined : progress.show;
    const report = await flash(port, config, bytes, { start, eraseBootFiles, onProgress }).finally(progress.end);
    report.warnings.unshift(...warnings);
    if (!json) for (const warning of report.warnings) console.error(`Warning: ${warning}`);
    console.log(json ? JSON.stringify(report, null, 2) : describeFlash(report));
  } finally {
    await port.close();
  }
}

export function register(program: Command): void {
  program
    .command('flash')
    .description('stop the board, upload the firmware, verify it and start it')
    .argument('<config>', 'robot.json')
    .option('--port <port>', "the board's USB port, or tcp://host:port; without it, the only port or a list")
    .option('--start', 'start the firmware even if its program drives off by itself')
    .option('--no-start', "leave the board at Espruino's console")
    .option('--erase-boot-files', 'erase all other code that runs at boot')
    .option('--json', 'report in JSON')
    .action(flashBoard);
}
