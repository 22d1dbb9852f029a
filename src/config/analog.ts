import type { BoardRuntime, PinSource } from '../../board/types.js';
import type { AnalogNetwork, AnalogOutput } from './types.js';

export const PIN_VOLTS = 3.3;
export const STOP_VOLTS = 1;
/** The unit's default: 2.5 % of the way to full power, on each side of stop. */
export const DEADBAND_VOLTS = 0.025;
const FULL_VOLTS = 2;

function parallel(a: PinSource, b: PinSource): PinSource {
  const ohms = a.ohms + b.ohms;
  return { volts: (a.volts * b.ohms + b.volts * a.ohms) / ohms, ohms: (a.ohms * b.ohms) / ohms };
}

function divider(network: AnalogNetwork): PinSource {
  return parallel({ volts: network.biasVolts, ohms: network.topOhms }, { volts: 0, ohms: network.bottomOhms });
}

/** Where the unit's input settles, and how fast, when the pin is this source. Without one, the pin floats. */
export function networkResponse(network: AnalogNetwork, source?: PinSource): { volts: number; tauMs: number } {
  const middle = source
    ? parallel(divider(network), { volts: source.volts, ohms: source.ohms + network.seriesOhms })
    : divider(network);
  return { volts: middle.volts, tauMs: ((middle.ohms + network.filterOhms) * network.capacitorUf) / 1000 };
}

/** The unit's input with the pin held low, and how much higher it is with the pin held high. */
export function analogRange(network: AnalogNetwork): { lowVolts: number; swingVolts: number } {
  const lowVolts = networkResponse(network, { volts: 0, ohms: 0 }).volts;
  return { lowVolts, swingVolts: networkResponse(network, { volts: PIN_VOLTS, ohms: 0 }).volts - lowVolts };
}

/** Peak-to-peak ripple around a mean level. */
export function rippleVolts(output: AnalogOutput, meanVolts: number): number {
  if (output.source === 'dac') return 0;
  const { lowVolts, swingVolts } = analogRange(output.network);
  const duty = Math.min(1, Math.max(0, (meanVolts - lowVolts) / swingVolts));
  const periods = 1000 / output.pwmHz / networkResponse(output.network, { volts: 0, ohms: 0 }).tauMs;
  const charged = (share: number): number => 1 - Math.exp(-share * periods);
  return (swingVolts * charged(duty) * charged(1 - duty)) / charged(1);
}

/** The most that the pin ever carries: high, into a capacitor that full reverse has emptied. */
export function peakPinMa(network: AnalogNetwork): number {
  const load = parallel(divider(network), { volts: analogRange(network).lowVolts, ohms: network.filterOhms });
  return (1000 * (PIN_VOLTS - load.volts)) / (load.ohms + network.seriesOhms);
}

/**
 * The value for `analogWrite` is `stop + perVolt × (volts − 1)`, held to `min`..`max`.
 * At `max` the ripple's peaks stay at or below 2 V.
 */
export function analogDuty(
  output: AnalogOutput,
  board: Pick<BoardRuntime, 'name'>,
): { stop: number; perVolt: number; min: number; max: number } {
  const { lowVolts, swingVolts } = analogRange(output.network);
  const dutyFor = (volts: number): number => (volts + output.trimMv / 1000 - lowVolts) / swingVolts;
  // The ESP32 truncates to its 256 or 1024 steps; half a step more turns that into rounding.
  const halfStep = board.name === 'esp32' ? 0.5 / (output.source === 'dac' ? 256 : 1024) : 0;
  const topVolts = FULL_VOLTS - rippleVolts(output, FULL_VOLTS) / 2 - Math.max(0, output.trimMv / 1000);
  return {
    stop: dutyFor(STOP_VOLTS) + halfStep,
    perVolt: 1 / swingVolts,
    min: 0,
    // The DAC's steps round upwards, and on it a value of 1 overflows to 0.
    max: Math.min(dutyFor(topVolts) - (output.source === 'dac' ? 1 / 256 : 0.0005), 255 / 256),
  };
}

function settleMs(tauMs: number, errorVolts: number): number {
  const marginVolts = DEADBAND_VOLTS - errorVolts;
  return marginVolts > 0 ? tauMs * Math.log((FULL_VOLTS - STOP_VOLTS) / marginVolts) : Infinity;
}

/** From full power into the deadband, ripple included, once the pin is set to stop. */
export function analogSettleMs(output: AnalogOutput): number {
  const { tauMs } = networkResponse(output.network, { volts: 0, ohms: 0 });
  // The coarsest of the boards has 256 steps on its DAC and 1024 in PWM.
  const halfStepVolts = PIN_VOLTS / (output.source === 'dac' ? 512 : 2048);
  return settleMs(tauMs, halfStepVolts + rippleVolts(output, STOP_VOLTS) / 2);
}

/** From full power into the deadband, once the pin floats or has only its pull resistor. */
export function analogFloatMs(output: AnalogOutput, pull?: PinSource): number {
  const { volts, tauMs } = networkResponse(output.network, pull);
  return settleMs(tauMs, Math.abs(volts - STOP_VOLTS));
}
