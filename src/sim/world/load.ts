import { ConfigError, problemsOf } from '../../config/problems.js';
import { readConfigFile, type FileKind } from '../../config/read-file.js';
import { readSchema, schemaFindings } from '../../config/schema.js';
import type { RobotConfig } from '../../config/types.js';
import type { WorldFile } from './file.js';
import { worldFindings } from './rules.js';

export const WORLD_SCHEMA = readSchema('world.schema.json');
const WORLD_FILE: FileKind = { name: 'world file', howToStart: 'docs/world.md has an example to start from.' };

/** Checks a world file, or its contents, against the robot. Throws a `ConfigError` that lists the problems. */
export function loadWorld(world: string | object, config: RobotConfig): WorldFile {
  const path = typeof world === 'string' ? world : undefined;
  const source = path === undefined ? undefined : readConfigFile(path, WORLD_FILE);
  const value: unknown = source ? source.value : JSON.parse(JSON.stringify(world));
  const refused = [...(source?.findings ?? []), ...schemaFindings(value, WORLD_SCHEMA)];
  const findings = refused.length ? refused : worldFindings(value as WorldFile, config);
  if (findings.length) throw new ConfigError(problemsOf(findings, source?.locate), path);
  return value as WorldFile;
}
