import type { PinName } from '../../../../board/types.js';
import type { Interpreter, Stream } from '../interpreter.js';
import { toByteString } from '../realm.js';

/** Adds the serial devices and the functions that move the console among them. */
export function addSerial(interpreter: Interpreter, pinName: (value: unknown) => PinName): void {
  const { realm, console, streams } = interpreter;
  const { devices, board } = interpreter.hardware;
  const optionalPin = (value: unknown): PinName | undefined => (value === undefined ? undefined : pinName(value));

  for (const name of devices.names) {
    const stream: Stream = { object: interpreter.object({}), buffer: '' };
    interpreter.define(stream.object, {
      setup(baud = 9600, options: { tx?: unknown; rx?: unknown; errors?: boolean } = {}): void {
        if (!(baud > 100 && baud <= 10_000_000)) throw new realm.Error(`Invalid baud rate ${baud}`);
        if (options.errors && board.name === 'esp32')
          throw new realm.Error('ESP32 Espruino builds cannot handle errors');
        devices.setUp(name, baud, { tx: optionalPin(options.tx), rx: optionalPin(options.rx) });
      },
      unsetup: () => devices.unsetUp(name),
      write: (...data: unknown[]) => devices.write(name, toByteString(data)),
      print: (text: unknown) => devices.write(name, String(text)),
      println: (text: unknown) => devices.write(name, `${String(text)}\r\n`),
      flush: () => devices.flush(name),
      available: () => stream.buffer.length,
      read(count = 0): string {
        const text = count > 0 ? stream.buffer.slice(0, count) : stream.buffer;
        stream.buffer = stream.buffer.slice(text.length);
        stream.sealed = false;
        return text;
      },
      inject: (...data: unknown[]) => devices.events.pushText(name, toByteString(data)),
      isConnected: () => name !== 'USB' || devices.usbAlive,
      setConsole: (force?: boolean) => console.moveTo(name, Boolean(force)),
    });
    streams.set(name, stream);
    interpreter.define(realm, { [name]: stream.object });
  }

  interpreter.define(interpreter.E, {
    getConsole: () => console.device,
    setConsole(target: unknown, options?: { force?: boolean }): void {
      const name = devices.names.find((each) => each === target || streams.get(each)?.object === target);
      if (target !== null && !name) throw new realm.Error('Unknown device type');
      console.moveTo(name ?? null, Boolean(options?.force));
    },
  });

  const show = (value: unknown): string =>
    typeof value === 'object' && value && !('message' in value) ? realm.JSON.stringify(value) : String(value);
  const print = (...values: unknown[]): void => console.print(`${values.map(show).join(' ')}\n`);
  interpreter.define(realm, {
    print,
    echo: (on: unknown) => void (console.echo = Boolean(on)),
    console: interpreter.define(interpreter.object({}), { log: print, debug: print, warn: print, error: print }),
  });
}
