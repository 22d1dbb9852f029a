import type { BoardName, PinName } from '../../../../board/types.js';
import type { Interpreter } from '../interpreter.js';
import { toByteString } from '../realm.js';

const ON_BOARD: Record<BoardName, { buses: number; aliases: Record<string, PinName> }> = {
  'pi-pico': { buses: 2, aliases: { LED: 'D25', LED1: 'D25' } },
  'espruino-pico': { buses: 3, aliases: { LED: 'B2', LED1: 'B2', LED2: 'B12', BTN: 'C13', BTN1: 'C13' } },
  // Its button is on an inverted pin, which the pads do not model.
  esp32: { buses: 2, aliases: { LED: 'D2', LED1: 'D2' } },
};
const UNMODELLED = ['OneWire', 'Waveform', 'shiftOut'];

/** Adds what only users' programs reach for. The buses lead to parts that take any write and read as zeros. */
export function addPeripherals(interpreter: Interpreter): void {
  const { realm } = interpreter;
  const { buses, aliases } = ON_BOARD[interpreter.hardware.board.name];
  const ignore = (): void => undefined;
  const zeros = (count: number): Uint8Array => new realm.Uint8Array(count);
  const answer = (data: unknown): unknown => {
    if (typeof data === 'number') return 0;
    return typeof data === 'string' ? '\0'.repeat(data.length) : zeros(toByteString(data).length);
  };
  const methods = {
    I2C: {
      setup: ignore,
      writeTo: ignore,
      readFrom: (_address: unknown, count: number) => zeros(count),
      readReg: (_address: unknown, _register: number, count: number) => zeros(count),
    },
    SPI: { setup: ignore, write: ignore, send: answer, send4bit: ignore, send8bit: ignore },
  };

  for (const [kind, members] of Object.entries(methods)) {
    const prototype = interpreter.define(interpreter.object({}), members);
    realm[kind] = Object.assign(function () {}, { prototype });
    for (let bus = 1; bus <= buses; bus++) interpreter.define(realm, { [kind + bus]: Object.create(prototype) });
  }
  for (const [alias, pin] of Object.entries(aliases)) interpreter.define(realm, { [alias]: realm[pin] });
  interpreter.define(realm, { HIGH: 1, LOW: 0, getSerial: () => '00000000-00000000' });
  for (const name of UNMODELLED) {
    const get = (): never => {
      throw new realm.Error(`The model engine has no ${name}`);
    };
    Object.defineProperty(realm, name, { get, configurable: true });
  }
}
