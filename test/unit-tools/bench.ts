import { setImmediate } from 'node:timers/promises';
import type { Port } from '../../src/host/port.js';
import { SimClock } from '../../src/sim/clock.js';
import { SimulatedRoboClaw } from '../../src/sim/unit/roboclaw.js';

type UnitOptions = ConstructorParameters<typeof SimulatedRoboClaw>[1];
/** Turns one byte into the bytes that arrive. */
type Filter = (byte: number) => number[];

/** Simulated units on a desk, with a serial adapter on S1 and S2 and a cable for each USB port. */
export class Bench {
  readonly clock = new SimClock();
  readonly units: SimulatedRoboClaw[];
  /** Every frame that the computer has written. */
  readonly sent: number[][] = [];
  toUnits: Filter = (byte) => [byte];
  fromUnits: Filter = (byte) => [byte];
  /** How long the adapter holds a byte. Bytes keep their order. */
  lateMs: () => number = () => 0;

  constructor(...units: Partial<UnitOptions>[]) {
    this.units = units.map(
      (options) => new SimulatedRoboClaw(this.clock, { mode: 7, option: 6, ...options } as UnitOptions),
    );
    this.run(3000);
  }

  get nowMs() {
    return this.clock.nowUs / 1000;
  }

  run(ms: number) {
    this.clock.advanceTo(this.clock.nowUs + ms * 1000);
  }

  /** Advances virtual time until the promise settles. */
  async drive<T>(promise: Promise<T>, limitMs = 120_000): Promise<T> {
    let settled = false;
    const note = () => (settled = true);
    promise.then(note, note);
    const endMs = this.nowMs + limitMs;
    for (await setImmediate(); !settled; await setImmediate()) {
      if (this.nowMs > endMs) throw new Error(`Not settled after ${limitMs} ms`);
      this.woken = false;
      while (!this.woken && this.nowMs <= endMs)
        this.clock.advanceTo(Math.min(this.clock.nextUs, this.clock.nowUs + 1e6));
    }
    return promise;
  }

  usbPort(index = 0) {
    const unit = this.units[index];
    const port = this.port((bytes) => this.clock.schedule(200, () => unit.receiveUsb(bytes)));
    unit.onUsbTransmit = (bytes) => this.clock.schedule(200, () => port.deliver(bytes));
    return Object.assign(port, { setBaud: async () => {} });
  }

  adapter(baud = 115200): Port {
    let lineFreeUs = 0;
    let lastDueUs = 0;
    let arriving: { byte: number; startUs: number } | undefined;
    const port = this.port((bytes) => {
      const sentAt = baud;
      for (const byte of [...bytes].flatMap(this.toUnits)) {
        lineFreeUs = Math.max(lineFreeUs, this.clock.nowUs) + 1e7 / baud;
        this.clock.schedule(lineFreeUs - this.clock.nowUs, () =>
          this.units.forEach((unit) => unit.receiveByte(byte, sentAt)),
        );
      }
    });
    for (const unit of this.units) {
      unit.onTransmit = (sent, unitBaud, openDrain) => {
        const byteUs = 1e7 / unitBaud;
        // Two talkers at once: low wins.
        if (arriving && this.clock.nowUs - arriving.startUs < byteUs - 1) return void (arriving.byte &= sent ^ 0x11);
        // An idle push-pull output holds the wire high against the talker.
        const fought = !openDrain && this.units.length > 1;
        const own = (arriving = { byte: fought || unitBaud !== baud ? sent ^ 0x5a : sent, startUs: this.clock.nowUs });
        lastDueUs = Math.max(lastDueUs, this.clock.nowUs + byteUs + this.lateMs() * 1000);
        this.clock.schedule(lastDueUs - this.clock.nowUs, () =>
          port.deliver(Uint8Array.from(this.fromUnits(own.byte))),
        );
      };
    }
    return Object.assign(port, { setBaud: async (to: number) => void (baud = to) });
  }

  /** Set when the computer's code has been called, so that its promises get a turn before time moves on. */
  private woken = false;

  private port(send: (bytes: Uint8Array) => void) {
    const listeners = new Set<(bytes: Uint8Array) => void>();
    const closers = new Set<(error?: Error) => void>();
    let open = true;
    const end = (error?: Error) => {
      if (open) closers.forEach((listener) => listener(error));
      open = false;
      this.woken = true;
    };
    return {
      name: 'bench',
      clock: {
        nowMs: () => this.nowMs,
        after: (delayMs: number, action: () => void) =>
          this.clock.schedule(delayMs * 1000, () => ((this.woken = true), action())),
      },
      write: (bytes: Uint8Array) => {
        if (!open) return;
        this.sent.push([...bytes]);
        send(bytes);
      },
      onData: (listener: (bytes: Uint8Array) => void) => (
        listeners.add(listener),
        () => void listeners.delete(listener)
      ),
      onClose: (listener: (error?: Error) => void) => (closers.add(listener), () => void closers.delete(listener)),
      close: async () => end(),
      unplug: () => end(new Error('unplugged')),
      deliver: (bytes: Uint8Array) => {
        this.woken = true;
        if (open) listeners.forEach((listener) => listener(bytes));
      },
    };
  }
}
