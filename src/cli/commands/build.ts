import { mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { BridgeError } from '../../errors.js';

interface Options {
  out: string;
  text?: boolean;
  json?: boolean;
}

const OTHER_NAME = 'Give --out the name of an ordinary file in a folder that you may write to.';

/** Replaces the file in one step, so that a failure leaves the old one whole. */
function writeBundle(out: string, data: Uint8Array | string, inputs: string[]): void {
  let temporary: string | undefined;
  try {
    const existing = statSync(out, { throwIfNoEntry: false });
    const path = existing ? realpathSync(out) : out;
    if (existing && !existing.isFile()) throw new Error('it is not an ordinary file');
    if (inputs.some((input) => realpathSync(input) === path) || /\.ts$/.test(path))
      throw new Error('it is a source file');
    mkdirSync(dirname(path), { recursive: true });
    temporary = `${path}.${process.pid}.tmp`;
    writeFileSync(temporary, data);
    renameSync(temporary, path);
  } catch (error) {
    if (temporary) rmSync(temporary, { force: true });
    throw new BridgeError('cannot-write', `Cannot write ${out}: ${(error as Error).message}.`, OTHER_NAME);
  }
}

async function build(path: string, { out, text, json }: Options): Promise<void> {
  const { loadConfig } = await import('../../config/load.js');
  const { config, warnings } = loadConfig(path);
  const { buildFirmware, roomBytes } = await import('../../build/build.js');
  const { bytes, readable } = await buildFirmware(config);
  writeBundle(out, text ? readable : bytes, [path]);

  const room = roomBytes(config);
  if (json) {
    console.log(JSON.stringify({ out, board: config.board, bytes: bytes.length, roomBytes: room, warnings }));
    return;
  }
  for (const warning of warnings) console.error(warning);
  const percent = Math.ceil((100 * bytes.length) / room);
  console.log(`Wrote ${out}. The bundle takes ${bytes.length} of the ${room} bytes on ${config.board} (${percent} %).`);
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
