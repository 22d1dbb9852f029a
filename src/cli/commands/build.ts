import type { Command } from 'commander';

interface Options {
  out: string;
  text?: boolean;
  json?: boolean;
}

async function build(path: string, { out, text, json }: Options): Promise<void> {
  const { loadConfig } = await import('../../config/load.js');
  const { config, warnings } = loadConfig(path);
  const { buildFirmware, describeSize, roomBytes } = await import('../../build/build.js');
  const { writeBundle } = await import('../../build/output.js');
  const { bytes, readable } = await buildFirmware(config);
  writeBundle(out, text ? readable : bytes, [path, config.program]);

  const room = roomBytes(config);
  if (json) {
    console.log(JSON.stringify({ out, board: config.board, bytes: bytes.length, roomBytes: room, warnings }));
    return;
  }
  for (const warning of warnings) console.error(warning);
  console.log(`Wrote ${out}. ${describeSize({ bytes }, config)}`);
}

export function register(program: Command): void {
  program
    .command('build')
    .description("write the robot's bundle, ready to store as .bootcde")
    .argument('<config>', 'robot.json')
    .requiredOption('--out <file>', 'where to write it')
    .option('--text', 'write the optimised JavaScript before minifying, to read')
    .option('--json', 'report in JSON')
    .action(build);
}
