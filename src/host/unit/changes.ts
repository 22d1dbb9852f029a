import { isDeepStrictEqual } from 'node:util';
import { BridgeError } from '../../errors.js';
import type { ProtocolError } from '../../protocol/index.js';
import { createUnit } from '../../protocol/unit.js';
import type { LinkedUnit } from './connect.js';
import { SETTING_NAMES, writeSetting, type SettingName, type Settings, type Values } from './settings.js';

/** One value that differs. `from` or `to` is null for an option that the old or the new mode lacks. */
export interface Change {
  setting: SettingName;
  field: string;
  from: unknown;
  to: unknown;
}

/** The bytes that writing a setting would send. The setting must have been read, so that its layout is known. */
async function rehearse(unit: LinkedUnit, name: SettingName, values: Values): Promise<string> {
  let sent = '';
  const offline = createUnit(
    {
      request(_command, payload, _replyBytes, _mayRetry, done) {
        sent = payload.join();
        done(undefined, []);
      },
    },
    structuredClone(unit.state),
  );
  await writeSetting(offline, name, values);
  return sent;
}

/**
 * How `wanted` differs from `present`, at the unit's own resolution. Each wanted setting is complete. Throws
 * `bad-setting` for one that the unit could not take, so that nothing is written before all is known to be valid.
 */
export async function findChanges(unit: LinkedUnit, present: Settings, wanted: Settings): Promise<Change[]> {
  const changes: Change[] = [];
  for (const setting of SETTING_NAMES) {
    const [from = {}, to] = [present[setting], wanted[setting]];
    if (!to || isDeepStrictEqual(from, to)) continue;
    const bytes = await rehearse(unit, setting, to).catch((error: ProtocolError) => {
      throw new BridgeError(
        'bad-setting',
        `Firmware ${unit.firmware} cannot take ${setting} (${error.message}).`,
        'Correct that value. Nothing was written.',
      );
    });
    for (const field of new Set([...Object.keys(to), ...Object.keys(from)])) {
      if (isDeepStrictEqual(from[field], to[field])) continue;
      const comparable = field in from && field in to;
      const unchanged =
        comparable && (await rehearse(unit, setting, { ...to, [field]: from[field] }).catch(() => '')) === bytes;
      // An option that is off in one mode and absent from the other is not worth a line.
      const moot = !comparable && !from[field] && !to[field] && setting === 'config';
      if (!unchanged && !moot) changes.push({ setting, field, from: from[field] ?? null, to: to[field] ?? null });
    }
  }
  return changes;
}

export function describeValue(value: unknown): string {
  if (typeof value === 'number') return String(Number(value.toFixed(5)));
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  if (value === null) return '-';
  return typeof value === 'string' ? value : JSON.stringify(value);
}
