import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer, type AddressInfo, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { openUnit } from '../../src/host/unit/index.js';
import { PACKAGE_ROOT } from '../../src/package-root.js';
import { readTemperature } from '../../src/protocol/index.js';
import { Bench } from './bench.js';

const TSX = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
const CONFIG = join(PACKAGE_ROOT, 'test/fixtures/configs/pico-packet.json');

describe("scan and setup on the command line, with a simulated unit's USB port on TCP", () => {
  let bench: Bench;
  let server: Server;
  let port: string;
  let folder: string;

  beforeEach(async () => {
    bench = new Bench({ option: 4 });
    folder = mkdtempSync(join(tmpdir(), 'setup-cli-'));
    server = createServer({ noDelay: true }, (socket) => {
      let lastMs = performance.now();
      bench.units[0].onUsbTransmit = (bytes) => socket.write(bytes);
      socket.on('error', () => {});
      socket.on('data', (bytes) => {
        bench.run(-lastMs + (lastMs = performance.now()));
        bench.units[0].receiveUsb(bytes);
        bench.run(2);
      });
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    port = `tcp://127.0.0.1:${(server.address() as AddressInfo).port}`;
  });
  afterEach(() => {
    server.close();
    rmSync(folder, { recursive: true });
  });

  function run(args: string[], input = '') {
    const node = ['--import', TSX, join(PACKAGE_ROOT, 'src/cli/main.ts'), ...args, '--port', port];
    return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
      execFile(process.execPath, node, { cwd: folder }, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      ).stdin!.end(input);
    });
  }

  it('scans', async () => {
    const { code, stdout } = await run(['scan', '--json']);
    const [{ address, baud, firmware }] = JSON.parse(stdout).units;
    assert.deepEqual([code, address, baud, firmware], [0, 128, 38400, '4.1.34']);
  });

  it('shows the difference, and fails when nobody answers', async () => {
    const { code, stdout, stderr } = await run(['setup', CONFIG]);
    assert.match(stdout, /config\.baud +38400 +-> +115200/);
    assert.match(stderr, /--yes/);
    assert.deepEqual([code, bench.units[0].setup.baud, readdirSync(folder)], [1, 38400, []]);
  });

  it('backs up and saves when agreed', async () => {
    const { code, stdout } = await run(['setup', CONFIG, '--json'], 'y\n');
    const { outcome, backup } = JSON.parse(stdout);
    assert.deepEqual([code, outcome, bench.units[0].savedSettings.config], [0, 'saved', 0x00a3]);
    assert.equal(backup, join('unit-backups', readdirSync(join(folder, 'unit-backups'))[0]));
  });

  it('opens a unit from Node', async () => {
    const unit = await openUnit(port);
    assert.deepEqual([unit.firmware, await unit.send(readTemperature)], ['4.1.34', { celsius: 25 }]);
    await unit.close();
  });
});
