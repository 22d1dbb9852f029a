import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { openPort } from '../../src/host/open-port.js';

describe('openPort', () => {
  let server: Server;
  let name: string;

  beforeEach(async () => {
    server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    name = `tcp://127.0.0.1:${(server.address() as AddressInfo).port}`;
  });
  afterEach(() => void server.close());

  async function open() {
    const [port, [socket]] = await Promise.all([openPort(name, { baud: 9600 }), once(server, 'connection')]);
    return { port, socket: socket as Socket };
  }

  it('carries bytes both ways, and sends what is queued before it closes', async () => {
    const { port, socket } = await open();
    const heard = new Promise<Uint8Array>((resolve) => port.onData(resolve));
    socket.write(Uint8Array.of(0xff));
    assert.deepEqual([...(await heard)], [0xff]);

    const closes: unknown[] = [];
    port.onClose((error) => closes.push(error));
    port.write(Uint8Array.of(0, 128));
    await port.close();
    port.write(Uint8Array.of(1));
    assert.deepEqual([...Buffer.concat(await socket.toArray())], [0, 128]);
    assert.deepEqual(closes, [undefined]);
    assert.equal(port.setBaud, undefined);
  });

  it('reports a far end that goes away', async () => {
    const { port, socket } = await open();
    socket.destroy();
    assert.equal((await new Promise<any>((resolve) => port.onClose(resolve))).code, 'port-closed');
    await port.close();
  });

  it('names what is wrong with a port', async () => {
    await new Promise((resolve) => server.close(resolve));
    await assert.rejects(openPort(name, { baud: 9600 }), { code: 'port-unreachable' });
    await assert.rejects(openPort('./no-such-device', { baud: 9600 }), { code: 'port-missing' });
    for (const bad of ['', 'tcp://127.0.0.1', 'tcp://127.0.0.1:99999', name.replace('tcp', 'http')]) {
      await assert.rejects(openPort(bad, { baud: 9600 }), { code: 'bad-port' });
    }
  });
});
