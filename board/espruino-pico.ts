import { withReason } from './pin-names.js';
import type { BoardProfile, PinName } from './types.js';

/** The timer and channel that Espruino picks for each pin. */
const TIMERS: Readonly<Record<PinName, readonly [number, number]>> = {
  A0: [2, 1],
  A1: [2, 2],
  A2: [9, 1],
  A3: [2, 4],
  A5: [2, 1],
  A6: [3, 1],
  A7: [3, 2],
  A8: [1, 1],
  A10: [1, 3],
  B1: [3, 4],
  B3: [2, 2],
  B4: [3, 1],
  B5: [3, 2],
  B6: [4, 1],
  B7: [4, 2],
  B8: [4, 3],
  B9: [4, 4],
  B10: [2, 3],
  B13: [1, 1],
  B14: [1, 2],
  B15: [1, 3],
};
const CONSOLE_PINS = ['B6', 'B7'];
const ADC_PINS = ['A0', 'A1', 'A2', 'A3', 'A4', 'A5', 'A6', 'A7', 'B1'];
const HEADER_PINS = [...new Set([...ADC_PINS, ...Object.keys(TIMERS)])];
const RESERVED = {
  ...withReason(['A9', 'A11', 'A12'], 'belongs to the USB port'),
  ...withReason(['A13', 'A14', 'A15'], 'is a debug pad on the underside'),
  ...withReason(['B2', 'B12'], 'drives an LED and is not on the header'),
  ...withReason(['C14', 'C15', 'H0', 'H1'], 'belongs to a crystal'),
  B0: "drives the board's FET and is not on the header",
  C13: "is the board's own button and is not on the header",
};

export const ESPRUINO_PICO: BoardProfile = {
  name: 'espruino-pico',
  title: 'Espruino Pico',
  espruinoBoards: ['PICO_R1_3'],
  pins: [...HEADER_PINS, ...Object.keys(RESERVED)],
  storageBytes: 48 * 1024,
  variables: 5100,
  usbDevice: 'USB',
  thumb: true,
  inputDelayMs: 0,
  // It keeps time on an RC oscillator unless a crystal is fitted.
  clockError: 0.1,
  resetCause: { address: 0x40023874, watchdogMask: 1 << 29, clearMask: 1 << 24 },
  uarts: [
    { device: 'Serial2', tx: ['A2'], rx: ['A3'] },
    { device: 'Serial1', tx: ['B6'], rx: ['B7', 'A10'] },
  ],
  uartTakesRx: false,
  adcPins: ADC_PINS,
  dacPins: [],
  pwmPins: Object.keys(TIMERS),
  userPins: HEADER_PINS.filter((pin) => !CONSOLE_PINS.includes(pin)),
  reserved: RESERVED,
  inputOnlyPins: [],
  consolePins: CONSOLE_PINS,
  bootGlitchPins: [],
  watchesByNumber: true,
  rcByPwm: true,
  pinsOutliveRestart: false,
  bootMs: 1000,
  maxPinMa: 20,
  analogDivider: { seriesOhms: 22, topOhms: 3000, bottomOhms: 1300 },
  pwmChannel: (pin) => TIMERS[pin] && { timer: `timer TIM${TIMERS[pin][0]}`, channel: String(TIMERS[pin][1]) },
  restPull: (pin) => (pin === 'B4' ? { volts: 3.3, ohms: 30_000 } : undefined),
};
