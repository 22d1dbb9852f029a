import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { RobotConfig } from '../../src/config/types.js';
import { flash } from '../../src/host/flash/flash.js';
import { Simulation, type SimulationOptions } from '../../src/sim/simulation.js';
import { configFor } from '../support/configs.js';
import { onBothEngines, onPico } from '../support/engines.js';
import { bootFile, bundleOf, flashSim, isPowered, PATIENT, startDriving, tapped, watchPower } from './support.js';

const SERIAL = configFor('pi-pico', 'serial', PATIENT);
const OLD_CODE = Buffer.from('var old=1');
const PROGRAM = `import { robot } from 'roboclaw-bridge/robot';
robot.duty(0.5, 0.5);
await robot.hold(60_000);
`;
const UART = { uart: { tx: 'D8', rx: 'D9' } };

/** Reflashes a driving robot. The motors must be off before the first write to Storage, and for good. */
async function reflashWhileDriving(config: RobotConfig, options: SimulationOptions, halfLine = '') {
  const sim = await Simulation.create(config, { probe: false, ...options });
  startDriving(sim);
  sim.host.write(halfLine);
  const startMs = sim.nowMs;
  const poweredMs = watchPower(sim);
  let storageMs: number | undefined;
  const port = tapped(sim.usbPort(), (text) => {
    if (text.includes('Storage')) storageMs ??= sim.nowMs;
    return text;
  });
  const next = { ...config, loopHz: 40 };
  const report = await flashSim(sim, { config: next, port });
  sim.run(300);
  const lastMs = poweredMs.at(-1) ?? startMs;
  assert.ok(lastMs < storageMs!, `powered at ${lastMs} ms, writing at ${storageMs} ms`);
  assert.ok(lastMs - startMs < (config.board === 'esp32' ? 500 : 100), `stopped after ${lastMs - startMs} ms`);
  assert.equal(sim.stopLineHigh, false);
  assert.deepEqual(sim.engine.resets, []);
  assert.deepEqual(bootFile(sim), await bundleOf(next));
  return { sim, report };
}

onBothEngines('flash', (engine) => {
  it('programs a blank board, which then drives', async () => {
    const sim = await Simulation.create(SERIAL, { engine, bundle: null });
    const steps: string[] = [];
    const fractions: number[] = [];
    const report = await flashSim(sim, {
      onProgress: (progress) =>
        void ('fraction' in progress ? fractions.push(progress.fraction) : steps.push(progress.step)),
    });
    assert.deepEqual(bootFile(sim), await bundleOf(SERIAL));
    assert.deepEqual([report.started, report.state, report.fault, report.warnings], [true, 'disarmed', null, []]);
    assert.deepEqual(steps, ['connecting', 'stopped', 'starting']);
    assert.deepEqual([fractions[0], fractions.at(-1)], [0, 1]);
    startDriving(sim);
  });

  for (const [title, host] of Object.entries({
    'the native protocol': {},
    'required checksums': { requireChecksum: true },
    'the ROS protocol': { protocol: 'ros-arduino-bridge' },
    'its host on a UART': UART,
  })) {
    it(`stops and replaces firmware that is driving, with ${title}`, async () => {
      const { sim, report } = await reflashWhileDriving(configFor('pi-pico', 'serial', { ...PATIENT, host }), {
        engine,
      });
      assert.equal(report.state, 'uart' in host ? null : 'disarmed');
      assert.match(sim.host.request('estop\r'), /^ok$/i);
    });
  }

  it('replaces firmware that has no host link', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'flash-'));
    const program = join(folder, 'drive.ts');
    writeFileSync(program, PROGRAM);
    try {
      const config = configFor('pi-pico', 'serial', {
        program,
        host: { protocol: 'none' },
        start: { trigger: 'auto' },
      });
      const sim = await Simulation.create(config, { engine, probe: false, bundle: await bundleOf(config) });
      sim.runUntil(() => isPowered(sim), 5000);
      const report = await flashSim(sim);
      const poweredMs = watchPower(sim);
      sim.run(1500);
      assert.deepEqual([report.started, poweredMs, sim.engine.resets], [false, [], []]);
      assert.match(report.warnings.join(), /starts by itself/);

      assert.equal((await flashSim(sim, { start: true })).started, true);
      sim.runUntil(() => isPowered(sim), 5000);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });

  it('never seals a file that arrived damaged', async () => {
    const sim = await Simulation.create(SERIAL, { engine, bundle: null });
    const damage = (text: string) =>
      text.replace(/atob\("(.)(.*),768\)/, (_, a, rest) => `atob("${a === 'A' ? 'B' : 'A'}${rest},768)`);
    await assert.rejects(flashSim(sim, { port: tapped(sim.usbPort(), damage) }), { code: 'verify-failed' });
    assert.equal(bootFile(sim), undefined);
  });

  it('reports an error that the board throws while writing', async () => {
    const sim = await Simulation.create(SERIAL, { engine, bundle: null });
    const port = tapped(sim.usbPort(), (text) => text.replace('),768)', '),384)'));
    await assert.rejects(flashSim(sim, { port }), { code: 'board-error', message: /already written/ });
  });

  it('reports firmware that fails as it starts', async () => {
    const sim = await Simulation.create(SERIAL, { engine, bundle: null });
    const broken = Buffer.from('(function(){throw new Error("no such sensor")})()');
    for (const config of [SERIAL, configFor('pi-pico', 'serial', { host: UART })]) {
      const flashing = sim.drive(flash(sim.usbPort(), config, broken));
      await assert.rejects(flashing, { code: 'did-not-start', message: /no such sensor/ });
    }
  });

  it('survives a short watchdog that another program feeds by hand', async () => {
    const bundle = Buffer.from('setTimeout(function(){E.enableWatchdog(0.1,false);setInterval(E.kickWatchdog,20)},20)');
    const sim = await Simulation.create(SERIAL, { engine, bundle, probe: false });
    sim.run(300);
    assert.equal((await flashSim(sim)).state, 'disarmed');
    assert.deepEqual(sim.engine.resets, []);
  });

  it('leaves a board in safe mode at its console, and says so', async () => {
    const config = configFor('pi-pico', 'serial', { safety: { safeModePin: 'D15' } });
    const sim = await Simulation.create(config, { engine, probe: false });
    sim.pin('D15').set(false);
    const report = await flashSim(sim);
    assert.equal(report.started, false);
    assert.match(report.warnings.join(), /D15 is low/);
    sim.pin('D15').set(undefined);
    assert.equal((await flashSim(sim)).state, 'disarmed');
  });

  it('keeps other boot code unless told to erase it', async () => {
    const bootFiles = { '.bootrst': 'var a=1', '.boot1': 'var b=1', notes: 'mine' };
    const sim = await Simulation.create(SERIAL, { engine, bundle: OLD_CODE, bootFiles, probe: false });
    await assert.rejects(flashSim(sim), { code: 'other-boot-code', message: /\.bootrst/ });
    assert.deepEqual(bootFile(sim), Uint8Array.from(OLD_CODE));
    assert.equal((await flashSim(sim, { eraseBootFiles: true })).state, 'disarmed');
    assert.deepEqual(
      Object.keys(bootFiles).filter((name) => sim.engine.readFile(name)),
      ['notes'],
    );
  });

  it('keeps the old firmware when the new one cannot fit', async () => {
    const bootFiles = { log: new Uint8Array(252 * 1024) };
    const sim = await Simulation.create(SERIAL, { engine, bundle: OLD_CODE, bootFiles, probe: false });
    await assert.rejects(flashSim(sim), { code: 'storage-full' });
    assert.deepEqual(bootFile(sim), Uint8Array.from(OLD_CODE));
  });
});

onPico('flash, on the pico engine', () => {
  it('outlasts a compaction of Storage, and keeps other files', async () => {
    const { length } = await bundleOf(SERIAL);
    const log = new Uint8Array(256 * 1024 - Math.round(1.8 * length)).map((_, index) => index % 251);
    const sim = await Simulation.create(SERIAL, { engine: 'pico', bootFiles: { log } });
    sim.run(300);
    assert.equal((await flashSim(sim)).state, 'disarmed');
    assert.deepEqual([sim.engine.readFile('log'), sim.engine.resets], [log, []]);
  });

  it('stops and replaces firmware in packet mode', async () => {
    await reflashWhileDriving(configFor('pi-pico', 'packet', PATIENT), { engine: 'pico' });
  });
});

describe('flash, on each modelled board', () => {
  for (const [board, mode] of [
    ['esp32', 'packet'],
    ['esp32', 'rc'],
    ['espruino-pico', 'packet'],
    ['espruino-pico', 'analog'],
    ['pi-pico', 'rc'],
  ] as const) {
    it(`stops and replaces firmware that is driving: ${board}, ${mode}`, async () => {
      const { report } = await reflashWhileDriving(configFor(board, mode, PATIENT), {});
      assert.equal(report.state, 'disarmed');
    });
  }

  it('does not complete half a command that an earlier host left', async () => {
    const { sim } = await reflashWhileDriving(SERIAL, {}, 'duty 1 1');
    assert.ok(sim.host.lines.includes('err bad-argument'));
  });

  it("warns of an ESP32's input delay only on a build that has it", async () => {
    for (const esp32Input of ['2v29', 'later'] as const) {
      const sim = await Simulation.create(configFor('esp32', 'rc'), { bundle: null, esp32Input });
      assert.equal(/input over late/.test((await flashSim(sim)).warnings.join()), esp32Input === '2v29');
    }
  });

  it('refuses the wrong board before it writes', async () => {
    const sim = await Simulation.create(configFor('espruino-pico', 'rc'), { bundle: OLD_CODE });
    const refusal = { code: 'wrong-board', message: /for the Raspberry Pi Pico.* is the Espruino Pico/ };
    await assert.rejects(flashSim(sim, { config: SERIAL }), refusal);
    assert.deepEqual(bootFile(sim), Uint8Array.from(OLD_CODE));
  });

  it('refuses an old interpreter before it writes, and takes later ones', async () => {
    for (const version of ['2v28', '2v28.140', '1v99', '2v3', 'unknown', '2v29.1', '2v100', '3v00']) {
      const bootFiles = { '.boot1': `process.version="${version}"` };
      const sim = await Simulation.create(SERIAL, { bundle: OLD_CODE, bootFiles, probe: false });
      if (['2v29.1', '2v100', '3v00'].includes(version)) {
        assert.match((await flashSim(sim)).warnings.join(), /runs before the firmware at boot: \.boot1/);
      } else {
        await assert.rejects(flashSim(sim), { code: 'old-interpreter', message: new RegExp(`${version}, .* 2v29`) });
        assert.deepEqual(bootFile(sim), Uint8Array.from(OLD_CODE));
      }
    }
  });

  it("names the mistake when given the host's UART, or a RoboClaw's port", async () => {
    const sim = await Simulation.create(configFor('pi-pico', 'serial', { ...PATIENT, host: UART }));
    startDriving(sim);
    await assert.rejects(flashSim(sim, { port: sim.hostPort() }), { code: 'no-console', remedy: /USB socket/ });
    await assert.rejects(flashSim(sim, { port: sim.unitPort() }), { code: 'no-console', message: /Nothing answers/ });
    assert.equal(isPowered(sim), false);
  });

  it('fails when the board goes silent in the middle', async () => {
    const sim = await Simulation.create(SERIAL, { bundle: null });
    const flashing = flashSim(sim, {
      onProgress: (step) => 'fraction' in step && step.fraction > 0.5 && sim.cut('host'),
    });
    await assert.rejects(flashing, { code: 'no-answer', remedy: /never runs/ });
  });
});
