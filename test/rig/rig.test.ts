import assert from 'node:assert/strict';
import { DEFECTS } from '../../src/cli/rig-defects.js';
import { chooseModes } from '../../src/host/rig/modes.js';
import { checkRigConfig } from '../../src/host/rig/preflight.js';
import type { RigReport } from '../../src/host/rig/types.js';
import { readBackup } from '../../src/host/unit/backup.js';
import { buildFirmware } from '../../src/build/build.js';
import { configFor, rigConfig } from '../support/configs.js';
import { onPico } from '../support/engines.js';
import { example, simulatedRig } from './support.js';

const config = example('pi-pico');
const codes = ({ findings }: RigReport) => findings.map(({ code }) => code);
const statuses = ({ modes }: RigReport) => modes.map(({ status }) => status);
const check = ({ modes }: RigReport, mode: number, name: string) =>
  modes.find((each) => each.mode === mode)!.checks.find((each) => each.name === name)!;

function assertPassed(report: RigReport, modes: number) {
  assert.deepEqual(report.findings, []);
  assert.deepEqual(statuses(report), Array(modes).fill('pass'));
  assert.equal(report.outcome, 'passed');
}

describe('the rig, on the model engine', () => {
  for (const board of ['pi-pico', 'esp32', 'espruino-pico']) {
    it(`passes all 14 modes on the ${board}, and leaves the unit as it was`, async () => {
      const { sim, unit, run, settings, duties } = await simulatedRig(example(board));
      const [before, saved] = [settings(), unit.savedSettings];
      const driven = new Set<string>();
      sim.every(20, () => {
        const { input, mixed, slaveSelect, address } = unit.setup;
        const variant = { rc: mixed, analog: mixed, serial: slaveSelect, packet: address }[input];
        if (unit.motors[1].duty < -0.9) driven.add(`${input} ${variant}`);
      });
      const report = await run();
      assertPassed(report, 14);
      assert.equal(driven.size, 14, [...driven].join());
      const checks = report.modes.flatMap(({ checks }) => checks);
      assert.deepEqual(new Set(checks.map(({ status }) => status)), new Set(['pass']));
      const count = (name: string) => checks.filter((each) => each.name === name).length;
      const everywhere = ['direction', 'neutral', 'deadband', 'linearity', 'end points', 'cross-talk', 'response time'];
      for (const name of [...everywhere, 'stop on silence', 'stop line']) assert.equal(count(name), 14, name);
      assert.deepEqual(['watchdog', 'resting level', 'slave select', 'address isolation'].map(count), [4, 2, 1, 8]);
      const stops = report.modes.flatMap(({ traces }) => traces).filter(({ name }) => name !== 'step');
      assert.equal(stops.length, 14 + 14 + 4);
      for (const { name, samples } of stops) assert.ok(samples[0][1] > 0.3 && samples.at(-1)![1] < 0.01, name);
      assert.deepEqual([settings(), unit.savedSettings, duties()], [before, saved, [0, 0]]);
      assert.match(sim.host.request('status'), /"state":"disarmed","mode":"packet"/);
      assert.equal(readBackup(report.backup)[0].settings.config?.mode, 'packet');
    });
  }

  it("times an ESP32's hang without a heartbeat by the layer that acts in each mode", async () => {
    const report = await (await simulatedRig(rigConfig('esp32'))).run('basic');
    assertPassed(report, 4);
    const layers = [1, 3, 5, 7].map((mode) => check(report, mode, 'watchdog').expected?.split('by the ')[1]);
    assert.deepEqual(layers, ['signal loss', 'restart', 'restart', 'unit timeout']);
    assert.ok(check(report, 3, 'watchdog').value! > 1000);
  });

  for (const firmware of ['4.1.16', '4.3.6']) {
    it(`passes with firmware ${firmware}`, async () => {
      const { run, settings } = await simulatedRig(config, { units: [{ firmware }] });
      const before = settings();
      assertPassed(await run('basic'), 4);
      assert.deepEqual(settings(), before);
    });
  }

  it('keeps to `limit` and --power, and allows for `invert`', async () => {
    const limited = rigConfig('pi-pico', { mode: 'rc', motors: [{ limit: 0.5 }, { invert: true }] });
    const { sim, run, duties } = await simulatedRig(limited);
    const peaks = [0, 0];
    sim.every(5, () => duties().forEach((duty, motor) => (peaks[motor] = Math.max(peaks[motor], Math.abs(duty)))));
    assertPassed(await run('2,7', { power: 0.7 }), 2);
    assert.deepEqual(
      peaks.map((peak) => peak.toFixed(1)),
      ['0.5', '0.7'],
    );
  });

  it('runs RC open loop on a unit that is set to use its encoders there, and sets that again', async () => {
    const configure = (saved: any) => void (saved.motors[0].encoderMode = 0x80);
    const { unit, run } = await simulatedRig(config, { units: [{ configure }] });
    assertPassed(await run('1'), 1);
    assert.equal(unit.settings.motors[0].encoderMode, 0x80);
  });

  it('saves each mode with --restart, and saves the old settings at the end', async () => {
    const { unit, run } = await simulatedRig(config);
    const saved = unit.savedSettings;
    const savedWords = new Set<number>();
    assertPassed(await run('1,5,8', { restart: true, onMode: () => savedWords.add(unit.savedSettings.config) }), 3);
    assert.equal(savedWords.size, 3);
    assert.deepEqual(unit.savedSettings, saved);
  });

  it('skips the encoder of a motor that has none', async () => {
    const report = await (await simulatedRig(config, { units: [{ motors: [{ encoder: 'frozen' }] }] })).run('5');
    assertPassed(report, 1);
    assert.deepEqual([check(report, 5, 'M1 encoder').status, check(report, 5, 'M2 encoder').status], ['skip', 'pass']);
  });
});

onPico('the rig, on the pico engine', () => {
  it('passes the four basic modes', async function () {
    this.timeout(900_000);
    assertPassed(await (await simulatedRig(config, { engine: 'pico' })).run('basic'), 4);
  });
});

describe('the rig names a planted defect', () => {
  const cases: [keyof typeof DEFECTS, modes: string, code: string, cause: RegExp, failing: number[]][] = [
    ['swapped', '1-7', 'swapped', /S1 and S2 are swapped/, [1, 2, 3, 4, 5, 6, 7]],
    ['reversed-encoder', '1,7', 'encoder-reversed', /M2 encoder is reversed/, [1, 7]],
    ['filter-resistor', '1,3,4', 'filter-resistor', /resistor in the analog filter on S1 and S2/, [3, 4]],
    ['select-high', '5,6', 'select-stuck', /select line is stuck high/, [6]],
    ['select-low', '5,6', 'select-stuck', /select line is stuck low/, [6]],
    ['no-stop-wire', 'all', 'stop-wire', /stop wire to S3 is missing/, []],
    ['wrong-baud', '7', 'wrong-baud', /set to 230400 baud, and the config needs 115200/, []],
    ['wrong-mode', '7', 'wrong-mode', /left in mode 1 \(RC\), and the config starts in mode 7/, []],
  ];
  for (const [name, modes, code, cause, failing] of cases) {
    it(`${name}, and nothing else, and restores the unit`, async () => {
      const { run, settings, duties } = await simulatedRig(config, DEFECTS[name](config));
      const before = settings();
      const report = await run(modes);
      assert.deepEqual([report.outcome, codes(report), report.findings[0].modes], ['failed', [code], failing]);
      assert.match(report.findings[0].cause, cause);
      assert.deepEqual([settings(), duties()], [before, [0, 0]]);
    });
  }

  it('changes no mode and moves nothing without the stop wire', async () => {
    const { unit, run } = await simulatedRig(config, { defects: { missingStopWire: true } });
    const writes: number[] = [];
    unit.onCommand = ({ port, command, fields }) => void (port === 'usb' && fields.length && writes.push(command));
    const report = await run();
    assert.deepEqual([writes, unit.motors[0].positionCounts, new Set(statuses(report))], [[], 0, new Set(['skip'])]);
  });

  it("reports the mismatch when a firmware update has reset the unit's mode", async () => {
    const factory = { mode: 7, option: 4, stopInput: 'factory' } as const;
    const { unit, run } = await simulatedRig(rigConfig('pi-pico', { mode: 'analog' }), { units: [factory] });
    const report = await run();
    assert.deepEqual(codes(report), ['wrong-mode', 'stop-input']);
    assert.match(report.findings[0].cause, /left in mode 7 .* starts in mode 3/);
    assert.match(report.findings[0].remedy, /setup.*update of the RoboClaw's firmware/);
    assert.equal(unit.motors[0].positionCounts, 0);
  });

  it('a board that was flashed with another baud', async () => {
    const { bytes } = await buildFirmware(rigConfig('pi-pico', { outputs: { serial: { baud: 9600 } } }));
    assert.deepEqual(codes(await (await simulatedRig(config, { bundle: bytes })).run()), ['wrong-firmware']);
  });

  it('a cut signal wire', async () => {
    const { sim, run } = await simulatedRig(config);
    sim.cut('S2');
    const { findings } = await run('1,5,7');
    assert.match(findings[0].cause, /Commands for M2 do not reach/);
    assert.deepEqual(
      findings.flatMap(({ modes }) => modes),
      [1, 7],
    );
  });

  it('a cut stop wire', async () => {
    const { sim, run } = await simulatedRig(config);
    sim.cut('stop-line');
    assert.deepEqual(codes(await run('5')), ['stop-stuck']);
  });

  it('an e-stop that arrives late, which ends the run without blaming the wire', async () => {
    const { sim, ports, run } = await simulatedRig(config);
    ports.openBoard = async () => {
      const port = sim.hostPort();
      const write = (bytes: Uint8Array) => {
        if (Buffer.from(bytes).includes('estop')) port.clock.after(60, () => port.write(bytes));
        else port.write(bytes);
      };
      return { ...port, write };
    };
    const report = await run('5,7');
    assert.deepEqual([codes(report), statuses(report), report.restored], [['slow-stop'], ['fail', 'skip'], true]);
    assert.match(report.findings[0].remedy, /if it was busy/);
  });

  it("a ramp in the unit's settings, which delays both response and stop", async () => {
    const configure = (saved: any) => Object.assign(saved.motors[0], { defaultAccel: 25_000, defaultDecel: 25_000 });
    assert.deepEqual(codes(await (await simulatedRig(config, { units: [{ configure }] })).run('5')), [
      'slow',
      'slow-stop',
    ]);
  });

  it('an RC span that falls short of the end points', async () => {
    const short = rigConfig('pi-pico', { outputs: { rc: { spanUs: 200 } } });
    const report = await (await simulatedRig(short)).run('1');
    assert.deepEqual(codes(report), ['off-scale']);
    assert.equal(check(report, 1, 'end points').value?.toFixed(2), '0.20');
  });

  it('encoders that are crossed', async () => {
    const configure = (saved: any) => void (saved.config |= 0x2000);
    assert.deepEqual(codes(await (await simulatedRig(config, { units: [{ configure }] })).run('5')), [
      'encoders-crossed',
    ]);
  });

  it('an encoder that the config needs and that does not count', async () => {
    const geared = rigConfig('pi-pico', { motors: [{ maxSpeedCps: 12_000 }] });
    const { run } = await simulatedRig(geared, { units: [{ motors: [{ encoder: 'frozen' }] }] });
    assert.deepEqual(codes(await run('5')), ['encoder-dead']);
  });
});

describe('a rig run that is cut short', () => {
  it('stops the motors at once on Ctrl-C, and restores the unit', async () => {
    const { sim, run, settings, duties, whenDriven } = await simulatedRig(config);
    const before = settings();
    const interrupt = new AbortController();
    let dutiesSoonAfter: number[] = [];
    whenDriven(0.7, () => {
      interrupt.abort();
      sim.clock.schedule(60_000, () => (dutiesSoonAfter = duties()));
    });
    const report = await run('3,5', { signal: interrupt.signal });
    assert.deepEqual([report.outcome, report.restored, statuses(report)], ['interrupted', true, ['skip', 'skip']]);
    assert.ok(report.modes[0].sweep.length > 0);
    assert.match(sim.host.request('status'), /"state":"disarmed","mode":"packet"/);
    sim.run(60);
    assert.deepEqual([dutiesSoonAfter, settings()], [[0, 0], before]);
  });

  it('ends when the button is pressed, and leaves that fault latched', async () => {
    const { sim, run, settings, whenDriven } = await simulatedRig(config);
    const before = settings();
    whenDriven(0.7, () => {
      sim.setButton(true);
      sim.clock.schedule(30_000, () => sim.setButton(false));
    });
    const report = await run('5,6');
    assert.deepEqual([codes(report), statuses(report), settings()], [['button'], ['skip', 'skip'], before]);
    assert.match(sim.host.request('status'), /"fault":"button"/);
  });

  it('restores the unit when the board is unplugged', async () => {
    const { sim, run, settings, duties, whenDriven } = await simulatedRig(config);
    const before = settings();
    whenDriven(0.7, () => sim.cut('host'));
    const report = await run('5');
    assert.deepEqual([report.outcome, report.restored, settings(), duties()], ['failed', true, before, [0, 0]]);
  });

  it('stops the board when the unit has gone, and says how to restore it', async () => {
    const { sim, unit, run, whenDriven } = await simulatedRig(config);
    whenDriven(0.7, () => unit.powerCycle(Infinity));
    const report = await run('5');
    assert.deepEqual([report.restored, codes(report), sim.stopLineHigh], [false, ['no-reply', 'not-restored'], false]);
    assert.ok(report.findings[1].remedy.includes(`--restore ${report.backup}`));
  });

  it('changes nothing if the backup cannot be written', async () => {
    const { unit, run } = await simulatedRig(config);
    await assert.rejects(run('5', { backup: `${import.meta.filename}/backup.json` }), { code: 'backup-failed' });
    assert.equal(unit.setup.input, 'packet');
  });
});

describe('what the rig accepts', () => {
  const numbers = (list?: string, from = config) => chooseModes(from, list).map(({ number }) => number);

  it('takes numbers, ranges and names, and walks them in order', () => {
    assert.deepEqual(numbers('13-14, analog,3,1'), [1, 3, 4, 13, 14]);
    assert.deepEqual(numbers('basic'), [1, 3, 5, 7]);
    for (const list of ['', '0', '15', '9-7', '1,,2', 'pwm', '1-99']) {
      assert.throws(() => numbers(list), { code: 'bad-argument' }, list);
    }
  });

  it('walks the modes that a smaller rig has pins for, and refuses the others by name', async () => {
    const small = configFor('pi-pico', 'serial', { rig: true });
    assert.deepEqual(numbers(undefined, small), [5]);
    assert.throws(() => numbers('6', small), /outputs\.serial\.select/);
    assertPassed(await (await simulatedRig(small)).run(), 1);
  });

  it('refuses a config that it could not run safely', () => {
    const refusals: [object, RegExp][] = [
      [{ rig: false }, /not for a rig/],
      [{ safety: { stopLine: undefined, allowNoStopLine: true } }, /needs the stop line/],
      [{ outputs: { packet: { addresses: [128, 129] } } }, /one unit at a time/],
      [{ motors: [{ softLimits: { minCounts: 0, maxCounts: 900 } }] }, /softLimits/],
    ];
    for (const [overrides, cause] of refusals) {
      const refused = configFor('pi-pico', 'packet', { rig: true, ...overrides });
      assert.throws(() => checkRigConfig(refused), cause);
    }
  });
});
