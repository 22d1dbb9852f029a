import assert from 'node:assert/strict';
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { scratchFiles } from '../config/support.js';
import { fileFor } from '../support/configs.js';
import { onPico } from '../support/engines.js';
import { near } from './scripts.js';

const COMMAND = ['--import', 'tsx', 'src/cli/main.ts', 'sim'];
const RC = 'test/fixtures/configs/pico-rc.json';
const PACKET = 'test/fixtures/configs/pico-packet.json';

const sim = (...args: string[]) => spawnSync(process.execPath, [...COMMAND, ...args], { encoding: 'utf8' });

/** The changes of one signal in a VCD file, as [µs, value]. */
function changesOf(vcd: string, name: string): [number, number][] {
  const [, id] = new RegExp(`\\$var \\w+ \\d+ (\\S+) ${name} \\$end`).exec(vcd)!;
  const change = new RegExp(`^(?:r(\\S+) |([01]))${id}$`);
  let timeUs = 0;
  return vcd.split('\n').flatMap((line): [number, number][] => {
    if (line.startsWith('#')) timeUs = Number(line.slice(1)) / 10;
    const match = change.exec(line);
    return match ? [[timeUs, Number(match[1] ?? match[2])]] : [];
  });
}

describe('sim', function () {
  // Each test starts the command afresh, and most build the firmware.
  this.timeout(600_000);
  const save = scratchFiles();

  it('reports a test drive as JSON, and traces its pulses for as long as asked', () => {
    const trace = save('', 'trace.vcd');
    const { status, stdout, stderr } = sim(RC, '--json', '--vcd', trace, '--seconds', '7');
    assert.equal(status, 0, stderr);
    const report = JSON.parse(stdout);
    assert.deepEqual([report.ok, report.engine, report.steps.length], [true, 'model', 3]);
    const vcd = readFileSync(trace, 'utf8');
    const edges = changesOf(vcd, 'unit1_S1');
    const widthsUs = edges.flatMap(([timeUs, high], index) => (index && !high ? timeUs - edges[index - 1][0] : []));
    near(Math.max(...widthsUs), 1500 + 0.6 * 250, 5);
    near(edges.at(-1)![0], 7e6, 20_000);
    near(Math.min(...changesOf(vcd, 'unit1_M1_duty').map(([, duty]) => duty)), -0.5, 0.01);
  });

  onPico('on the pico engine', () => {
    it('passes the test drive', () => {
      const { status, stdout, stderr } = sim(RC, '--engine', 'pico');
      assert.equal(status, 0, stderr);
      assert.match(stdout, /emulated.*M1 +0.600 +0.(59|60)\d.*"estop" brought/s);
    });
  });

  it('runs a program, fails with its fault, keeps its text from the terminal, and still draws the path', () => {
    const source = `import { robot } from 'roboclaw-bridge/robot';\nrobot.log('\\x1b[2J');\nawait robot.forward(5);`;
    save(source, 'main.ts');
    const drive = { wheelDiameterM: 0.1, trackWidthM: 0.3, countsPerRev: 2000 };
    const config = save(JSON.stringify(fileFor('pi-pico', 'packet', { drive, program: 'main.ts' })));
    const world = save('{ "room": { "lengthM": 1, "widthM": 1 } }', 'world.json');
    const picture = save('', 'path.svg');
    const { status, stdout, stderr } = sim(config, '--world', world, '--path', picture);
    assert.equal(status, 1);
    assert.match(stderr, /ended in the fault "(runaway|stall)"/);
    assert.match(stdout, /!log .*\[2J.*True pose: x 0.35 m.*Collisions: 1/s);
    assert.ok(!stdout.includes('\x1b'));
    assert.match(readFileSync(picture, 'utf8'), /End: x 0.35 m/);
  });

  it('refuses what it cannot do, and overwrites none of its inputs', () => {
    const text = readFileSync(PACKET, 'utf8');
    const config = save(text);
    for (const [args, expected] of [
      [[config, '--path', config], /uses it for something else/],
      [[config, '--vcd', `${config}.d/trace.vcd`], /folder does not exist/],
      [[RC, '--path', save('', 'path.svg')], /Add "drive"/],
      [[RC, '--blank'], /Add --listen/],
      [[RC, '--listen', '70000'], /TCP port from 1/],
    ] as const) {
      const { status, stderr } = sim(...args);
      assert.equal(status, 1);
      assert.match(stderr, expected);
    }
    assert.equal(readFileSync(config, 'utf8'), text);
  });

  describe('--listen', () => {
    let child: ChildProcess;
    afterEach(() => child.kill());

    async function listening(...args: string[]): Promise<{ host: string; units: string[] }> {
      child = spawn(process.execPath, [...COMMAND, ...args, '--json'], { stdio: ['ignore', 'pipe', 'ignore'] });
      for await (const line of createInterface(child.stdout!)) return JSON.parse(line);
      assert.fail('sim ended without listening');
    }

    const open = (address: string) => connect(Number(new URL(address).port), new URL(address).hostname);

    function exchange(socket: Socket, request: string | Buffer, expected: RegExp): Promise<string> {
      let heard = '';
      socket.write(request);
      return new Promise((resolve) =>
        socket.on('data', (bytes) => expected.test((heard += bytes.toString('latin1'))) && resolve(heard)),
      );
    }

    it("serves the host link and the unit's USB port on loopback, until it is interrupted", async () => {
      const { host, units } = await listening(PACKET, '--listen', '0', '--listen-unit', '0');
      assert.match(host, /^tcp:\/\/127\.0\.0\.1:/);
      const first = open(host);
      await exchange(first, '', /!link up/);
      assert.match(await exchange(first, 'arm\n', /ok\n|err/), /!state armed/);
      assert.match(await exchange(open(units[0]), Buffer.of(128, 21), /\n/), /^USB Roboclaw/);

      const second = open(host);
      await once(first, 'close');
      assert.match(await exchange(second, 'status\n', /}\n/), /"state":"armed"/);
      second.destroy();
      const browser = open(host).end('POST / HTTP/1.1\r\n\r\nestop\n').resume();
      await once(browser, 'close');
      assert.match(await exchange(open(host), 'status\n', /}\n/), /"fault":null/);

      assert.match(sim(RC, '--blank', '--listen', new URL(host).port).stderr, /another program has it/);
      child.kill('SIGINT');
      assert.deepEqual(await once(child, 'exit'), [0, null]);
    });

    it("serves a blank board's console, until the time is up", async () => {
      const { host } = await listening(RC, '--blank', '--listen', '0', '--seconds', '3');
      const exited = once(child, 'exit');
      assert.match(await exchange(open(host), '6*7\n', /=\d+/), /=42/);
      assert.deepEqual(await exited, [0, null]);
    });
  });
});
