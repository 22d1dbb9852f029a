import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { connect, DisconnectedError, TimeoutError } from '../../src/index.js';
import { ScriptedBoard } from './support.js';

const signed = (text: string) => `${text}*${crc32(text).toString(16).padStart(8, '0')}`;

describe('The client, on a slow or damaged link', () => {
  let board: ScriptedBoard;
  beforeEach(() => void (board = new ScriptedBoard()));

  it('sends nothing by itself', async () => {
    const bridge = await board.connect();
    await board.drive(Promise.all([bridge.arm(), bridge.duty(0.5, 0.5), board.wait(5000)]));
    assert.deepEqual(board.heard, ['arm', 'duty 0.5 0.5']);
  });

  it('sends only the newest of the motion commands that wait', async () => {
    const bridge = await board.connect();
    const sent = await board.drive(Promise.all([bridge.duty(0.1, 0), bridge.duty(0.2, 0), bridge.twist(1 / 3, -0)]));
    assert.deepEqual(sent, [true, false, true]);
    assert.deepEqual(board.heard, ['duty 0.1 0', 'twist 0.3333 0']);
  });

  it('drops whatever would move a motor once it has waited a command timeout', async () => {
    const bridge = await board.connect();
    board.answer = (line) => (line === 'status' ? { delayMs: 300 } : undefined);
    const slow = bridge.status();
    const late = [bridge.duty(1, 1), bridge.renew(), bridge.packet(128, 32, 9000)];
    const refused = late.map((request) => assert.rejects(request, { code: 'stale' }));
    await board.drive(Promise.all([slow, ...refused, bridge.packet(128, 24)]));
    assert.deepEqual(board.heard, ['status', 'packet 128 24']);
  });

  it('writes estop at once, and cancels the commands that wait', async () => {
    const bridge = await board.connect();
    const first = bridge.status();
    const waiting = [bridge.clear(), bridge.arm(), bridge.duty(1, 1), bridge.start()];
    const cancelled = waiting.map((request) => assert.rejects(request, { code: 'cancelled' }));
    const stopped = bridge.estop();
    assert.deepEqual(board.heard, ['status', 'estop']);
    await board.drive(Promise.all([first, ...cancelled, stopped, board.wait(100)]));
    assert.deepEqual(board.heard, ['status', 'estop']);
  });

  it('never gives a request the reply to another, whichever replies are late or lost', () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.constantFrom(1, 1, 1200, 2500, null), { minLength: 12 }), async (fates) => {
        const board = new ScriptedBoard();
        const bridge = await board.connect();
        board.answer = (line) => {
          const delayMs = fates.length ? fates.shift() : 1;
          if (delayMs === null) return { reply: null };
          return { delayMs, reply: line.startsWith('echo') ? `ok ${line}` : undefined };
        };
        for (let index = 0, answered = false; fates.length || !answered; index++) {
          assert.ok(index < 200, 'It never recovered.');
          const reply = await board.drive(bridge.request(`echo ${index}`)).catch((error) => error);
          answered = !(reply instanceof TimeoutError);
          if (answered) assert.equal(reply, `echo ${index}`);
        }
      }),
      { seed: 4, numRuns: 40 },
    ));

  it('refuses values and lines that are not one valid request, and sends nothing', async () => {
    const bridge = await board.connect();
    const attempts = [
      bridge.duty(NaN, 0),
      bridge.twist(Infinity, 0),
      bridge.speed('1' as never, undefined as never),
      bridge.packet(128, 32, 0.5),
      bridge.mode('rc\narm' as never),
      bridge.request(''),
      bridge.request('x'.repeat(300)),
    ];
    await Promise.all(attempts.map((attempt) => assert.rejects(attempt, { code: 'bad-argument' })));
    assert.deepEqual(board.heard, []);
  });

  it('names a bad option', async () => {
    await assert.rejects(connect(board.port, { timeoutMs: 0 }), { code: 'bad-option', message: /timeoutMs/ });
    await assert.rejects(connect('tcp://127.0.0.1:1', { baud: NaN }), { code: 'bad-option', message: /baud/ });
  });

  it('gives up on a silent port', async () => {
    board.answer = () => ({ reply: null });
    await assert.rejects(board.connect(), { code: 'no-answer' });
  });

  it('reads events split anywhere, and passes over damaged and unknown ones', async () => {
    const bridge = await board.connect();
    const heard: unknown[] = [];
    for (const name of ['telemetry', 'log', 'program', 'warning', 'state'] as const) {
      bridge.on(name, (value) => heard.push(value));
    }
    const text =
      '!t 8140 5210 0 d 250,-1000\r\n!t 8160 5210 0 s 1,2 3\n!novel 1\n\xff\x00junk\n!log  20 \xc2\xb0C*12345678\n' +
      '!state arned\n!program failed stall\n!warning over-\x13voltage 129\n';
    for (const character of text) board.send(character);
    const motors = [{ command: 0.25 }, { command: -1 }];
    assert.deepEqual(heard, [
      { timeMs: 8140, tickMs: 5.21, missedTicks: 0, commanding: 'duty', motors, units: [] },
      ' 20 °C*12345678',
      { state: 'failed', reason: 'stall' },
      { name: 'over-voltage', address: 129 },
    ]);
  });

  it('takes no reply whose checksum is wrong or missing', async () => {
    board.answer = (line) => {
      if (line.startsWith('status*')) return { reply: signed('ok {"state":"disarmed"}') };
      if (line.startsWith('info*')) return { reply: signed('ok {"commandTimeoutMs":200}') };
      if (line.startsWith('clear*')) return { reply: 'ok*00000000' };
    };
    const bridge = await board.drive(connect(board.port, { checksum: true }));
    await assert.rejects(board.drive(bridge.clear()), TimeoutError);
    await assert.rejects(board.drive(bridge.renew()), TimeoutError);
    assert.equal(board.heard.at(-1), signed('renew'));
  });

  it('rejects every request with DisconnectedError when a socket goes, and says so once', async () => {
    const server = createServer((socket) =>
      socket.on('data', (bytes) => {
        const text = bytes.toString();
        if (text.includes('info')) socket.write('ok {"commandTimeoutMs":200}\n');
        if (text.includes('status')) socket.write('ok {"state":"disarmed"}\n');
        if (text.includes('arm')) socket.destroy();
      }),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    try {
      const bridge = await connect(`tcp://127.0.0.1:${(server.address() as AddressInfo).port}`, { timeoutMs: 20_000 });
      const heard: unknown[] = [];
      bridge.on('disconnect', (error) => heard.push(error.code));
      await Promise.all([bridge.arm(), bridge.status()].map((request) => assert.rejects(request, DisconnectedError)));
      await assert.rejects(bridge.estop(), DisconnectedError);
      await bridge.close();
      assert.deepEqual(heard, ['disconnected']);
    } finally {
      server.close();
    }
  });
});
