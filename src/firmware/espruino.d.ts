// The part of Espruino that the firmware uses. It is checked without Node's or the browser's types.

interface Pin {
  read(): boolean;
  set(): void;
  reset(): void;
  write(high: boolean | number): void;
}

interface SerialPort {
  setup(baud: number, options: { tx?: Pin; rx?: Pin }): void;
  unsetup(): void;
  write(...data: (string | number | Uint8Array)[]): void;
  read(): string;
  on(event: 'data', listener: (chunk: string) => void): void;
  removeAllListeners(event: 'data'): void;
  setConsole(force: boolean): void;
}

type PinMode = 'input' | 'input_pullup' | 'input_pulldown' | 'analog' | 'output' | 'af_output' | 'auto';

declare function pinMode(pin: Pin, mode: PinMode): void;
declare function analogRead(pin: Pin): number;
declare function analogWrite(pin: Pin, duty: number, options?: { freq: number }): void;
declare function digitalWrite(pins: Pin | readonly Pin[], bits: boolean | number): void;
declare function digitalPulse(pin: Pin, high: boolean | number, widthMs: number): void;
declare function setWatch(action: () => void, pin: Pin, options: { repeat: boolean; edge: string }): number;
declare function clearWatch(id?: number): void;
/** Seconds. */
declare function getTime(): number;
declare function setTimeout<Argument>(
  action: (argument: Argument) => void,
  delayMs: number,
  argument?: Argument,
): number;
declare function setInterval(action: () => void, periodMs: number): number;
/** Without an id, these clear every timer. */
declare function clearTimeout(id?: number): void;
declare function clearInterval(id?: number): void;
declare function echo(on: boolean): void;
declare function peek32(address: number): number;
declare function poke32(address: number, value: number): void;

declare const E: {
  clip(value: number, min: number, max: number): number;
  CRC32(text: string): number;
  enableWatchdog(timeoutS: number, automatic: boolean): void;
  kickWatchdog(): void;
  getErrorFlags(): string[];
  nativeCall(offset: number, signature: string, code: string): (...args: number[]) => number;
  on(event: 'kill' | 'errorFlag', listener: () => void): void;
  setConsole(device: null, options: { force: boolean }): void;
  toArrayBuffer(text: string): ArrayBuffer;
  toUint8Array(...data: unknown[]): Uint8Array;
  toFlatString(...data: unknown[]): string;
  toString(...data: unknown[]): string;
};

declare const process: {
  memory(collect: boolean): { free: number };
  on(event: 'uncaughtException', listener: (error: unknown) => void): void;
};

interface String {
  replaceAll(search: string, replacement: string): string;
}
