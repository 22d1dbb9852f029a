// The unit's settings: kept before the run, adjusted for it, and put back after it.
import type { Mode } from '../../config/types.js';
import { BridgeError } from '../../errors.js';
import { saveAndRestart, verifySettings, writeSettings } from '../unit/apply.js';
import type { Change } from '../unit/changes.js';
import type { Settings } from '../unit/settings.js';
import { isBoardsTimeout } from '../unit/setup.js';
import type { Bench } from './bench.js';
import { verdict } from './findings.js';
import type { Check } from './types.js';

const ENCODERS = ['m1Encoder', 'm2Encoder'] as const;
const CLOSED_LOOP = 'use-in-rc-and-analog';

/** Writing an encoder's mode can clear its count, so only those that must change are written. */
function closedLoopEncoders(settings: Settings): Settings {
  const names = ENCODERS.filter((name) => (settings[name]?.mode as string[] | undefined)?.includes(CLOSED_LOOP));
  return Object.fromEntries(names.map((name) => [name, settings[name]]));
}

/** The rig compares duties, so RC and analog inputs must not be taken for speeds or positions. */
export async function openTheLoops({ route, original }: Bench): Promise<void> {
  for (const [name, { mode }] of Object.entries(closedLoopEncoders(original))) {
    await writeSettings(route, { [name]: { mode: (mode as string[]).filter((flag) => flag !== CLOSED_LOOP) } });
  }
}

/** Puts the board back in `boardMode` and the unit as it was. The unit is restored even if the board has gone. */
export async function restore(
  bench: Bench,
  { boardMode, backup, save }: { boardMode: Mode; backup: string; save: boolean },
): Promise<Check> {
  const { route, original, config } = bench;
  const matters = ({ setting, from }: Change): boolean =>
    setting !== 'serialTimeout' || !isBoardsTimeout({ ...config, mode: boardMode }, route, from);
  try {
    await bench.park(boardMode);
    await bench.switchBoard(boardMode).catch(() => undefined);
    const { serialTimeout, config: word } = original;
    await writeSettings(route, { ...closedLoopEncoders(original), serialTimeout, config: word });
    if (save) await saveAndRestart(route);
    await verifySettings(route.unit, original, matters);
    return verdict('settings restored', false, { measured: 'read back and compared with the backup' });
  } catch (error) {
    if (!(error instanceof BridgeError)) throw error;
    const command = `run \`roboclaw-bridge setup CONFIG --port ROBOCLAW --restore ${backup}\``;
    const remedy = save
      ? `To put them back, ${command}.`
      : `Nothing was saved, so switch the unit off and on, or ${command}.`;
    const cause = `The unit's settings could not be restored. ${error.message}`;
    return verdict('settings restored', { code: 'not-restored', cause, remedy }, { measured: error.code });
  }
}
