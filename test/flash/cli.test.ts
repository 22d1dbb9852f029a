import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { choosePort } from '../../src/host/flash/choose-port.js';
import { PACKAGE_ROOT } from '../../src/package-root.js';
import { servePort } from '../../src/sim/serve.js';
import { Simulation } from '../../src/sim/simulation.js';
import { configFor, fileFor } from '../support/configs.js';
import { onPico } from '../support/engines.js';
import { canMakePseudoTerminal, pseudoTerminalTo } from './pseudo-terminal.js';
import { bootFile, bundleOf, isPowered, PATIENT, startDriving, tapped, watchPower } from './support.js';

const CONFIG = configFor('pi-pico', 'packet', PATIENT);

/** Runs the command against a simulation that follows the wall clock from the first byte sent to it. */
async function runFlash(sim: Simulation, file: object, { args = [] as string[], throughTerminal = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'flash-cli-'));
  const path = join(folder, 'robot.json');
  writeFileSync(path, JSON.stringify(file));
  let pause: (() => void) | undefined;
  let storageMs = NaN;
  const port = tapped(sim.usbPort(), (text) => {
    pause ??= sim.runRealTime();
    if (text.includes('Storage')) storageMs ||= sim.nowMs;
    return text;
  });
  const server = await servePort(port, 0);
  const terminal = throughTerminal ? await pseudoTerminalTo(server.address) : undefined;
  const command = [
    '--import',
    'tsx',
    'src/cli/main.ts',
    'flash',
    path,
    '--port',
    terminal?.path ?? server.address,
    ...args,
  ];
  const result = await new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, command, { cwd: PACKAGE_ROOT }, (error, stdout, stderr) =>
      resolve({ code: error ? error.code : 0, stdout, stderr }),
    );
  });
  pause?.();
  terminal?.close();
  await server.close();
  rmSync(folder, { recursive: true });
  return { ...result, storageMs };
}

onPico('the flash command, on the pico engine', function () {
  this.timeout(300_000);

  it('programs a blank board over TCP, then reflashes it while it is armed and driving', async () => {
    const sim = await Simulation.create(CONFIG, { engine: 'pico', bundle: null });
    const first = await runFlash(sim, fileFor('pi-pico', 'packet', PATIENT));
    assert.equal(first.code, 0, first.stderr);
    assert.match(first.stderr, /Found Espruino 2v\d+[^]*Writing: 100 %/);
    assert.match(first.stdout, /running, disarmed/);
    assert.deepEqual(bootFile(sim), await bundleOf(CONFIG));

    startDriving(sim);
    const poweredMs = watchPower(sim);
    const changed = { ...PATIENT, loopHz: 40 };
    const second = await runFlash(sim, fileFor('pi-pico', 'packet', changed), { args: ['--json'] });
    sim.run(500);
    assert.equal(second.code, 0, second.stderr);
    assert.equal(JSON.parse(second.stdout).state, 'disarmed');
    assert.ok((poweredMs.at(-1) ?? 0) < second.storageMs);
    assert.deepEqual([isPowered(sim), sim.stopLineHigh, sim.engine.resets], [false, false, []]);
    assert.equal(JSON.parse(sim.host.request('info').slice(3)).loopHz, 40);
  });

  (canMakePseudoTerminal ? it : it.skip)('works through a pseudo-terminal (needs python3)', async () => {
    const sim = await Simulation.create(CONFIG, { engine: 'pico', bundle: null });
    const { code, stderr } = await runFlash(sim, fileFor('pi-pico', 'packet', PATIENT), { throughTerminal: true });
    assert.equal(code, 0, stderr);
    assert.deepEqual(bootFile(sim), await bundleOf(CONFIG));
  });
});

describe('the flash command', () => {
  it('exits non-zero with cause and remedy', async () => {
    const sim = await Simulation.create(CONFIG, { bundle: null });
    const { code, stdout, stderr } = await runFlash(sim, fileFor('esp32', 'rc'));
    assert.deepEqual([code, stdout, bootFile(sim)], [1, '', undefined]);
    assert.match(stderr, /config is for the ESP32.*\nChoose another port/);
  });
});

describe('choosing a port to flash', () => {
  const builtIn = { path: '/dev/ttyS0' };
  const pico = { path: '/dev/ttyACM0', vendorId: '2E8A', productId: '000A', manufacturer: 'Espruino' };
  const adapter = { path: '/dev/ttyUSB0', vendorId: '10c4', productId: 'ea60', manufacturer: 'Maker\x1b[2J' };

  it('takes the only USB port if it is the board', () => {
    assert.equal(choosePort([builtIn, pico], 'pi-pico'), pico.path);
  });

  it('lists them when there are several', () => {
    assert.throws(() => choosePort([builtIn, pico, adapter], 'pi-pico'), {
      code: 'port-unnamed',
      message:
        'Which port is the Raspberry Pi Pico?\n' +
        '  /dev/ttyACM0  2e8a:000a  Espruino (looks like the Raspberry Pi Pico)\n' +
        '  /dev/ttyUSB0  10c4:ea60  Maker [2J',
    });
  });

  it('never guesses at a serial adapter, which may be wired to a RoboClaw', () => {
    for (const board of ['esp32', 'pi-pico'] as const) {
      assert.throws(() => choosePort([adapter], board), { code: 'port-unnamed' });
    }
    assert.throws(() => choosePort([builtIn], 'esp32'), { code: 'port-missing' });
  });
});
