import type { RobotConfig } from '../../config/types.js';
import { unitCount } from '../../config/unit-mode.js';
import { BridgeError } from '../../errors.js';
import { readDuties, type ConfigWord } from '../../protocol/index.js';
import type { Port } from '../port.js';
import { WAY_BACK } from './advice.js';
import { checkReachable, saveAndRestart, verifySettings, writeSettings, type Route } from './apply.js';
import { readBackup, settingsToRestore, writeBackup, type UnitBackup } from './backup.js';
import { findChanges, type Change } from './changes.js';
import { settingsFor } from './desired.js';
import { PacketLink, type LinkOptions } from './link.js';
import { selectUnits, type Selection } from './select.js';
import { readSettings, type Settings } from './settings.js';

export interface UnitPlan {
  /** Its place in the config, from 1. */
  unit: number;
  product: string;
  firmware: string;
  changes: Change[];
  warnings: string[];
}

export interface SetupReport {
  port: string;
  via: 'usb' | 'serial';
  /** `saved` means saved and read back. */
  outcome: 'unchanged' | 'declined' | 'saved';
  units: UnitPlan[];
  /** The config's units that this run did not look at. */
  otherUnits: number[];
  /** The file that holds the settings as they were. */
  backup: string | null;
}

export interface SetupOptions extends Selection, LinkOptions {
  /** Asked once, before anything is written, unless there is nothing to do. */
  confirm: (plans: UnitPlan[]) => boolean | Promise<boolean>;
  /** Take the settings from this backup instead of the config. */
  restore?: string;
  /** Where to write the backup. By default a dated file under `unit-backups/`. */
  backup?: string;
  /** Save even if the settings in force already match, since they may not have been saved. */
  save?: boolean;
  /** Opens the port anew if it vanishes during the restart, as a unit's USB port does. What it opens is closed here. */
  reopen?: () => Promise<Port>;
  onProgress?: (step: string) => void;
}

interface Job {
  plan: UnitPlan;
  route: Route;
  present: Settings;
  wanted: Settings;
  /** Whether a difference counts. */
  matters: (change: Change) => boolean;
}

/** Makes the units on a port match a config or a backup: compares, asks, backs up, writes, saves and reads back. */
export async function setUpUnits(port: Port, config: RobotConfig, options: SetupOptions): Promise<SetupReport> {
  const backups = options.restore === undefined ? undefined : readBackup(options.restore);
  const link = new PacketLink(port, options);
  try {
    const { usb, units } = await selectUnits(
      link,
      config,
      options,
      backups?.map(({ unit }) => unit),
    );
    const jobs: Job[] = [];
    for (const { number, unit } of units)
      jobs.push(await prepare(config, number, { unit, usb, reopen: options.reopen }, backups));

    const numbers = Array.from({ length: unitCount(config, config.mode) }, (_, index) => index + 1);
    const report: SetupReport = {
      port: port.name,
      via: usb ? 'usb' : 'serial',
      outcome: 'unchanged',
      units: jobs.map(({ plan }) => plan),
      otherUnits: numbers.filter((number) => !units.some((unit) => unit.number === number)),
      backup: null,
    };
    const due = jobs.filter(({ plan }) => options.save || plan.changes.length);
    if (!due.length) return report;
    if (!(await options.confirm(report.units))) return { ...report, outcome: 'declined' };

    const entries = due.map(({ plan: { unit, product, firmware }, present }) => ({
      unit,
      product,
      firmware,
      settings: present,
    }));
    const backup = writeBackup(entries, options.backup);
    options.onProgress?.(`The old settings are in ${backup}.`);
    for (const job of due) await carryOut(job, backup, options.onProgress);
    return { ...report, outcome: 'saved', backup };
  } finally {
    link.detach();
    if (link.port !== port) await link.port.close();
  }
}

async function prepare(config: RobotConfig, number: number, route: Route, backups?: UnitBackup[]): Promise<Job> {
  const { unit } = route;
  const backup = backups?.find((entry) => entry.unit === number);
  if (backups && !backup) {
    throw new BridgeError(
      'bad-backup',
      `The backup holds no unit ${number}.`,
      `It holds unit ${backups.map((entry) => entry.unit).join(', ')}.`,
    );
  }
  const present = await readSettings(unit);
  const { wanted, warnings } = backup
    ? settingsToRestore(backup, unit, present)
    : settingsFor(config, number - 1, unit, present);
  const matters = ({ setting, from }: Change): boolean =>
    setting !== 'serialTimeout' || !isBoardsTimeout(config, route, from);
  const changes = (await findChanges(unit, present, wanted)).filter(matters);
  if (isBoardsTimeout(config, route, present.serialTimeout?.timeoutS)) present.serialTimeout = { timeoutS: 0 };
  const [from, to = from] = [present.config, wanted.config] as unknown as ConfigWord[];
  await checkReachable(route, from, to);

  if (from.mode === 'packet' && to.mode !== 'packet') warnings.push(WAY_BACK);
  const { m1Duty, m2Duty } = await unit.send(readDuties);
  if (m1Duty || m2Duty)
    warnings.push('A motor is being driven now. Saving restarts the unit, so stop the robot first.');

  return {
    plan: { unit: number, product: unit.product, firmware: unit.firmware, changes, warnings },
    route,
    present,
    wanted,
    matters,
  };
}

/** Beside the USB port, the robot's board may be running on S1 and S2. It sets the timeout, but never saves it. */
export function isBoardsTimeout({ mode, outputs }: RobotConfig, { usb }: Route, timeoutS: unknown): boolean {
  return usb && mode === 'packet' && timeoutS === (outputs.packet?.unitTimeoutMs ?? NaN) / 1000;
}

async function carryOut(
  { plan, route, wanted, matters }: Job,
  backup: string,
  onProgress?: (step: string) => void,
): Promise<void> {
  // Only what differs is written, except the timeout, which a running board may have set since it was read.
  const names = new Set([...plan.changes.map(({ setting }) => setting), 'serialTimeout']);
  try {
    const places = await writeSettings(
      route,
      Object.fromEntries(Object.entries(wanted).filter(([name]) => names.has(name))),
    );
    onProgress?.(`Unit ${plan.unit}: saving, and waiting for it to restart.`);
    await saveAndRestart(route, places);
    await verifySettings(route.unit, wanted, matters);
  } catch (error) {
    if (!(error instanceof BridgeError)) throw error;
    throw new BridgeError(
      error.code,
      `Unit ${plan.unit} is not set up. ${error.message}`,
      `${error.remedy} It may hold some of the new settings: run setup again with --save, or go back with --restore ${backup}.`,
    );
  }
}
