const UNTYPED = `Serial1 Serial2 Serial3 Serial6 USB SPI SPI1 SPI2 SPI3 I2C I2C1 I2C2 I2C3 OneWire Waveform E process
  global shiftOut changeInterval getSerial peek8 poke8 peek16 poke16`;

/** Declarations of the Espruino globals that a program may use, beyond those that the firmware declares for itself. */
export function programGlobals(pins: readonly string[]): string {
  const untyped = UNTYPED.split(/\s+/).map((name) => `declare const ${name}: any;`);
  return `${untyped.join('\n')}
declare const ${[...pins, 'LED', 'LED1', 'LED2', 'BTN', 'BTN1'].join(': Pin, ')}: Pin;
interface Pin {
  toggle(): boolean;
  mode(mode: PinMode): void;
}
declare const console: Record<'log' | 'debug' | 'info' | 'warn' | 'error', (...values: unknown[]) => void>;
declare function print(...values: unknown[]): void;
declare function require(name: string): any;
declare function btoa(text: string): string;
declare function atob(base64: string): string;
declare function digitalRead(pin: Pin | Pin[]): number;
declare function setTimeout(action: (...args: any[]) => void, delayMs?: number, ...args: unknown[]): number;
declare function setInterval(action: (...args: any[]) => void, periodMs: number, ...args: unknown[]): number;
declare function setWatch(
  action: (event: { state: boolean; time: number; lastTime: number }) => void,
  pin: Pin,
  options?: { repeat?: boolean; edge?: 'rising' | 'falling' | 'both'; debounce?: number },
): number;`;
}
