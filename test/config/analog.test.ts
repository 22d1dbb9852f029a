import assert from 'node:assert/strict';
import { BOARDS } from '../../board/index.js';
import {
  analogDuty,
  analogRange,
  analogSettleMs,
  networkResponse,
  peakPinMa,
  rippleVolts,
} from '../../src/config/analog.js';
import { resolveConfig } from '../../src/config/load.js';
import { configFor, fileFor } from '../support/configs.js';
import { BOARD_NAMES, onlyProblem } from './support.js';

function near(actual: number, expected: number, tolerance: number): void {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

/** Transient results from ngspice 39 for each board's default network. */
const SPICE = {
  'pi-pico': { floatV: 1.015432, pulledV: 0.998842, lowV: 0.026195, rippleV: 0.010067, settleMs: 13.17, pinMa: 5.745 },
  'espruino-pico': {
    floatV: 0.997747,
    pulledV: 0.997747,
    lowV: 0.023627,
    rippleV: 0.010091,
    settleMs: 13.17,
    pinMa: 5.558,
  },
  esp32: { floatV: 0.987899, pulledV: 1.004692, lowV: 0.029116, rippleV: 0.01016, settleMs: 13.32, pinMa: 9.893 },
};

describe('analog network', () => {
  for (const name of BOARD_NAMES) {
    const output = () => configFor(name, 'analog').outputs.analog!;

    it(`agrees with a circuit simulation on ${name}`, () => {
      const { network } = output();
      const spice = SPICE[name];
      near(networkResponse(network).volts, spice.floatV, 1e-4);
      near(
        networkResponse(network, BOARDS[name].restPull(name === 'esp32' ? 'D25' : output().s1)).volts,
        spice.pulledV,
        1e-4,
      );
      near(analogRange(network).lowVolts, spice.lowV, 1e-4);
      near(rippleVolts(output(), 1), spice.rippleV, 1e-4);
      near(analogSettleMs(output()), spice.settleMs + 0.2, 0.2);
      near(peakPinMa(network), spice.pinMa, 0.01);
    });

    it(`gives 1 V at stop and never peaks over 2 V on ${name}`, () => {
      const { stop, perVolt, max } = analogDuty(output(), BOARDS[name]);
      const { lowVolts, swingVolts } = analogRange(output().network);
      near(lowVolts + stop * swingVolts, 1, 0.002);
      near(lowVolts + (stop + perVolt / 2) * swingVolts, 1.5, 0.002);
      near(lowVolts + max * swingVolts + rippleVolts(output(), 2) / 2, 1.995, 0.005);
    });
  }

  it("picks the DAC's nearest step for stop, and none over 2 V", () => {
    const output = configFor('esp32', 'analog', { outputs: { analog: { s1: 'D25', s2: 'D26' } } }).outputs.analog!;
    const { stop, max } = analogDuty(output, BOARDS.esp32);
    const volts = (value: number) =>
      networkResponse(output.network, { volts: (Math.floor(value * 256) / 256) * 3.3, ohms: 0 }).volts;
    assert.equal(output.source, 'dac');
    near(volts(stop), 1, 3.3 / 512);
    near(volts(max), 1.99, 0.01);
  });

  it('trims stop without raising the ceiling', () => {
    const duty = (trimMv: number) =>
      analogDuty(
        configFor('pi-pico', 'analog', { outputs: { analog: { trimMv } } }).outputs.analog!,
        BOARDS['pi-pico'],
      );
    near((duty(30).stop - duty(0).stop) / duty(0).perVolt, 0.03, 1e-9);
    near(duty(30).max, duty(0).max, 1e-9);
    assert.ok(duty(-30).max < duty(0).max);
  });

  const withNetwork = (network: object) => fileFor('pi-pico', 'analog', { outputs: { analog: { network } } });
  const refused: [object, RegExp][] = [
    [{ bottomOhms: 1000 }, /rests at 0.892 V.*2.30 times/],
    [{ biasVolts: 5 }, /rests at 1.538 V/],
    [{ topOhms: 23_000, bottomOhms: 10_000 }, /In reset.*0.878 V/],
    [{ capacitorUf: 0.1 }, /Ripple/],
    [{ capacitorUf: 10 }, /from full power to stop/],
    [{ topOhms: 230, bottomOhms: 100, seriesOhms: 1 }, /mA from a pin/],
    [{ seriesOhms: 2200, capacitorUf: 1 }, /only 26 % of full reverse/],
  ];
  for (const [network, expected] of refused) {
    it(`refuses ${JSON.stringify(network)}`, () => {
      assert.match(onlyProblem(withNetwork(network), 'outputs.analog.network'), expected);
    });
  }

  it('warns of a network that loses part of reverse', () => {
    assert.match(resolveConfig(withNetwork({ seriesOhms: 220, capacitorUf: 2.2 })).warnings.join(), /only 79 %/);
  });
});
