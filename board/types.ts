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
