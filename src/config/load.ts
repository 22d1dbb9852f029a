import { dirname } from 'node:path';
import { BOARDS } from '../../board/index.js';
import { withDefaults } from './defaults.js';
import { FORMAT_VERSION } from './file.js';
import type { ConfigFile } from './file.js';
import { ConfigError, problemHeading, problemsOf } from './problems.js';
import type { Finding, Path } from './problems.js';
import { readConfigFile } from './read-file.js';
import type { ConfigSource } from './read-file.js';
import { RULES } from './rules/index.js';
import { schemaFindings } from './schema.js';
import { stopWarnings } from './stop-warnings.js';
import type { RobotConfig } from './types.js';

export interface LoadedConfig {
  config: RobotConfig;
  /** Each names the key, the cause and the remedy, on one line. */
  warnings: string[];
}

type Tree = Record<string | number, unknown>;

function laterVersion(value: unknown): Finding[] {
  const version = (value as Tree | null)?.version;
  if (typeof version !== 'number' || version <= FORMAT_VERSION) return [];
  const cause = `The config is of format version ${version}, and this roboclaw-bridge reads version ${FORMAT_VERSION}.`;
  return [{ path: ['version'], cause, remedy: 'Update roboclaw-bridge.' }];
}

/** Drops the refused values, so that the rules can still judge the rest. */
function remove(tree: unknown, [step, ...rest]: Path): void {
  if (typeof tree !== 'object' || tree === null || !Object.hasOwn(tree, step)) return;
  if (rest.length) remove((tree as Tree)[step], rest);
  else delete (tree as Tree)[step];
}

function examine(value: unknown, folder: string): { config?: RobotConfig; findings: Finding[] } {
  const tooNew = laterVersion(value);
  if (tooNew.length) return { findings: tooNew };
  const refused = schemaFindings(value);
  for (const { path } of refused) remove(value, path);
  const file = value as ConfigFile | null;
  if (!file?.board) return { findings: refused };
  const config = withDefaults(file, folder);
  const followsFromRefusal = ({ path }: Finding): boolean =>
    refused.some((earlier) => earlier.path.every((step, index) => index >= path.length || step === path[index]));
  const found = RULES.flatMap((rule) => rule(config, BOARDS[config.board], file));
  return { config, findings: [...refused, ...found.filter((finding) => !followsFromRefusal(finding))] };
}

function settle(value: unknown, folder: string, source?: ConfigSource, name?: string): LoadedConfig {
  const { config, findings } = examine(value, folder);
  const errors = [...(source?.findings ?? []), ...findings.filter(({ warning }) => !warning)];
  if (errors.length || !config) throw new ConfigError(problemsOf(errors, source?.locate), name);
  const warnings = problemsOf([...findings, ...stopWarnings(config)], source?.locate);
  return { config, warnings: warnings.map((each) => `${problemHeading(each, name)} ${each.remedy}`) };
}

/** Reads and checks a `robot.json`. Throws a `ConfigError` that lists every problem. */
export function loadConfig(path: string): LoadedConfig {
  const source = readConfigFile(path);
  return settle(source.value, dirname(path), source, path);
}

/** The same for a config held in memory, which is left as it is. Paths in it are relative to `folder`. */
export function resolveConfig(plainObject: unknown, folder = '.'): LoadedConfig {
  return settle(JSON.parse(JSON.stringify(plainObject) ?? 'null'), folder);
}
