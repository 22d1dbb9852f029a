import assert from 'node:assert/strict';
import { unitMode } from '../../src/config/unit-mode.js';
import { routeTo, setMode } from '../../src/host/unit/apply.js';
import { connectUnit } from '../../src/host/unit/connect.js';
import { configWordOf } from '../../src/host/unit/desired.js';
import type { AnyCommand } from '../../src/protocol/command.js';
import * as commands from '../../src/protocol/commands/index.js';
import * as api from '../../src/protocol/index.js';
import { sampleArgs } from '../protocol/samples.js';
import { configFor } from '../support/configs.js';
import { Bench } from './bench.js';

async function onBench(options: ConstructorParameters<typeof Bench>[0], via: 'usb' | 'serial' = 'serial') {
  const bench = new Bench(options);
  const unit = await bench.drive(connectUnit(via === 'usb' ? bench.usbPort() : bench.adapter()));
  const send = ((command: any, args: any) => bench.drive(unit.send(command, args))) as api.Unit['send'];
  return { bench, unit, send, simulated: bench.units[0] };
}

describe('every command, against the simulated unit', () => {
  const generations = [
    { firmware: '4.1.16' },
    { firmware: '4.1.20' },
    { firmware: '4.1.34' },
    { firmware: '4.2.8', layouts: 'old' },
    { firmware: '4.2.8', layouts: 'new' },
    { firmware: '4.2.8', layouts: [57, 74, 148] },
    { firmware: '4.3.6' },
    { firmware: '4.3.6', mcpCommands: true },
  ] as const;
  const ran = new Set<string>();

  for (const options of generations) {
    it(`runs, or is named unsupported, on ${JSON.stringify(options)}`, async () => {
      const { bench, send, simulated } = await onBench(options, 'usb');
      const obeyed: number[] = [];
      simulated.onCommand = ({ command }) => obeyed.push(command);
      const failures: string[] = [];
      for (const [name, command] of Object.entries(commands) as [string, AnyCommand][]) {
        // The last layout has the fields that all share.
        const args = sampleArgs(command, command.layouts.at(-1)!.fields);
        const outcome = await send(command, args as never).then(
          () => 'ok',
          (error) => error.code,
        );
        if (outcome === 'ok' && obeyed.at(-1) === command.code) ran.add(name);
        else if (outcome !== 'unsupported') failures.push(`${name}: ${outcome}`);
        if (name === 'saveSettings') bench.run(3000);
      }
      // 4.2.8 is reported to ignore command 100, which no probe can foresee.
      assert.deepEqual(failures, 'layouts' in options && options.layouts === 'new' ? ['readBatteries: no-reply'] : []);
    });
  }

  it('has run on some generation', () =>
    assert.deepEqual(
      Object.keys(commands).filter((name) => !ran.has(name)),
      [],
    ));
});

describe('modes and values', () => {
  it('round-trips gains such as 0.25, written D, P, I and read P, I, D', async () => {
    const { send, simulated } = await onBench({});
    const velocity = { p: 1.5, i: 0.25, d: 0.125, maxSpeedCps: 12000 };
    const position = { p: 2000, i: 0.25, d: 4000.5, maxI: 7, deadzoneCounts: 10, minCounts: -5, maxCounts: 9 };
    await send(api.setM2VelocityPid, velocity);
    await send(api.setM1PositionPid, position);
    assert.deepEqual(simulated.settings.motors[1].velocity, { p: 98304, i: 16384, d: 8192, qpps: 12000 });
    assert.deepEqual(await send(api.readM2VelocityPid), velocity);
    assert.deepEqual(await send(api.readM1PositionPid), position);
  });

  it('gives amps, volts and degrees', async () => {
    const { bench, send, simulated } = await onBench({});
    simulated.temperatureC = 41.5;
    await send(api.driveDuties, { m1Duty: 0.5, m2Duty: -0.25 });
    bench.run(2000);
    assert.deepEqual(await send(api.readTemperature), { celsius: 41.5 });
    assert.ok(Math.abs((await send(api.readMainBattery)).volts - simulated.battery.terminalVolts) <= 0.1);
    const { m1Amps } = await send(api.readCurrents);
    assert.ok(m1Amps > 0.05 && Math.abs(m1Amps - simulated.motors[0].currentA) <= 0.011);
    const { speedCps } = await send(api.readM2Speed);
    assert.ok(speedCps < -1000 && Math.abs(speedCps - simulated.motors[1].speedCps) < 300);
  });

  it('round-trips all 14 modes with all 8 options', async () => {
    const { send, simulated } = await onBench({}, 'usb');
    for (let mode = 1; mode <= 14; mode++) {
      for (let option = 1; option <= 8; option++) {
        const config = configWordOf({ mode, option, multiUnit: option % 2 === 0 });
        await send(api.setConfig, { config });
        assert.deepEqual(
          [simulated.setup.mode, simulated.setup.option, simulated.setup.multiUnit],
          [mode, option, option % 2 === 0],
        );
        const read = (await send(api.readConfig)).config;
        assert.deepEqual({ ...read, ...config }, read);
      }
    }
  });

  it('changes mode without saving, and follows the unit to its new baud and address', async () => {
    const { bench, unit, send, simulated } = await onBench({ configure: (settings) => (settings.config |= 0x2000) });
    const route = await bench.drive(routeTo(unit));
    await bench.drive(setMode(route, { mode: 'packet', baud: 9600, address: 133 }));
    assert.deepEqual([simulated.setup.address, simulated.setup.baud, simulated.setup.swapEncoders], [133, 9600, true]);
    assert.equal(simulated.savedSettings.config, 0x20a3);
    assert.ok((await send(api.readMainBattery)).volts > 6);

    const rc = configWordOf(unitMode(configFor('pi-pico', 'rc'), 'rc', 0));
    await assert.rejects(bench.drive(setMode(route, rc)), { code: 'needs-usb', remedy: /USB port.*buttons/ });
    assert.equal(simulated.setup.input, 'packet');
  });
});
