import assert from 'node:assert/strict';
import type { BoardName } from '../../board/types.js';
import { resolveConfig } from '../../src/config/load.js';
import { stopTimes } from '../../src/config/stop-times.js';
import type { StopFault } from '../../src/config/stop-times.js';
import type { Mode } from '../../src/config/types.js';
import { configFor, fileFor } from '../support/configs.js';

describe('stated stop times', () => {
  const noLine = { safety: { stopLine: undefined, allowNoStopLine: true } };
  const heartbeat = { safety: { heartbeat: { pin: 'D4' } } };
  const mcu = { outputs: { rc: { profile: 'mcu' } } };
  const cases: [BoardName, Mode, object, StopFault, string, RegExp?][] = [
    ['pi-pico', 'serial', {}, 'hang', 'watchdog'],
    ['pi-pico', 'serial', {}, 'cut-wire', 'none', /cut signal wire, nothing stops/],
    ['pi-pico', 'rc', mcu, 'cut-wire', 'none', /nothing stops.*"failsafe"/],
    ['pi-pico', 'rc', noLine, 'hang', 'signal loss', /a hang.*192 ms.*limit of 100 ms/],
    ['pi-pico', 'analog', noLine, 'reset', 'analog network', /loses power.*full reverse/],
    ['pi-pico', 'packet', noLine, 'button', 'zero command'],
    ['pi-pico', 'rc', { safety: { button: undefined } }, 'button', 'not fitted'],
    ['esp32', 'rc', {}, 'hang', 'signal loss'],
    ['esp32', 'rc', mcu, 'hang', 'restart', /a hang.*3000 ms.*heartbeat/],
    ['esp32', 'rc', { ...mcu, ...noLine }, 'reload', 'none', /a reload, nothing stops/],
    ['esp32', 'analog', {}, 'reset', 'restart', /a reset.*2000 ms/],
    ['esp32', 'analog', heartbeat, 'hang', 'heartbeat'],
    ['esp32', 'packet', {}, 'lost-timer', 'unit timeout'],
  ];
  for (const [board, mode, overrides, fault, layer, warning] of cases) {
    it(`names "${layer}" for ${fault} on ${board} in ${mode} mode with ${JSON.stringify(overrides)}`, () => {
      const { config, warnings } = resolveConfig(fileFor(board, mode, overrides));
      const time = stopTimes(config, mode)[fault];
      assert.equal(time.layer, layer);
      assert.equal(time.ms === null, layer === 'none' || layer === 'not fitted');
      if (warning) assert.match(warnings.join('\n'), warning);
    });
  }

  it('has nothing to warn of where every layer is in place', () => {
    for (const board of ['pi-pico', 'espruino-pico'] as const) {
      for (const mode of ['rc', 'analog', 'packet'] as const)
        assert.deepEqual(resolveConfig(fileFor(board, mode)).warnings, []);
    }
    assert.deepEqual(resolveConfig(fileFor('esp32', 'analog', heartbeat)).warnings, []);
  });

  it('warns when a slow bus makes the zero command late', () => {
    const { warnings } = resolveConfig(
      fileFor('pi-pico', 'packet', { loopHz: 5, outputs: { packet: { baud: 2400 } } }),
    );
    assert.match(warnings.join('\n'), /button, the stop line acts in time, but zero takes up to \d+ ms/);
  });

  it("counts the slowest motor's ramp into a stop after silence", () => {
    const silence = (dutyRampPerS: number) =>
      stopTimes(configFor('pi-pico', 'rc', { motors: [{}, { dutyRampPerS }] }), 'rc').silence;
    assert.equal(silence(2).rampStartMs, 270);
    assert.equal(silence(0.5).ms! - silence(2).ms!, 1500);
  });
});
