import { BOARDS } from '../../../board/index.js';
import type { BoardName } from '../../../board/types.js';
import { BridgeError } from '../../errors.js';
import { printable } from './console.js';

/** A serial port as the `serialport` package lists it. */
export interface ListedPort {
  path: string;
  vendorId?: string;
  productId?: string;
  manufacturer?: string;
}

/** An ESP32 has none: it looks like any serial adapter, and one of those may lead to a RoboClaw's S1. */
const USB_IDS: Partial<Record<BoardName, string>> = { 'pi-pico': '2e8a:000a', 'espruino-pico': '0483:5740' };

function usbId({ vendorId, productId }: ListedPort): string {
  return `${vendorId}:${productId}`.toLowerCase();
}

/** The one port that can only be this board. Anything less certain is left to the user, with a list. */
export function choosePort(ports: ListedPort[], board: BoardName): string {
  const { title } = BOARDS[board];
  const onUsb = ports.filter((port) => port.vendorId);
  if (onUsb.length === 0) {
    throw new BridgeError(
      'port-missing',
      'No USB serial port was found.',
      `Plug in the ${title} with a cable that carries data, or name its port with --port. ` +
        'A board without Espruino may have no port: see docs/flashing.md.',
    );
  }
  if (onUsb.length === 1 && usbId(onUsb[0]) === USB_IDS[board]) return onUsb[0].path;
  const width = Math.max(...onUsb.map(({ path }) => path.length));
  const rows = onUsb.map((port) => {
    const hint = usbId(port) === USB_IDS[board] ? `(looks like the ${title})` : '';
    return `  ${port.path.padEnd(width)}  ${usbId(port)}  ${printable(port.manufacturer ?? '')} ${hint}`.trimEnd();
  });
  throw new BridgeError(
    'port-unnamed',
    `Which port is the ${title}?\n${rows.join('\n')}`,
    'Name it with --port. Never name an adapter that is wired to a RoboClaw: it may take text for drive commands.',
  );
}

export async function findPort(board: BoardName): Promise<string> {
  const { SerialPort } = await import('serialport');
  const ports = await SerialPort.list().catch((error: Error) => {
    throw new BridgeError('port-unnamed', `Cannot list the serial ports: ${error.message}.`, 'Name one with --port.');
  });
  return choosePort(ports, board);
}
