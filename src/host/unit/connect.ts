import { BridgeError } from '../../errors.js';
import type { AnyCommand } from '../../protocol/command.js';
import { BAUD_RATES, FIRST_ADDRESS } from '../../protocol/config-word.js';
import { checkAddress } from '../../protocol/frames.js';
import { readVersion, type Unit } from '../../protocol/index.js';
import type { UnitState } from '../../protocol/probe.js';
import { createUnit } from '../../protocol/unit.js';
import { formatVersion, parseVersion } from '../../protocol/version.js';
import { openPort } from '../open-port.js';
import type { Port } from '../port.js';
import { explain } from './advice.js';
import { PacketLink, type LinkOptions, type Place } from './link.js';

/** A RoboClaw that has answered a computer. */
export interface ConnectedUnit extends Unit {
  /** As the unit names itself, such as `USB Roboclaw 2x7a v4.1.34`. */
  readonly product: string;
  /** Such as `4.1.34`. */
  readonly firmware: string;
  /** Reaches another unit on the same wires. */
  neighbour(address: number): Promise<ConnectedUnit>;
  /** Closes the port, for its neighbours too. It does not stop the motors. */
  close(): Promise<void>;
}

/** What the tools need beyond `ConnectedUnit`. */
export interface LinkedUnit extends ConnectedUnit {
  readonly link: PacketLink;
  readonly place: Place;
  readonly state: UnitState;
}

export interface ConnectOptions extends LinkOptions {
  /** 128 to 135. Default 128. The unit's own USB port takes any. */
  address?: number;
  /** The unit's own USB port takes any. */
  baud?: number;
}

export const DEFAULT_BAUD = 38400;

export function describePlace({ address, baud }: Place): string {
  return `address ${address}${baud ? `, ${baud} baud` : ''}`;
}

/** Reads the version, by which all later frames are chosen. */
export async function connectAt(link: PacketLink, at: Place, retries?: number): Promise<LinkedUnit> {
  const place = { ...at };
  const state: UnitState = { version: 0 };
  const sendVia = (unit: Unit): Unit['send'] =>
    ((command: AnyCommand, args: never) =>
      unit.send(command, args).catch((error: unknown) => {
        throw explain(error, `The unit on ${link.port.name} (${describePlace(place)})`);
      })) as Unit['send'];

  const { text } = await sendVia(createUnit(link.transport(place, retries), state))(readVersion);
  // It is printed, and comes from outside.
  const product = text.replace(/[^ -~]/g, '').trim();
  state.version = parseVersion(product);
  if (!state.version) {
    throw new BridgeError(
      'unknown-firmware',
      `The unit calls itself "${product}", which names no version.`,
      'Frames depend on the version. Update the firmware with Motion Studio.',
    );
  }
  return {
    product,
    firmware: formatVersion(state.version),
    link,
    place,
    state,
    send: sendVia(createUnit(link.transport(place), state)),
    neighbour: async (address) => connectAt(link, checkedPlace(address, place.baud)),
    close: () => link.port.close(),
  };
}

export function checkedPlace(address: number = FIRST_ADDRESS, baud?: number): Place {
  try {
    checkAddress(address);
  } catch {
    throw new BridgeError('bad-argument', `${address} is not a RoboClaw address.`, 'Give 128 to 135.');
  }
  if (baud !== undefined && !BAUD_RATES.includes(baud)) {
    throw new BridgeError(
      'bad-argument',
      `A RoboClaw cannot run at ${baud} baud.`,
      `Give one of ${BAUD_RATES.join(', ')}.`,
    );
  }
  return { address, baud };
}

/** Reaches a unit over a port that is already open. Without `baud`, the port's is left as it is. */
export async function connectUnit(port: Port, options: ConnectOptions = {}): Promise<LinkedUnit> {
  const place = checkedPlace(options.address, options.baud);
  const link = new PacketLink(port, options);
  try {
    return await connectAt(link, place);
  } catch (error) {
    link.detach();
    throw error;
  }
}

/** Opens a serial device or `tcp://host:port`, at 38400 baud by default, and reads the unit's version. */
export async function openUnit(portName: string, options: ConnectOptions = {}): Promise<ConnectedUnit> {
  const baud = options.baud ?? DEFAULT_BAUD;
  checkedPlace(options.address, baud);
  const port = await openPort(portName, { baud });
  try {
    return await connectUnit(port, { ...options, baud: port.setBaud && baud });
  } catch (error) {
    await port.close();
    throw error;
  }
}
