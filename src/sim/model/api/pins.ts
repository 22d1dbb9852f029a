import type { PinName } from '../../../../board/types.js';
import type { Interpreter } from '../interpreter.js';
import { PIN_MODES } from '../pads.js';
import type { Callback } from '../schedule.js';

interface WatchOptions {
  repeat?: boolean;
  edge?: string | number;
  debounce?: number;
}

const EDGE_LEVELS: Record<string, boolean> = { rising: true, 1: true, falling: false, '-1': false };

/** Adds the pins and the functions on them. Returns the function that names the pin an argument stands for. */
export function addPins(interpreter: Interpreter): (value: unknown) => PinName {
  const { realm, schedule, hardware } = interpreter;
  const { pads, board, cpu } = hardware;
  const names = new Map<unknown, PinName>();
  const objects = new Map<PinName, object>();
  const nameOf = (value: unknown): PinName => {
    const name = names.get(value);
    if (!name) throw new realm.Error('Invalid pin');
    return name;
  };

  const functions = {
    pinMode(pin: unknown, mode?: string, automatic?: boolean): void {
      const named = mode === 'auto' ? undefined : mode;
      if (named !== undefined && !PIN_MODES.includes(named)) throw new realm.Error(`Unknown pin mode "${named}"`);
      pads.setMode(nameOf(pin), named, named !== undefined && !automatic);
    },
    getPinMode: (pin: unknown) => pads.mode(nameOf(pin)),
    digitalWrite(pins: unknown, value: number): void {
      if (!Array.isArray(pins)) return pads.write(nameOf(pins), Boolean(value));
      for (let bit = 0; bit < pins.length; bit++)
        pads.write(nameOf(pins[pins.length - 1 - bit]), !!((value >> bit) & 1));
    },
    digitalRead: (pins: unknown) => [pins].flat().reduce((bits: number, pin) => bits * 2 + +pads.read(nameOf(pin)), 0),
    digitalPulse(pin: unknown, value: unknown, timesMs: number | number[]): void {
      const lengthsMs = [timesMs].flat();
      if (!lengthsMs.every((lengthMs) => lengthMs >= 0)) throw new realm.Error('Pulse Time is less than 0 or NaN');
      if (timesMs === 0) cpu.blockWhile(() => pads.pulsing);
      else pads.pulse(nameOf(pin), Boolean(value), lengthsMs);
    },
    analogRead: (pin: unknown) => pads.analogRead(nameOf(pin)),
    analogWrite(pin: unknown, value: number, options?: { freq?: number }): void {
      pads.analogWrite(nameOf(pin), value, options?.freq ?? 0);
    },
    setWatch(callback: Callback, target: unknown, options?: WatchOptions | boolean): number {
      const pin = nameOf(target);
      const { repeat, edge, debounce } = typeof options === 'object' ? options : ({ repeat: options } as WatchOptions);
      const state = pads.read(pin);
      if (board.name === 'esp32') pads.setMode(pin, 'input_pullup', true);
      return schedule.addWatch({
        pin,
        state,
        repeat: Boolean(repeat),
        level: EDGE_LEVELS[String(edge)],
        debounceUs: ((debounce ?? 0) * 1000) / hardware.clockRate,
        action: (event) => callback(interpreter.object({ ...event, pin: objects.get(pin) })),
      });
    },
    clearWatch(...ids: number[]): void {
      if (ids.length === 0) schedule.watches.clear();
      else if (!schedule.watches.delete(ids[0])) throw new realm.Error(`Unknown watch ${ids[0]}`);
    },
  };
  interpreter.define(realm, functions);

  const method = <Rest extends unknown[]>(action: (pin: PinName, ...rest: Rest) => unknown): unknown =>
    function (this: unknown, ...rest: Rest) {
      return action(nameOf(this), ...rest);
    };
  const prototype = interpreter.define(interpreter.object({}), {
    read: method((pin) => pads.read(pin)),
    write: method((pin, value: unknown) => pads.write(pin, Boolean(value))),
    set: method((pin) => pads.write(pin, true)),
    reset: method((pin) => pads.write(pin, false)),
    toggle: method((pin) => pads.toggle(pin)),
    mode: method(functions.pinMode),
    getMode: method(functions.getPinMode),
    pulse: method(functions.digitalPulse),
    analog: method(functions.analogRead),
    pwm: method(functions.analogWrite),
    toString: method((pin) => pin),
    toJSON: method((pin) => pin),
  });
  board.pins.forEach((name, index) => {
    const number = name.startsWith('D') ? Number(name.slice(1)) : index;
    const toPrimitive = { value: (hint: string) => (hint === 'number' ? number : name) };
    const pin = Object.create(prototype, { [Symbol.toPrimitive]: toPrimitive }) as object;
    objects.set(name, pin);
    for (const key of [pin, name, number]) names.set(key, name);
    interpreter.define(realm, { [name]: pin });
  });
  function Pin(value: unknown): object | undefined {
    return objects.get(names.get(value) ?? '');
  }
  Pin.prototype = prototype;
  Object.assign(realm, { Pin });
  return nameOf;
}
