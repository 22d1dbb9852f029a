import { BridgeError } from '../../errors.js';
import type { ProtocolError } from '../../protocol/index.js';

export const WAY_BACK =
  'A unit that has left packet mode does not answer on S1 and S2. Reach it through its own USB port, which works in every mode, or choose mode 7 to 14 with its buttons: MODE, then SET or MODE to step, then LIPO to save.';
export const CHECK_WIRING =
  'Check that the unit has battery power (USB does not power it), that TX goes to S1 and RX to S2, and that the grounds are joined.';
export const SHARED_RETURN_WIRE =
  'Units that share a return wire must all have multi-unit mode on and different addresses, and the wire needs one pull-up of 1 to 4.7 kΩ. Set each unit up alone first.';

const REMEDIES: Record<string, string> = {
  'no-reply': `${CHECK_WIRING} \`roboclaw-bridge scan\` finds its baud and address. ${WAY_BACK}`,
  'bad-reply': `Check the baud, the ground and the wiring. ${SHARED_RETURN_WIRE}`,
  'no-ack':
    'The unit answers reads but did not acknowledge this write, which may or may not have acted. It takes motion commands only in packet mode. Otherwise suspect noise on S1, or firmware that lacks the command.',
  'port-closed': 'Check the cable and the power, then open the port again.',
  'bad-baud': 'Use another baud or another adapter.',
  unsupported: 'docs/packet-commands.md says which firmware has each command.',
  'bad-argument': 'docs/packet-commands.md gives the arguments and their ranges.',
};

/** Adds the unit's name and a remedy to an error of the protocol, and keeps its code. */
export function explain(error: unknown, unitName: string): unknown {
  const { code, message } = error as ProtocolError;
  if (error instanceof BridgeError || !Object.hasOwn(REMEDIES, code)) return error;
  return new BridgeError(code, `${unitName}: ${message}.`, REMEDIES[code]);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof BridgeError && codes.includes(error.code);
}

export function isLinkError(error: unknown): boolean {
  return hasCode(error, 'no-reply', 'bad-reply', 'no-ack', 'port-closed');
}
