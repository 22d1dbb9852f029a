import { pinRange, withReason } from './pin-names.js';
import type { BoardProfile } from './types.js';

const GENERAL_PINS = ['D4', 'D13', 'D14', ...pinRange(16, 19), ...pinRange(21, 23), ...pinRange(25, 27), 'D32', 'D33'];
const INPUT_ONLY_PINS = ['D34', 'D35', 'D36', 'D39'];
const DAC_PINS = ['D25', 'D26'];
const PWM_PINS = GENERAL_PINS.filter((pin) => !DAC_PINS.includes(pin));
const PULLED_UP_AT_BOOT = ['D0', ...pinRange(12, 15), 'D18', 'D19', 'D21', 'D22', ...pinRange(25, 27)];

/** The classic ESP32. The C3 and S3 have other pins, no DAC and other timing, and are not covered. */
export const ESP32: BoardProfile = {
  name: 'esp32',
  title: 'ESP32',
  espruinoBoards: ['ESP32'],
  pins: [...pinRange(0, 19), ...pinRange(21, 23), ...pinRange(25, 27), ...pinRange(32, 39)],
  storageBytes: 896 * 1024,
  // The true count follows the free heap and is known only on the device. This is a cautious figure.
  variables: 2300,
  usbDevice: 'Serial1',
  thumb: false,
  inputDelayMs: 100,
  clockError: 0,
  uarts: ['Serial2', 'Serial3'].map((device) => ({
    device,
    tx: GENERAL_PINS,
    rx: [...GENERAL_PINS, ...INPUT_ONLY_PINS],
  })),
  uartTakesRx: true,
  adcPins: ['D32', 'D33', ...INPUT_ONLY_PINS],
  dacPins: DAC_PINS,
  pwmPins: PWM_PINS,
  userPins: GENERAL_PINS,
  reserved: {
    ...withReason(['D1', 'D3'], 'carries the console and the USB port'),
    ...withReason(pinRange(6, 11), 'is wired to the flash chip'),
    ...withReason(
      ['D0', 'D2', 'D5', 'D12', 'D15'],
      'is a strapping pin: its level at reset decides how the chip boots',
    ),
    ...withReason(['D37', 'D38'], 'is not brought out of the module'),
  },
  inputOnlyPins: INPUT_ONLY_PINS,
  consolePins: [],
  bootGlitchPins: ['D14'],
  watchesByNumber: false,
  rcByPwm: false,
  pinsOutliveRestart: true,
  bootMs: 2000,
  maxPinMa: 20,
  analogDivider: { seriesOhms: 10, topOhms: 1100, bottomOhms: 470 },
  // Three pins can each have a frequency of their own, and the firmware needs two.
  pwmChannel: (pin) => (PWM_PINS.includes(pin) ? { timer: `the timer of ${pin}`, channel: pin } : undefined),
  restPull: (pin) => (PULLED_UP_AT_BOOT.includes(pin) ? { volts: 3.3, ohms: 45_000 } : undefined),
};
