import { BridgeError } from '../../errors.js';
import { BAUD_RATES, FIRST_ADDRESS } from '../../protocol/config-word.js';
import { readConfig, readStatus, type ConfigWord, type StatusFlag } from '../../protocol/index.js';
import type { Port } from '../port.js';
import { CHECK_WIRING, hasCode, SHARED_RETURN_WIRE, WAY_BACK } from './advice.js';
import { checkedPlace, connectAt, describePlace, type LinkedUnit } from './connect.js';
import { PacketLink, type LinkOptions, type Place } from './link.js';

export interface Found {
  unit: LinkedUnit;
  config: Required<ConfigWord>;
}

export interface Search {
  /** The port is the unit's own USB port, which answers to every address and in every mode. */
  usb: boolean;
  found: Found[];
  /** Where bytes came back but no valid reply. */
  garbled: Place[];
}

export interface ScanOptions extends LinkOptions {
  /** Try only this baud. */
  baud?: number;
  /** Told of each baud before it is tried. */
  onBaud?: (baud: number) => void;
}

export interface ScanReport {
  port: string;
  via: 'usb' | 'serial';
  /** `address` and `baud` are the unit's own settings, and null in a mode that has none. */
  units: {
    address: number | null;
    baud: number | null;
    product: string;
    firmware: string;
    config: Required<ConfigWord>;
    status: StatusFlag[];
  }[];
  warnings: string[];
}

export const ADDRESSES = Array.from({ length: 8 }, (_, index) => FIRST_ADDRESS + index);
const LIKELIEST_BAUDS = [38400, 115200, 460800, 230400, 57600, 19200, 9600, 2400];

/** The bauds worth trying on a port, `first` first. */
export function baudsOf(port: Port, first?: number): (number | undefined)[] {
  return port.setBaud ? [...new Set([first ?? LIKELIEST_BAUDS[0], ...LIKELIEST_BAUDS])] : [undefined];
}

async function look(link: PacketLink, place: Place, retries: number): Promise<Found | 'silent' | 'garbled'> {
  try {
    const unit = await connectAt(link, place, retries);
    return { unit, config: (await unit.send(readConfig)).config };
  } catch (error) {
    if (hasCode(error, 'bad-reply')) return retries ? 'garbled' : look(link, place, Math.max(1, link.retries));
    // An adapter that lacks one baud can still be tried at the others.
    if (hasCode(error, 'no-reply', 'bad-baud')) return 'silent';
    throw error;
  }
}

/** On S1 and S2 a unit answers only in packet mode and at its own address. Any other answer came over USB. */
function isOverUsb({ config }: Found, address: number): boolean {
  return config.mode !== 'packet' || config.address !== address;
}

/** Tries each place in turn, and stops as soon as the port turns out to be a unit's USB port. */
export async function search(
  link: PacketLink,
  places: Place[],
  retries: number,
  onBaud?: (baud: number) => void,
): Promise<Search> {
  const result: Search = { usb: false, found: [], garbled: [] };
  let baud: number | undefined;
  for (const place of places) {
    if (place.baud && place.baud !== baud) onBaud?.((baud = place.baud));
    const seen = await look(link, place, retries);
    if (seen === 'garbled') result.garbled.push(place);
    if (typeof seen === 'string') continue;
    if (await answersOverUsb(link, seen, result.found.length === 0)) return { usb: true, found: [seen], garbled: [] };
    // Over a port that ignores the baud, the same unit would turn up at each.
    const ownBaud = seen.config.mode === 'packet' ? seen.config.baud : undefined;
    const again = result.found.some(({ unit }) => unit.place.address === place.address) && ownBaud !== place.baud;
    if (!again) result.found.push(seen);
  }
  return result;
}

/** The first unit found is asked again under another address, since its own proves nothing. */
export async function answersOverUsb(link: PacketLink, found: Found, askAgain: boolean = true): Promise<boolean> {
  const { place } = found.unit;
  if (isOverUsb(found, place.address)) return true;
  if (!askAgain) return false;
  const address = place.address ^ 1;
  const other = await look(link, { ...place, address }, Math.min(1, link.retries));
  return typeof other !== 'string' && isOverUsb(other, address);
}

/** Tries all eight addresses at each baud. */
export async function sweep(
  link: PacketLink,
  bauds: (number | undefined)[],
  onBaud?: (baud: number) => void,
): Promise<Search> {
  const places = bauds.flatMap((baud) => ADDRESSES.map((address) => ({ address, baud })));
  const result = await search(link, places, 0, onBaud);
  // Bytes at the wrong baud read as drive commands to a standard-serial unit. A zero sent too fast does as well.
  if (!result.usb && link.port.setBaud && bauds.length > 1) {
    for (const baud of BAUD_RATES.toReversed()) await link.sendStandardSerialStop(baud);
  }
  return result;
}

function garbledText(garbled: Place[]): string {
  return `Replies are garbled at ${garbled.slice(0, 3).map(describePlace).join('; ')}${garbled.length > 3 ? ' and more' : ''}.`;
}

export function nothingFound(portName: string, garbled: Place[], tried: string): BridgeError {
  return garbled.length
    ? new BridgeError(
        'garbled',
        garbledText(garbled),
        `${SHARED_RETURN_WIRE} With one unit, check the ground, and that ${portName} leads to a RoboClaw.`,
      )
    : new BridgeError('no-unit', `No RoboClaw answered on ${portName} ${tried}.`, `${CHECK_WIRING} ${WAY_BACK}`);
}

/** Finds every unit on a port, with reads only. Throws `no-unit` or `garbled` if there is none. */
export async function scanPort(port: Port, options: ScanOptions = {}): Promise<ScanReport> {
  checkedPlace(undefined, options.baud);
  const link = new PacketLink(port, options);
  try {
    const bauds = baudsOf(port, options.baud).slice(0, options.baud ? 1 : undefined);
    const { usb, found, garbled } = await sweep(link, bauds, options.onBaud);
    if (!found.length) {
      throw nothingFound(
        port.name,
        garbled,
        `at any address${bauds.length > 1 ? ' or baud' : bauds[0] ? ` at ${bauds[0]} baud` : ''}`,
      );
    }
    const report: ScanReport = { port: port.name, via: usb ? 'usb' : 'serial', units: [], warnings: [] };
    for (const { unit, config } of found) {
      const { status } = await unit.send(readStatus);
      const address = config.mode === 'packet' ? config.address : null;
      const baud = 'baud' in config ? config.baud : null;
      report.units.push({ address, baud, product: unit.product, firmware: unit.firmware, config, status });
    }
    const alone = report.units.filter(({ config }) => !config.multiUnit).map(({ address }) => address);
    if (found.length > 1 && alone.length)
      report.warnings.push(`Multi-unit mode is off at address ${alone.join(', ')}. ${SHARED_RETURN_WIRE}`);
    if (garbled.length) report.warnings.push(`${garbledText(garbled)} ${SHARED_RETURN_WIRE}`);
    if (found[0].config.mode !== 'packet')
      report.warnings.push(`The unit is in ${found[0].config.mode} mode. ${WAY_BACK}`);
    return report;
  } finally {
    link.detach();
  }
}
