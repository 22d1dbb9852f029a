import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import { promisify } from 'node:util';
import { BridgeError } from '../errors.js';
import { wallClock, type Port } from './port.js';

const CONNECT_TIMEOUT_MS = 5000;
/** A far end that has stopped reading must not keep `close` waiting for ever. */
const DRAIN_TIMEOUT_MS = 2000;

/** Opens a serial device, or `tcp://host:port`, where `baud` means nothing. */
export function openPort(name: string, options: { baud: number }): Promise<Port> {
  return /^[a-z]+:\/\//i.test(name) ? openTcp(name) : openDevice(name, options.baud);
}

function portOver(name: string, stream: Duplex, drain: () => Promise<unknown>, release: () => Promise<unknown>): Port {
  const dataListeners = new Set<(bytes: Uint8Array) => void>();
  const closeListeners = new Set<(error?: Error) => void>();
  let ended: { error?: Error } | undefined;
  let closing: Promise<void> | undefined;

  const end = (cause?: unknown): void => {
    if (ended) return;
    const detail = cause instanceof Error ? ` (${cause.message})` : '';
    const error = closing
      ? undefined
      : new BridgeError(
          'port-closed',
          `${name} was disconnected${detail}.`,
          'Check the cable and the power, then try again.',
        );
    ended = { error };
    for (const listener of [...closeListeners]) listener(error);
  };
  stream.on('data', (bytes: Buffer) => [...dataListeners].forEach((listener) => listener(bytes)));
  stream.on('error', end).on('close', end);

  const shutDown = async (): Promise<void> => {
    if (!ended) {
      await new Promise<void>((resolve) => {
        const cancel = wallClock.after(DRAIN_TIMEOUT_MS, resolve);
        void drain()
          .catch(() => undefined)
          .then(cancel)
          .then(resolve);
      });
    }
    // It fails only if the device has already gone, which is what was wanted.
    await release().catch(() => undefined);
    end();
  };

  return {
    name,
    clock: wallClock,
    write(bytes) {
      if (!ended && !closing) stream.write(Buffer.from(bytes));
    },
    onData(listener) {
      dataListeners.add(listener);
      return () => dataListeners.delete(listener);
    },
    onClose(listener) {
      if (ended) return wallClock.after(0, () => listener(ended?.error));
      closeListeners.add(listener);
      return () => closeListeners.delete(listener);
    },
    close: () => (closing ??= shutDown()),
  };
}

async function openTcp(name: string): Promise<Port> {
  const url = URL.canParse(name) ? new URL(name) : undefined;
  if (url?.protocol !== 'tcp:' || !url.hostname || !Number(url.port)) {
    throw new BridgeError(
      'bad-port',
      `${name} is not a port.`,
      'Give a device such as /dev/ttyACM0 or COM3, or tcp://host:port.',
    );
  }
  const socket = connect({ host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port), noDelay: true });
  await new Promise<void>((resolve, reject) => {
    const cancel = wallClock.after(CONNECT_TIMEOUT_MS, () => socket.destroy(new Error('timed out')));
    const fail = (error: NodeJS.ErrnoException): void => {
      cancel();
      reject(
        new BridgeError(
          'port-unreachable',
          `Cannot connect to ${name}: ${error.code ?? error.message}.`,
          'Check the address, and that the simulator or serial server is listening there.',
        ),
      );
    };
    socket.once('error', fail).once('connect', () => {
      cancel();
      resolve();
    });
  });
  return portOver(
    name,
    socket,
    () => new Promise<void>((resolve) => socket.end(resolve)),
    async () => socket.destroy(),
  );
}

async function openDevice(name: string, baud: number): Promise<Port> {
  if (!name)
    throw new BridgeError(
      'bad-port',
      'The port has no name.',
      'Give a device such as /dev/ttyACM0 or COM3, or tcp://host:port.',
    );
  const { SerialPort } = await import('serialport');
  const device = new SerialPort({ path: name, baudRate: baud, autoOpen: false });
  try {
    await promisify(device.open).call(device);
  } catch (error) {
    // Listing needs udevadm on Linux, and is only a courtesy here.
    const present = await SerialPort.list().catch(() => []);
    throw openError(
      name,
      (error as Error).message,
      present.filter((port) => port.vendorId).map((port) => port.path),
    );
  }
  const drain = promisify(device.drain).bind(device);
  const port = portOver(name, device, drain, promisify(device.close).bind(device));
  port.setBaud = async (baudRate) => {
    try {
      await new Promise<void>((resolve, reject) =>
        device.update({ baudRate }, (error) => (error ? reject(error) : resolve())),
      );
    } catch (error) {
      throw new BridgeError(
        'bad-baud',
        `${name} cannot run at ${baudRate} baud: ${(error as Error).message}.`,
        'Use another baud or another adapter.',
      );
    }
  };
  return port;
}

function openError(name: string, message: string, usbPorts: string[]): BridgeError {
  if (/no such file|not found|cannot find/i.test(message)) {
    const others = usbPorts.length ? ` USB serial ports here: ${usbPorts.join(', ')}.` : '';
    return new BridgeError(
      'port-missing',
      `There is no port ${name}.`,
      `Check the cable and the power: a RoboClaw is not powered by USB.${others}`,
    );
  }
  if (/permission denied/i.test(message)) {
    return new BridgeError(
      'port-denied',
      `You may not open ${name}.`,
      'On Linux, join the group that owns it (usually dialout) and log in again.',
    );
  }
  if (/lock|busy|access denied/i.test(message)) {
    return new BridgeError(
      'port-busy',
      `${name} is in use.`,
      'Close the program that has it open, such as a terminal, the Espruino IDE or Motion Studio.',
    );
  }
  return new BridgeError('bad-port', `Cannot open ${name}: ${message}.`, 'Check that it is a serial port.');
}
