import type { BoardName, PinName } from '../../../board/types.js';

/** Where the three ports of Espruino differ. Read from its source and the data sheets; none was measured on a board. */
export interface Quirks {
  /** From a reset to the first boot code. Assumed. */
  bootMs: number;
  /** The event queue that all ports and watches share. */
  eventQueueBytes: number;
  /** What a UART takes before `write` blocks. */
  uartTxBytes: number;
  /** What a UART holds until the interpreter fetches it. Zero where an interrupt fetches each byte. */
  uartRxBytes: number;
  /** What USB takes from a board whose host is not reading, and how long `write` then blocks. */
  usbTxBytes: number;
  usbBlockMs: number;
  eraseMs: number;
  defaultPwmHz: number;
  /** Each UART's pins when `setup` names none. */
  uarts: Record<string, { tx: PinName; rx: PinName }>;
  pwmDuty(value: number, hz: number): number;
  /** The true timeout for a request, and the range outside which the request also throws. */
  watchdog: { realMs(requestS: number): number; minS: number; maxS: number };
}

export const ESP32_DAC_PINS = ['D25', 'D26'];
export const ESP32_PULLED_UP = [0, 12, 13, 14, 15, 18, 19, 21, 22, 25, 26, 27].map((number) => `D${number}`);

function timerSteps(clockHz: number, hz: number): number {
  const cycles = clockHz / hz;
  return Math.floor(cycles / Math.ceil(cycles / 65536));
}

export const QUIRKS: Record<BoardName, Quirks> = {
  esp32: {
    bootMs: 500,
    eventQueueBytes: 4096,
    uartTxBytes: 1024,
    uartRxBytes: 1024,
    usbTxBytes: 128,
    usbBlockMs: 0,
    eraseMs: 45,
    defaultPwmHz: 5000,
    uarts: { Serial2: { tx: 'D4', rx: 'D5' }, Serial3: { tx: 'D17', rx: 'D16' } },
    pwmDuty: (value) => Math.floor(value * 1023) / 1024,
    watchdog: { realMs: (requestS) => Math.round(requestS) * 1000, minS: 0, maxS: Infinity },
  },
  'pi-pico': {
    bootMs: 50,
    eventQueueBytes: 4096,
    uartTxBytes: 32,
    uartRxBytes: 32,
    usbTxBytes: 512,
    usbBlockMs: Infinity,
    eraseMs: 45,
    defaultPwmHz: 1000,
    uarts: { Serial1: { tx: 'D0', rx: 'D1' }, Serial2: { tx: 'D4', rx: 'D5' } },
    pwmDuty: (value, hz) => Math.round(value * timerSteps(125e6, hz)) / timerSteps(125e6, hz),
    watchdog: { realMs: (requestS) => Math.round(requestS * 1000), minS: 0.001, maxS: 8.388 },
  },
  'espruino-pico': {
    bootMs: 50,
    eventQueueBytes: 1024,
    uartTxBytes: 128,
    uartRxBytes: 0,
    usbTxBytes: 128,
    usbBlockMs: 2000,
    eraseMs: 250,
    defaultPwmHz: 1282,
    uarts: { Serial1: { tx: 'B6', rx: 'B7' }, Serial2: { tx: 'A2', rx: 'A3' } },
    pwmDuty: (value, hz) => Math.floor(value * timerSteps(84e6, hz)) / timerSteps(84e6, hz),
    // Espruino counts 6.4 ms for each step that takes 8.
    watchdog: { realMs: (requestS) => Math.floor(requestS / 0.0064 + 1e-6) * 8, minS: 0.0128, maxS: 26.2 },
  },
};
