import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BridgeError } from '../../errors.js';
import type { LinkedUnit } from './connect.js';
import { SETTING_NAMES, SETTINGS, type SettingName, type Settings, type Values } from './settings.js';

const FORMAT = 'roboclaw-bridge unit settings';
const VERSION = 1;

export interface UnitBackup {
  /** Its place in the config, from 1. */
  unit: number;
  product: string;
  firmware: string;
  settings: Settings;
}

/** Never overwrites a file. Gives the path, by default a dated one under `unit-backups/`. */
export function writeBackup(units: UnitBackup[], path?: string): string {
  const takenAt = new Date().toISOString();
  const file = path ?? join('unit-backups', `${takenAt.replace(/[:.]/g, '-')}.json`);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${JSON.stringify({ format: FORMAT, version: VERSION, takenAt, units }, null, 2)}\n`, {
      flag: 'wx',
      flush: true,
    });
  } catch (error) {
    throw new BridgeError(
      'backup-failed',
      `Cannot write the backup ${file}: ${(error as Error).message}.`,
      'Name a new file in a writable folder with --backup. Nothing was written to the unit.',
    );
  }
  return file;
}

function isRecord(value: unknown): value is Values {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Checks the file's shape. The values are checked against the unit that is to take them. */
export function readBackup(path: string): UnitBackup[] {
  const bad = (why: string, remedy = 'Give a file that `roboclaw-bridge setup` wrote.'): BridgeError =>
    new BridgeError('bad-backup', `Cannot restore ${path}: ${why}.`, remedy);
  let file: unknown;
  try {
    file = JSON.parse(readFileSync(path, 'utf8'));
  } catch (error) {
    throw bad((error as Error).message);
  }
  if (!isRecord(file) || file.format !== FORMAT) throw bad('it is not a settings backup');
  if (file.version !== VERSION) {
    throw bad(
      `it has version ${JSON.stringify(file.version)}, and this program reads version ${VERSION}`,
      'Use the release of roboclaw-bridge that wrote it.',
    );
  }
  if (!Array.isArray(file.units) || !file.units.length) throw bad('it holds no unit');
  const numbers = new Set<unknown>();
  for (const entry of file.units as unknown[]) {
    if (
      !isRecord(entry) ||
      !Number.isInteger(entry.unit) ||
      typeof entry.firmware !== 'string' ||
      !isRecord(entry.settings)
    ) {
      throw bad('each unit needs "unit", "firmware" and "settings"');
    }
    if (numbers.has(entry.unit)) throw bad(`unit ${entry.unit} is there twice`);
    numbers.add(entry.unit);
    for (const [name, values] of Object.entries(entry.settings)) {
      if (!SETTING_NAMES.includes(name as SettingName) || !isRecord(values))
        throw bad(`${JSON.stringify(name)} is not a setting`);
    }
  }
  return file.units as UnitBackup[];
}

/** The backup as this unit can take it. Settings carry over by name, so a backup outlives a firmware update. */
export function settingsToRestore(
  backup: UnitBackup,
  unit: LinkedUnit,
  present: Settings,
): { wanted: Settings; warnings: string[] } {
  const wanted: Settings = {};
  const left: string[] = [];
  const sameFirmware = backup.firmware === unit.firmware;
  for (const [name, values] of Object.entries(backup.settings) as [SettingName, Values][]) {
    const now = present[name];
    if (!now) left.push(name);
    else if (name === 'config') wanted.config = values;
    else {
      const merged = (wanted[name] = { ...now });
      for (const [field, value] of Object.entries(values)) {
        const laterField = !(field in now) && SETTINGS[name].write.layouts.some(({ fields }) => field in fields);
        // A code without a name may mean anything on other firmware.
        const foreignCode = name === 'pinFunctions' && typeof value === 'number' && !sameFirmware;
        if (laterField || foreignCode) left.push(`${name}.${field}`);
        else merged[field] = value;
      }
    }
  }
  const warnings = left.length
    ? [`Not restored, since firmware ${unit.firmware} has no place for it: ${left.join(', ')}.`]
    : [];
  if (backup.product !== unit.product)
    warnings.push(`The backup is of ${JSON.stringify(backup.product)}; this is "${unit.product}".`);
  return { wanted, warnings };
}
