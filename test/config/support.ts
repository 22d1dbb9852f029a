import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { resolveConfig } from '../../src/config/load.js';
import { ConfigError } from '../../src/config/problems.js';
import type { Problem } from '../../src/config/problems.js';

export const BOARD_NAMES = ['pi-pico', 'espruino-pico', 'esp32'] as const;

export function refusal(load: () => unknown): readonly Problem[] {
  try {
    load();
  } catch (error) {
    if (error instanceof ConfigError) return error.problems;
    throw error;
  }
  assert.fail('the config was accepted');
}

/** Asserts that the config has exactly one problem, at this key, and returns its cause and remedy. */
export function onlyProblem(file: unknown, key: string): string {
  const problems = refusal(() => resolveConfig(file));
  assert.deepEqual(
    problems.map((problem) => problem.key),
    [key],
    JSON.stringify(problems),
  );
  return `${problems[0].cause} ${problems[0].remedy}`;
}

/** The remedy that `check` gives for the config's loop rate, in a refusal or a warning. */
export function rateObjection(file: unknown): string | undefined {
  try {
    return resolveConfig(file).warnings.find((warning) => warning.includes('Set "loopHz"'));
  } catch (error) {
    if (error instanceof ConfigError) return error.problems[0].remedy;
    throw error;
  }
}

/** Call inside `describe`. Gives a function that saves a file in a scratch folder and returns its path. */
export function scratchFiles(): (content: string | Buffer, name?: string) => string {
  let folder: string;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'robot-config-'))));
  after(() => rmSync(folder, { recursive: true }));
  return (content, name = 'robot.json') => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}
