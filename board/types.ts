export type BoardName = 'esp32' | 'pi-pico' | 'espruino-pico';

/** A pin as Espruino names it: `D2`, `B6`. */
export type PinName = string;

/** What the build, the simulator and the flasher need to know of a board. */
export interface BoardRuntime {
  name: BoardName;
  title: string;
  /** Values of `process.env.BOARD` that this profile covers. */
  espruinoBoards: readonly string[];
  pins: readonly PinName[];
  storageBytes: number;
  variables: number;
  /** The Espruino device that the board's USB socket leads to. */
  usbDevice: 'USB' | 'Serial1';
  /** Whether `E.nativeCall` runs ARM Thumb code. */
  thumb: boolean;
  /** The longest that received bytes wait before Espruino hands them over. */
  inputDelayMs: number;
  /** How far `getTime` and timers may be off, as a fraction. */
  clockError: number;
  /** The register that tells a watchdog reset, its bit, and the value to write back to clear it. */
  resetCause?: { address: number; watchdogMask: number; clearMask?: number };
}

/** A voltage behind a resistance: a driven pin, or a pull resistor. */
export interface PinSource {
  volts: number;
  ohms: number;
}

export interface UartPins {
  device: string;
  tx: readonly PinName[];
  rx: readonly PinName[];
}

/** Pins on one timer share a frequency. Pins on one channel of it carry the same signal. */
export interface PwmChannel {
  timer: string;
  channel: string;
}

/** What the config's checks need to know of a board, on top of that. */
export interface BoardProfile extends BoardRuntime {
  /** The UARTs that are free for a RoboClaw or a host. */
  uarts: readonly UartPins[];
  /** Whether setting up a UART claims a receive pin even when none is named. */
  uartTakesRx: boolean;
  adcPins: readonly PinName[];
  dacPins: readonly PinName[];
  pwmPins: readonly PinName[];
  /** Pins free for general use, as inputs or outputs. */
  userPins: readonly PinName[];
  /** Pins that nothing may use, each with a reason that completes "D6 …". */
  reserved: Readonly<Record<PinName, string>>;
  /** Pins that cannot drive, and have no pull resistors. */
  inputOnlyPins: readonly PinName[];
  /** Where the console goes when USB is absent. Only a host may be wired there. */
  consolePins: readonly PinName[];
  /** Pins that may be driven for a moment while the chip boots. */
  bootGlitchPins: readonly PinName[];
  /** Whether A5 and B5, say, share one interrupt line, so that only one of them can be watched. */
  watchesByNumber: boolean;
  /** Whether RC pulses come from a PWM timer. Otherwise the loop times each one, and they end with it. */
  rcByPwm: boolean;
  /** Whether pins keep their level and PWM through a restart. */
  pinsOutliveRestart: boolean;
  /** An allowance, not a measurement: from a restart until the firmware has written its safe outputs. */
  bootMs: number;
  maxPinMa: number;
  /** The analog network's divider, sized for this chip's pull resistors. */
  analogDivider: { seriesOhms: number; topOhms: number; bottomOhms: number };
  /** Undefined for a pin without PWM. */
  pwmChannel(pin: PinName): PwmChannel | undefined;
  /** The pull resistor that a pin has in reset or while Espruino starts, at its strongest. */
  restPull(pin: PinName): PinSource | undefined;
}
