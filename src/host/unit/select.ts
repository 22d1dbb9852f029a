import { isDeepStrictEqual } from 'node:util';
import type { RobotConfig } from '../../config/types.js';
import { unitCount } from '../../config/unit-mode.js';
import { BridgeError } from '../../errors.js';
import { checkedPlace, describePlace, type LinkedUnit } from './connect.js';
import type { PacketLink } from './link.js';
import { baudsOf, nothingFound, search, sweep, type Found, type Search } from './scan.js';

export interface Selection {
  /** Which of the config's units to set up, from 1. By default all that the port can reach. */
  unit?: number;
  /** The present address of that unit, where several answer. */
  address?: number;
  /** The baud to try first. */
  baud?: number;
  onBaud?: (baud: number) => void;
}

export interface Selected {
  usb: boolean;
  /** `number` is the unit's place in the config, from 1. */
  units: { number: number; unit: LinkedUnit }[];
}

/** Decides which unit on the port is which of the config's. It never guesses among several. */
export async function selectUnits(
  link: PacketLink,
  config: RobotConfig,
  selection: Selection,
  among?: number[],
): Promise<Selected> {
  const count = unitCount(config, config.mode);
  const all = Array.from({ length: count }, (_, index) => index + 1);
  const numbers = selection.unit === undefined ? (among ?? all) : [selection.unit];
  const outside = numbers.find((number) => !all.includes(number));
  if (outside !== undefined) {
    throw new BridgeError(
      'bad-argument',
      `The config has no unit ${outside}.`,
      count > 1 ? `Its units are 1 to ${count}.` : 'It has one unit.',
    );
  }
  checkedPlace(selection.address, selection.baud);
  if (selection.address !== undefined && numbers.length > 1) {
    throw new BridgeError(
      'bad-argument',
      `The config has ${count} units.`,
      'With --address, say which of them it is to become with --unit.',
    );
  }

  const packet = config.outputs.packet;
  const addressOf = (number: number): number | undefined => selection.address ?? packet?.addresses[number - 1];
  const bauds = baudsOf(link.port, selection.baud ?? packet?.baud);
  const expected = numbers.map((number) => ({ address: addressOf(number) ?? 128, baud: bauds[0] }));
  let result = await search(link, expected, link.retries);
  if (!result.usb && result.found.length < numbers.length) result = await sweep(link, bauds, selection.onBaud);
  const { usb, found, garbled } = result;
  if (!found.length) throw nothingFound(link.port.name, garbled, `at any address${bauds.length > 1 ? ' or baud' : ''}`);

  if (usb) {
    const [{ unit, config: word }] = found;
    const number =
      numbers.length === 1 || (!among && areAlike(config))
        ? numbers[0]
        : numbers.find((each) => word.mode === 'packet' && word.address === addressOf(each));
    if (number) return { usb, units: [{ number, unit }] };
    throw new BridgeError(
      'which-unit',
      `The config has ${count} units, and a USB port reaches one.`,
      `Say which this is with --unit 1 to ${count}.`,
    );
  }

  const units = numbers.map((number) => {
    const matches = found.filter(({ unit }) => unit.place.address === addressOf(number));
    if (matches.length === 1) return { number, unit: matches[0].unit };
    // Among several, a unit that is merely switched off must not have another take its place.
    const alone = numbers.length === 1 && found.length === 1 && !garbled.length && selection.address === undefined;
    if (alone && (count === 1 || !packet?.addresses.includes(found[0].unit.place.address)))
      return { number, unit: found[0].unit };
    throw unmatched(number, addressOf(number), result, link.port.name);
  });
  return { usb, units };
}

/** Standard-serial units have no address, so unless their motors differ, any may stand for any other. */
function areAlike({ mode, motors }: RobotConfig): boolean {
  const onUnit = motors.map(({ maxCurrentA, maxSpeedCps, velocityPid, positionPid, softLimits, invert }) => [
    [maxCurrentA, maxSpeedCps, velocityPid, positionPid],
    softLimits && [softLimits, invert],
  ]);
  return mode === 'serial' && onUnit.every((motor, index) => isDeepStrictEqual(motor, onUnit[index % 2]));
}

function unmatched(
  number: number,
  address: number | undefined,
  { found, garbled }: Search,
  portName: string,
): BridgeError {
  if (garbled.length) return nothingFound(portName, garbled, '');
  const places = found.map(({ unit }: Found) => describePlace(unit.place)).join('; ');
  return new BridgeError(
    'which-unit',
    `Cannot tell which is unit ${number}${address ? ` (address ${address})` : ''}. Units answer at: ${places}.`,
    `If it is switched off, switch it on. If it has another address now, give --unit ${number} --address ADDRESS. Units with the same address must be set up one at a time.`,
  );
}
