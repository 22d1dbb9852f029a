import { pinNumber, pinRange } from './pin-names.js';
import type { BoardProfile } from './types.js';

const HEADER_PINS = [...pinRange(0, 22), ...pinRange(26, 28)];

export const PI_PICO: BoardProfile = {
  name: 'pi-pico',
  title: 'Raspberry Pi Pico',
  espruinoBoards: ['ESPR_RP2040_PICO'],
  pins: pinRange(0, 29),
  storageBytes: 256 * 1024,
  variables: 12000,
  usbDevice: 'USB',
  thumb: true,
  // The interpreter sleeps for up to 5 ms between looks at its UARTs.
  inputDelayMs: 5,
  clockError: 0,
  resetCause: { address: 0x40058008, watchdogMask: 1 },
  uarts: [
    { device: 'Serial1', tx: ['D0', 'D12', 'D16'], rx: ['D1', 'D13', 'D17'] },
    { device: 'Serial2', tx: ['D4', 'D8', 'D20'], rx: ['D5', 'D9', 'D21'] },
  ],
  uartTakesRx: true,
  adcPins: pinRange(26, 28),
  dacPins: [],
  pwmPins: HEADER_PINS,
  userPins: HEADER_PINS,
  reserved: {
    D23: "sets the regulator's mode and is not on the header",
    D24: 'senses USB power and is not on the header',
    D25: 'drives the LED and is not on the header',
    D29: 'measures the supply and is not on the header',
  },
  inputOnlyPins: [],
  consolePins: [],
  bootGlitchPins: [],
  watchesByNumber: false,
  rcByPwm: true,
  pinsOutliveRestart: false,
  bootMs: 1000,
  maxPinMa: 12,
  analogDivider: { seriesOhms: 22, topOhms: 2700, bottomOhms: 1200 },
  pwmChannel: (pin) => ({ timer: `PWM slice ${(pinNumber(pin) >> 1) & 7}`, channel: pinNumber(pin) & 1 ? 'B' : 'A' }),
  restPull: () => ({ volts: 0, ohms: 50_000 }),
};
