import {
  analogRange,
  analogSettleMs,
  DEADBAND_VOLTS,
  networkResponse,
  peakPinMa,
  rippleVolts,
  STOP_VOLTS,
} from '../analog.js';
import type { Finding } from '../problems.js';
import { error, warning } from './rule.js';
import type { Rule } from './rule.js';

const KEY = 'outputs.analog.network';
/** A zero command is due at the unit in 30 ms, and noticing the fault may take 15 of them. */
const SETTLE_LIMIT_MS = 15;
const POOR_REACH = 0.9;
const USELESS_REACH = 0.5;

export const networkRules: Rule = ({ outputs: { analog } }, board) => {
  if (!analog) return [];
  const { network } = analog;
  const found: Finding[] = [];
  const millivolts = (volts: number): string => `${Math.round(volts * 1000)} mV`;
  const offStop = (volts: number): boolean => Math.abs(volts - STOP_VOLTS) > DEADBAND_VOLTS;

  const restVolts = networkResponse(network).volts;
  const pulledVolts = board.userPins.map((pin) => networkResponse(network, board.restPull(pin)).volts);
  if (offStop(restVolts)) {
    const cause = `It rests at ${restVolts.toFixed(3)} V when the pin floats, which drives the motor.`;
    const ratio = (network.biasVolts / STOP_VOLTS - 1).toFixed(2);
    found.push(error(KEY, cause, `For 1 V, make topOhms ${ratio} times bottomOhms.`));
  } else if (pulledVolts.every(offStop)) {
    const cause = `In reset, the pin's pull resistor drags it to ${pulledVolts[0].toFixed(3)} V, which drives the motor.`;
    const { topOhms, bottomOhms } = board.analogDivider;
    found.push(error(KEY, cause, `Use a stiffer divider, such as ${topOhms} over ${bottomOhms} ohms.`));
  }

  const ripple = rippleVolts(analog, STOP_VOLTS);
  const settleMs = analogSettleMs(analog);
  if (ripple > DEADBAND_VOLTS) {
    const cause = `Ripple at stop is ${millivolts(ripple)} peak to peak, over the ${millivolts(DEADBAND_VOLTS)} allowed.`;
    found.push(error(KEY, cause, 'Raise capacitorUf, filterOhms or pwmHz.'));
  } else if (settleMs > SETTLE_LIMIT_MS) {
    const cause = `It takes ${Math.ceil(settleMs)} ms from full power to stop, over the ${SETTLE_LIMIT_MS} ms allowed.`;
    found.push(error(KEY, cause, 'Lower capacitorUf or filterOhms.'));
  }

  const pinMa = peakPinMa(network);
  if (pinMa > board.maxPinMa) {
    const cause = `It draws up to ${Math.ceil(pinMa)} mA from a pin that is good for ${board.maxPinMa} mA.`;
    found.push(error(KEY, cause, 'Raise filterOhms, or both resistors of the divider.'));
  }

  const reach = STOP_VOLTS - analogRange(network).lowVolts;
  if (reach < POOR_REACH && !offStop(restVolts)) {
    const cause = `It reaches only ${Math.round(reach * 100)} % of full reverse.`;
    found.push((reach < USELESS_REACH ? error : warning)(KEY, cause, 'Lower seriesOhms.'));
  }
  return found;
};
