import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { BridgeError } from '../errors.js';
import type { Port } from '../host/port.js';

const LOOPBACK = '127.0.0.1';
/** Output for a client that has stopped reading is dropped beyond this. */
const UNREAD_LIMIT_BYTES = 1 << 20;
/** About what USB carries. A faster client is made to wait. */
const INPUT_BYTES_PER_MS = 1000;
/** A web page can make a browser connect to loopback. What it sends must never reach the board's console. */
const HTTP_REQUEST = /^(GET|HEAD|POST|OPTIONS) \//;

export interface PortServer {
  /** As the other commands take it: `tcp://127.0.0.1:PORT`. */
  address: string;
  close(): Promise<void>;
}

/** Serves a simulated port on loopback. Like a cable it has one client, so a new one takes the place of the last. */
export async function servePort(port: Port, tcpPort: number): Promise<PortServer> {
  let client: Socket | undefined;
  const server = createServer({ noDelay: true }, (socket) => {
    client?.destroy();
    client = socket;
    let heard = false;
    socket.on('data', (bytes: Buffer) => {
      if (!heard && HTTP_REQUEST.test(bytes.toString('latin1', 0, 16))) return void socket.destroy();
      heard = true;
      port.write(bytes);
      if (bytes.length <= INPUT_BYTES_PER_MS) return;
      socket.pause();
      port.clock.after(bytes.length / INPUT_BYTES_PER_MS, () => socket.resume());
    });
    socket.on('error', () => socket.destroy());
  });
  try {
    await once(server.listen(tcpPort, LOOPBACK), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause = `TCP port ${tcpPort} cannot be used: ${code === 'EADDRINUSE' ? 'another program has it' : code}.`;
    throw new BridgeError('port-busy', cause, 'Choose another port, or 0 for any free one.');
  }
  const stopListening = port.onData((bytes) => {
    if (client?.writable && client.writableLength < UNREAD_LIMIT_BYTES) client.write(bytes);
  });
  return {
    address: `tcp://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    async close() {
      stopListening();
      client?.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
