import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BoardName } from '../../board/types.js';
import { loadConfig } from '../../src/config/load.js';
import {
  calibrate,
  chooseMotors,
  type CalibrateOptions,
  type MotorCalibration,
} from '../../src/host/calibrate/calibrate.js';
import { withValues, writeValues } from '../../src/host/calibrate/offer.js';
import { analyseStep } from '../../src/host/calibrate/step-response.js';
import { tune } from '../../src/host/calibrate/tune.js';
import { Simulation, type SimulationOptions } from '../../src/sim/simulation.js';
import type { MotorOptions } from '../../src/sim/unit/motor.js';
import { configFor, fileFor } from '../support/configs.js';
import { scratch } from './support.js';

async function bench(
  board: BoardName,
  motor: Partial<MotorOptions> = {},
  overrides = {},
  options: SimulationOptions = {},
) {
  const config = configFor(board, 'packet', overrides);
  const sim = await Simulation.create(config, { units: [{ motors: [motor] }], ...options });
  const [unit] = sim.units;
  const gains = () => sim.units.map(({ settings }) => settings.motors.map(({ velocity }) => velocity));
  const before = gains();
  const run = (more: CalibrateOptions = {}) =>
    sim.drive(calibrate(config, async () => sim.hostPort(), { motors: [1], ...more }));
  const assertTidy = () => assert.deepEqual([gains(), sim.stopLineHigh, unit.motors[0].duty], [before, false, 0]);
  return { sim, unit, run, assertTidy };
}

function assertNear(actual: number, wanted: number, share: number) {
  assert.ok(Math.abs(actual - wanted) <= share * Math.abs(wanted), `${actual} is not near ${wanted}`);
}

describe('calibrate, on the model engine', () => {
  const motors: [BoardName, Partial<MotorOptions>][] = [
    ['pi-pico', { freeSpeedCps: 12_000 }],
    ['esp32', { freeSpeedCps: 9000 }],
    ['espruino-pico', { freeSpeedCps: 20_000 }],
    ['pi-pico', { freeSpeedCps: 90_000, timeConstantMs: 400 }],
    ['pi-pico', { freeSpeedCps: 1500, timeConstantMs: 15 }],
  ];
  for (const [board, motor] of motors) {
    it(`finds the speed of ${JSON.stringify(motor)} on the ${board}, and gains that hold it under load`, async () => {
      const { unit, run, assertTidy } = await bench(board, motor);
      const [{ maxSpeedCps, velocityPid }] = await run();
      assertNear(maxSpeedCps, motor.freeSpeedCps!, 0.015);
      assert.equal(unit.motors[1].positionCounts, 0);
      assertTidy();

      // The proof is a robot with the values that were offered, judged by the true speed of its motor.
      const { p, i, d } = velocityPid;
      const velocity = { p: Math.round(p * 65536), i: Math.round(i * 65536), d, qpps: maxSpeedCps };
      const configure = (saved: any) => void (saved.motors[0].velocity = velocity);
      const units = [{ motors: [{ ...motor, loadA: 1.5 }], configure }];
      const { sim, unit: tuned } = await bench('pi-pico', {}, {}, { units });
      const targetCps = Math.round(Math.min(0.6 * maxSpeedCps, 20_000));
      assert.equal(sim.host.request('arm'), 'ok');
      sim.every(100, () => sim.host.write(`speed ${targetCps} 0\n`));
      sim.run(1000 + targetCps / 10);
      const startCounts = tuned.motors[0].positionCounts;
      sim.run(1000);
      assertNear(tuned.motors[0].positionCounts - startCounts, targetCps, 0.01);
    });
  }

  it('keeps to `limit` at a fixed duty, and reaches an inverted motor on a second unit', async () => {
    const overrides = {
      outputs: { packet: { addresses: [128, 131] } },
      motors: [{}, {}, {}, { invert: true, limit: 0.5 }],
    };
    const { sim, run, assertTidy } = await bench('pi-pico', {}, overrides);
    const all = sim.units.flatMap((unit) => unit.motors);
    let peakCps = 0;
    sim.every(10, () => (peakCps = Math.max(peakCps, Math.abs(all[3].speedCps))));
    const [result] = await run({ motors: [4] });
    assertNear(result.maxSpeedCps, 12_000, 0.02);
    assertNear(peakCps, 6000, 0.05);
    assert.deepEqual([result.extrapolated, ...all.slice(0, 3).map((motor) => motor.positionCounts)], [true, 0, 0, 0]);
    assertTidy();
  });

  for (const [encoder, code] of [
    ['reversed', 'encoder-reversed'],
    ['frozen', 'encoder-dead'],
  ] as const) {
    it(`names a ${encoder} encoder before it closes the loop`, async () => {
      const { sim, unit, run, assertTidy } = await bench('pi-pico', { encoder });
      let peakDuty = 0;
      sim.every(2, () => (peakDuty = Math.max(peakDuty, Math.abs(unit.motors[0].duty))));
      await assert.rejects(run(), { code });
      assertNear(peakDuty, 0.25, 0.01);
      assertTidy();
    });

    for (const board of ['pi-pico', 'esp32'] as const) {
      it(`aborts on the runaway of an encoder that becomes ${encoder} during a trial, on the ${board}`, async () => {
        const { sim, unit, run, assertTidy } = await bench(board);
        let [brokeMs, stoppedMs] = [0, 0];
        unit.onCommand = ({ command }) => {
          if (command !== 35 || brokeMs || !unit.settings.motors[0].velocity.i) return;
          unit.motors[0].encoder = encoder;
          brokeMs = sim.nowMs;
        };
        sim.stopLine.edges.listen((high) => void (!high && brokeMs && (stoppedMs ||= sim.nowMs)));
        await assert.rejects(run(), { code: 'runaway' });
        assert.ok(stoppedMs > brokeMs && stoppedMs - brokeMs < 500, `${stoppedMs - brokeMs} ms`);
        assertTidy();
      });
    }
  }

  it('stops and puts the gains back on Ctrl-C', async () => {
    const { sim, unit, run, assertTidy } = await bench('pi-pico');
    const interrupt = new AbortController();
    unit.onCommand = ({ command }) => void (command === 35 && interrupt.abort());
    await assert.rejects(run({ signal: interrupt.signal }), { code: 'interrupted' });
    assertTidy();
    assert.match(sim.host.request('status'), /"state":"disarmed"/);
  });

  it('names the button, and leaves its fault latched', async () => {
    const { sim, unit, run, assertTidy } = await bench('pi-pico');
    unit.onCommand = ({ command }) => void (command === 35 && sim.clock.schedule(0, () => sim.setButton(true)));
    await assert.rejects(run(), { code: 'button' });
    assertTidy();
  });

  it('says that trial gains are left when the link is cut', async () => {
    const { sim, unit, run } = await bench('pi-pico');
    unit.onCommand = ({ command }) => void (command === 35 && sim.clock.schedule(50_000, () => sim.cut('signal')));
    await assert.rejects(run(), { code: 'link-lost', remedy: /still has trial gains/ });
    assert.equal(unit.motors[0].duty, 0);
  });

  it('refuses motors that it cannot turn freely or read', () => {
    const softLimits = { minCounts: 0, maxCounts: 900 };
    const actuator = configFor('pi-pico', 'packet', { motors: [{}, { softLimits }] });
    assert.deepEqual(chooseMotors(actuator, [1]), [1]);
    assert.throws(() => chooseMotors(actuator), /Motor 2 has "softLimits"/);
    assert.throws(() => chooseMotors(actuator, [3]), /no motor 3/);
    assert.throws(() => chooseMotors(configFor('pi-pico', 'rc')), /packet mode/);
  });
});

describe('tuning', () => {
  const smooth = { overshoot: 0, settleMs: 100, speedRipple: 0, dutyRipple: 0 };

  it('measures the overshoot, settling and error of a step', () => {
    const speeds = [3000, 3000, 4500, 5600, 5300, ...Array(15).fill(5000)];
    const samples = speeds.map((speedCps, index) => ({ timeMs: 100 * index, speedCps, counts: 0, otherCounts: 0 }));
    const { overshoot, settleMs, error } = analyseStep(3000, 5100, samples);
    assert.deepEqual([overshoot.toFixed(1), settleMs, error.toFixed(2)], ['0.3', 400, '0.02']);
  });

  it('backs off from the P that vibrates and from the I that overshoots', async () => {
    const best = await tune(async ({ p, i, d }) => ({
      ...{ p, i, d, ...smooth, settleMs: 10 / i, error: i ? 0 : 0.5 },
      ...{ speedRipple: p > 3 ? 0.1 : 0, overshoot: i > 0.3 ? 0.4 : 0 },
    }));
    assert.deepEqual([best?.p, best?.i, best?.d], [2.3, 0.22, 0]);
  });

  it('offers nothing if every trial is rough, or none reaches the speed', async () => {
    assert.equal(await tune(async (gains) => ({ ...gains, ...smooth, error: 0, dutyRipple: 1 })), undefined);
    assert.equal(await tune(async (gains) => ({ ...gains, ...smooth, error: 0.1 })), undefined);
  });
});

describe('writing the values into a config', () => {
  const velocityPid = { p: 3.4, i: 0.33, d: 0 };
  const second = [{ motor: 2, maxSpeedCps: 11_990, velocityPid }] as MotorCalibration[];

  it('keeps comments, other keys and line ends', () => {
    const text = withValues(
      '{\r\n\t// mine\r\n\t"motors": [{ "invert": true }, { "limit": 0.5, "maxSpeedCps": 1 }]\r\n}',
      second,
    );
    assert.match(text, /^\{\r\n\t\/\/ mine\r\n/);
    assert.doesNotMatch(text, /[^\r]\n/);
    const { motors } = JSON.parse(text.replace('// mine', ''));
    assert.deepEqual(motors, [{ invert: true }, { limit: 0.5, maxSpeedCps: 11_990, velocityPid }]);
  });

  it('adds the list, and leaves the file alone if the result would be refused', () => {
    const folder = scratch();
    const path = join(folder, 'robot.json');
    writeFileSync(path, JSON.stringify(fileFor('pi-pico', 'packet')));
    writeValues(path, second, loadConfig);
    assert.deepEqual(
      loadConfig(path).config.motors.map((motor) => motor.velocityPid),
      [undefined, velocityPid],
    );
    const good = readFileSync(path, 'utf8');
    assert.throws(() => writeValues(path, [{ ...second[0], maxSpeedCps: -1 }], loadConfig), {
      code: 'config-not-written',
    });
    assert.deepEqual([readFileSync(path, 'utf8'), readdirSync(folder)], [good, ['robot.json']]);
  });
});
