#!/usr/bin/env node
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { BridgeError } from '../errors.js';
import { PACKAGE_ROOT } from '../package-root.js';

const { version, description } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as {
  version: string;
  description: string;
};
const program = new Command('roboclaw-bridge').description(description).version(version).showHelpAfterError();

const folder = new URL('commands/', import.meta.url);
for (const file of readdirSync(folder).filter((name) => /^[a-z-]+\.[jt]s$/.test(name))) {
  const command = (await import(new URL(file, folder).href)) as { register(program: Command): void };
  command.register(program);
}

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof BridgeError)) throw error;
  console.error(`${error.message}\n${error.remedy}`.trimEnd());
  process.exitCode = 1;
}
