import { BridgeError } from '../../errors.js';
import {
  decodeConfigWord,
  encodeConfigWord,
  readConfig,
  reloadSettings,
  saveSettings,
  setConfig,
  type ConfigWord,
} from '../../protocol/index.js';
import { sleep, type Port } from '../port.js';
import { hasCode, isLinkError, WAY_BACK } from './advice.js';
import { describeValue, findChanges, type Change } from './changes.js';
import { describePlace, type LinkedUnit } from './connect.js';
import type { Place } from './link.js';
import { ADDRESSES, answersOverUsb, search } from './scan.js';
import { readSettings, SETTING_NAMES, writeSetting, type SettingName, type Settings } from './settings.js';

/** A unit is reported to restart about 1 s after it acknowledges a save, and may answer until then. */
const RESTART_MS = 3000;
const RETURN_LIMIT_MS = 15_000;
const REOPEN_PAUSE_MS = 250;

/** A unit, and how the port leads to it. */
export interface Route {
  unit: LinkedUnit;
  /** Over its own USB port no setting can cut the link. */
  usb: boolean;
  /** Opens the port anew. A unit's USB port vanishes while it restarts. */
  reopen?: () => Promise<Port>;
}

export async function routeTo(unit: LinkedUnit, reopen?: Route['reopen']): Promise<Route> {
  const { config } = await unit.send(readConfig);
  const usb = await answersOverUsb(unit.link, { unit, config });
  // The port is about to try other bauds, so the unit's must be known to come back to.
  if (!usb && unit.link.port.setBaud && config.mode === 'packet') unit.place.baud ??= config.baud;
  return { unit, usb, reopen };
}

function samePlace(a: Place, b: Place): boolean {
  return a.address === b.address && a.baud === b.baud;
}

function placeUnder({ unit, usb }: Route, config: ConfigWord): Place {
  if (usb || config.mode !== 'packet') return { ...unit.place };
  return { address: config.address, baud: unit.link.port.setBaud && config.baud };
}

/** Throws unless the unit could still be reached, and so saved and checked, under the new config word. */
export async function checkReachable(route: Route, from: ConfigWord, to: ConfigWord): Promise<void> {
  const { link, place } = route.unit;
  if (route.usb) return;
  if (to.mode !== 'packet') {
    throw new BridgeError(
      'needs-usb',
      `In ${to.mode} mode the unit would stop answering on S1 and S2 before its settings were saved.`,
      `Use the unit's own USB port. Nothing was written. ${WAY_BACK}`,
    );
  }
  if (from.mode === 'packet' && from.baud !== to.baud && !(link.port.setBaud && (await link.offersBaud(to.baud)))) {
    throw new BridgeError(
      'needs-usb',
      `${link.port.name} cannot follow the unit from ${from.baud} to ${to.baud} baud.`,
      "Use the unit's own USB port or a local serial adapter. Nothing was written.",
    );
  }
  if (from.multiUnit && !to.multiUnit) {
    const others = ADDRESSES.filter((address) => address !== place.address).map((address) => ({ ...place, address }));
    const [neighbour] = (await search(link, others, 0)).found;
    if (neighbour) {
      throw new BridgeError(
        'shared-bus',
        `With multi-unit mode off, this unit and the one at ${describePlace(neighbour.unit.place)} would garble each other.`,
        'List both addresses in the config, or disconnect the other unit. Nothing was written.',
      );
    }
  }
  const next = placeUnder(route, to);
  if (samePlace(next, place)) return;
  const { found, garbled } = await search(link, [next], link.retries);
  const other = found[0]?.config;
  // A port that ignores the baud finds this same unit there.
  const itself = next.address === place.address && other?.mode === 'packet' && other.baud !== to.baud;
  if (garbled.length || (other && !itself)) {
    throw new BridgeError(
      'address-taken',
      `Another unit already answers at ${describePlace(next)}.`,
      'Disconnect it or give it another address first. Nothing was written.',
    );
  }
}

/** Points the unit at the first of the places where it answers, and gives its config word. */
async function follow({ unit, reopen }: Route, places: Place[], limitMs: number): Promise<ConfigWord> {
  const { link } = unit;
  const endMs = link.clock.nowMs() + limitMs;
  do {
    if (link.closed) {
      if (!reopen) break;
      await link.port.close();
      await sleep(link.clock, REOPEN_PAUSE_MS);
      // The device is missing, and then briefly not ours to open, until the system has set it up again.
      await reopen().then(
        (port) => link.attach(port),
        () => undefined,
      );
    }
    for (const place of places) {
      Object.assign(unit.place, place);
      try {
        return (await unit.send(readConfig)).config;
      } catch (error) {
        if (!isLinkError(error)) throw error;
      }
    }
  } while (link.clock.nowMs() < endMs);
  throw new BridgeError(
    'unit-lost',
    `The unit no longer answers on ${link.port.name}.`,
    `Check its power and wiring, and find it with \`roboclaw-bridge scan\`. ${WAY_BACK}`,
  );
}

/** For a write whose ack may be lost because of what it does. Its effect is checked by reading. */
function ackOptional(error: unknown): void {
  if (!isLinkError(error)) throw error;
}

/** Gives the places where the unit may be from now on, the new one first. */
async function writeConfig(route: Route, config: ConfigWord): Promise<Place[]> {
  const { unit } = route;
  const next = placeUnder(route, config);
  // Whether the change acts at once or at the next start is not documented, so both are allowed for.
  const places = samePlace(next, unit.place) ? [next] : [next, { ...unit.place }];
  await unit.send(setConfig, { config }).catch(ackOptional);
  if (encodeConfigWord(await follow(route, places, RESTART_MS)) !== encodeConfigWord(config)) {
    throw new BridgeError(
      'not-applied',
      'The unit did not take its new mode and options.',
      'Check the wire to S1, or use the USB port of the unit.',
    );
  }
  return places;
}

/**
 * Changes mode, options, baud or address until the unit next starts, follows it there and reads the word back.
 * Options common to all modes stay as they are unless given.
 */
export async function setMode(route: Route, mode: ConfigWord): Promise<void> {
  const { config: present } = await route.unit.send(readConfig);
  const config = withCommonOptions(present, mode);
  await checkReachable(route, present, config);
  await writeConfig(route, config);
}

export function withCommonOptions(present: ConfigWord, mode: ConfigWord): Required<ConfigWord> {
  const { batteryCutoff, relayUsb, swapEncoders, swapButtons, multiUnit } = present;
  return decodeConfigWord(encodeConfigWord({ batteryCutoff, relayUsb, swapEncoders, swapButtons, multiUnit, ...mode }));
}

/** Writes complete settings, in a safe order, without saving them. Gives the places where the unit may be now. */
export async function writeSettings(route: Route, settings: Settings): Promise<Place[]> {
  for (const name of SETTING_NAMES) {
    const values = settings[name];
    if (values && name !== 'config') await writeSetting(route.unit, name, values);
  }
  return settings.config ? writeConfig(route, settings.config as unknown as ConfigWord) : [{ ...route.unit.place }];
}

/** Saves, waits out the restart, and leaves the unit running on what it really has saved. */
export async function saveAndRestart(route: Route, places: Place[] = [{ ...route.unit.place }]): Promise<void> {
  const { unit } = route;
  await unit.send(saveSettings).catch(ackOptional);
  await sleep(unit.link.clock, RESTART_MS);
  await follow(route, places, RETURN_LIMIT_MS);
  // Not every firmware is known to restart. Without this, reading back could show unsaved values.
  await unit.send(reloadSettings).catch((error: unknown) => {
    if (hasCode(error, 'no-ack')) throw error;
    ackOptional(error);
  });
  await follow(route, places, RETURN_LIMIT_MS);
}

/** Throws `not-saved` unless the unit has these settings. */
export async function verifySettings(
  unit: LinkedUnit,
  wanted: Settings,
  matters: (change: Change) => boolean = () => true,
): Promise<void> {
  const present = await readSettings(unit, Object.keys(wanted) as SettingName[]);
  const wrong = (await findChanges(unit, present, wanted))
    .filter(matters)
    .map(({ setting, field, from, to }) => `${setting}.${field} is ${describeValue(from)}, not ${describeValue(to)}`);
  if (wrong.length) {
    throw new BridgeError(
      'not-saved',
      `After the save, ${wrong.join('; ')}.`,
      'A unit holds its limits to what its model allows; if that is the cause, change the config. Otherwise check its power.',
    );
  }
}
