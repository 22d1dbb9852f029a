import type { PinName } from '../../board/types.js';

/** What the chip does with a pin. An idle UART transmitter is a high level. */
export type PinDrive =
  | { kind: 'float' }
  | { kind: 'pull'; high: boolean }
  | { kind: 'level'; high: boolean }
  /** A new duty takes effect at the next period, unless `restart` begins a period at once. */
  | { kind: 'pwm'; duty: number; hz: number; restart?: boolean }
  | { kind: 'dac'; volts: number };

/** The world as an engine sees it. An engine advances the shared clock to its own time before each call. */
export interface BoardWires {
  drive(pin: PinName, drive: PinDrive): void;
  readLevel(pin: PinName): boolean;
  readVolts(pin: PinName): number;
  /** The start bit of a byte leaves the pin now. The engine paces its own transmitter. */
  transmit(pin: PinName, byte: number, baud: number): void;
  usbTransmit(bytes: Uint8Array): void;
}

export type ResetCause = 'pin' | 'power' | 'watchdog';

/** A board running Espruino. Its storage outlives resets. */
export interface Engine {
  /** Runs the board, and with it the clock, up to this time. */
  runUntil(timeUs: number): void;
  /** The level on a pin has changed, by the board's doing or not. */
  inputChanged(pin: PinName, high: boolean): void;
  /** The stop bit of a byte has just ended on the pin. */
  receiveByte(pin: PinName, byte: number, baud: number): void;
  usbReceive(bytes: Uint8Array): void;
  /** `reading` is false for a host that holds the port open and takes nothing from it. */
  setUsb(state: { connected: boolean; reading: boolean }): void;
  /** Releases the pins at once and boots again after `offMs`. */
  reset(cause: ResetCause, offMs?: number): void;
  /** The causes of all resets since the first boot. */
  readonly resets: readonly ResetCause[];
  readFile(name: string): Uint8Array | undefined;
}
