import { compile } from './compile.js';
import type { Console } from './console.js';
import { NATIVE_CALL_US } from './cpu.js';
import type { Hardware } from './hardware.js';
import { createRealm, extend, type Realm } from './realm.js';
import { Schedule, type Callback } from './schedule.js';

const STREAM_BUFFER_BYTES = 512;
/** From this length on a chunk is a flat string, which Espruino fails to append to. Measured on the Pi Pico. */
const FLAT_CHUNK_BYTES = 20;

export interface Stream {
  object: object;
  /** Holds input while there is no `data` handler. */
  buffer: string;
  /** The buffer began with a long chunk, and drops whatever follows it. */
  sealed?: boolean;
}

/** One life of the interpreter, from boot, `reset()` or `load()` to the next: its variables and its idle loop. */
export class Interpreter {
  readonly realm: Realm;
  readonly schedule = new Schedule((action) => this.call(action, true));
  readonly streams = new Map<string, Stream>();
  readonly errorFlags = new Set<string>();
  readonly jobs: (() => unknown)[] = [];
  readonly E: object;
  readonly process: object;
  /** What `reset()` or `load()` has asked for. It happens when the pass ends. */
  restart?: { file?: string };
  private readonly listeners = new WeakMap<object, Map<string, Callback[]>>();
  private newFlags: string[] = [];
  private exception?: { error: unknown };

  constructor(
    readonly hardware: Hardware,
    readonly console: Console,
  ) {
    this.realm = createRealm(hardware.cpu, hardware.board.variables);
    this.E = this.object({});
    this.process = this.object({});
    this.define(this.realm, { E: this.E, process: this.process, global: this.realm });
    this.addEmitters();
  }

  get timeS(): number {
    const { clock, epochUs, clockRate } = this.hardware;
    return Math.floor((clock.nowUs - epochUs) * clockRate) / 1e6;
  }

  get dueUs(): number {
    return this.jobs.length || this.restart ? 0 : Math.min(this.hardware.devices.dueUs, this.schedule.dueUs);
  }

  /** Adds built-ins to an object. Each call of one costs virtual time. */
  define<Owner extends object>(owner: Owner, members: object): Owner {
    const { cpu } = this.hardware;
    const timed = (member: Callback): Callback =>
      function (this: unknown, ...values) {
        cpu.spend(NATIVE_CALL_US);
        return member.apply(this, values);
      };
    for (const [name, member] of Object.entries(members)) {
      extend(owner, { [name]: typeof member === 'function' ? timed(member as Callback) : member });
    }
    return owner;
  }

  object<Fields extends object>(fields: Fields): Fields {
    return Object.assign(new this.realm.Object(), fields);
  }

  array<Item>(items: Iterable<Item>): Item[] {
    return Object.assign(new this.realm.Array<Item>(), [...items]);
  }

  evaluate(code: string, filename?: string): unknown {
    return compile(code, filename).runInContext(this.realm, { displayErrors: false });
  }

  /** Runs code from the idle loop. Returns false if it was interrupted. */
  call(action: () => unknown, removable = false): boolean {
    const { cpu } = this.hardware;
    try {
      action();
      cpu.check();
      return true;
    } catch (error) {
      // Node ends a string that grows without limit long after a board would have.
      if (!cpu.halt && (error as Error | undefined)?.message === 'Invalid string length') cpu.halt = 'memory';
      if (!cpu.halt) {
        this.exception = { error };
        return true;
      }
      if (cpu.halt !== 'memory') throw error;
      cpu.halt = undefined;
      for (const flag of ['LOW_MEMORY', 'MEMORY', ...(removable ? ['CALLBACK'] : [])]) this.raise(flag);
      this.console.print('Execution Interrupted\n');
      return false;
    }
  }

  /** Returns whether anything was listening. */
  emit(target: object, event: string, ...values: unknown[]): boolean {
    const listeners = this.listenersOf(target, event);
    for (const listener of [...listeners]) {
      if (!this.call(() => listener.apply(target, values), event === 'data')) listeners.length = 0;
    }
    return listeners.length > 0;
  }

  /** One pass of the idle loop: input, then timers, then promise jobs, then errors. */
  pass(): void {
    const { devices, clock, cpu } = this.hardware;
    devices.poll();
    this.console.followUsb();
    if (devices.events.overflowed) this.raise('FIFO_FULL');
    devices.events.overflowed = false;
    for (const event of devices.events.take()) {
      if ('pin' in event) this.schedule.edge(event.pin, event.high, event.timeS, clock.nowUs);
      else this.receive(event.device, event.text);
    }
    this.schedule.runTimers(clock.nowUs);
    // Espruino empties the queue before any timer runs again, so an endless chain of jobs is a hang.
    while (this.jobs.length) {
      cpu.loop();
      this.call(this.jobs.shift() as Callback);
    }
    this.reportErrors();
    this.console.prompt();
  }

  /** Only the last exception of a pass is reported. */
  reportErrors(): void {
    const thrown = this.exception;
    this.exception = undefined;
    if (thrown && !this.emit(this.process, 'uncaughtException', thrown.error)) this.exception = thrown;
    if (this.exception) this.console.print(`Uncaught ${String(this.exception.error)}\n`);
    this.exception = undefined;
    if (this.newFlags.length === 0) return;
    const flags = this.array(this.newFlags.splice(0));
    this.emit(this.E, 'errorFlag', flags);
    this.console.print(`New interpreter error: ${flags.join()}\n`);
  }

  private raise(flag: string): void {
    if (!this.errorFlags.has(flag)) this.newFlags.push(flag);
    this.errorFlags.add(flag);
  }

  private receive(device: string, text: string): void {
    let at = 0;
    while (at < text.length && device === this.console.device && !this.restart) {
      this.console.type(text[at++], (line) => this.evaluateLine(line));
    }
    const rest = text.slice(at);
    const stream = this.streams.get(device);
    if (!rest || !stream) return;
    // What follows `reset()` or `load()` on the console is for the next interpreter.
    if (device === this.console.device) return this.hardware.devices.events.pushText(device, rest);
    if (this.listenersOf(stream.object, 'data').length) return void this.emit(stream.object, 'data', rest);
    if (stream.buffer && stream.sealed) return;
    stream.sealed = !stream.buffer && rest.length >= FLAT_CHUNK_BYTES;
    if (stream.buffer.length + rest.length > STREAM_BUFFER_BYTES) this.raise('BUFFER_FULL');
    stream.buffer = (stream.buffer + rest).slice(0, STREAM_BUFFER_BYTES);
  }

  private evaluateLine(line: string): string {
    let shown = 'undefined';
    this.call(() => {
      const result = this.evaluate(line);
      shown = typeof result === 'function' ? 'function () { ... }' : String(this.realm.JSON.stringify(result));
    });
    this.reportErrors();
    return shown;
  }

  private listenersOf(target: object, event: string): Callback[] {
    const events = this.listeners.get(target) ?? new Map<string, Callback[]>();
    if (!events.has(event)) this.listeners.set(target, events.set(event, []));
    return events.get(event) as Callback[];
  }

  /** In Espruino every object is an event emitter. */
  private addEmitters(): void {
    const listenersOf = this.listenersOf.bind(this);
    const emitLater = (target: object, event: string, values: unknown[]): unknown =>
      this.jobs.push(() => this.emit(target, event, ...values));
    const { listeners, streams } = this;
    this.define(this.realm.Object.prototype, {
      on(this: object, event: string, listener: Callback): void {
        listenersOf(this, event).push(listener);
        for (const stream of streams.values()) {
          if (event !== 'data' || stream.object !== this || !stream.buffer) continue;
          emitLater(this, event, [stream.buffer]);
          stream.buffer = '';
        }
      },
      emit(this: object, event: string, ...values: unknown[]): void {
        emitLater(this, event, values);
      },
      removeListener(this: object, event: string, listener: Callback): void {
        const list = listenersOf(this, event);
        if (list.includes(listener)) list.splice(list.indexOf(listener), 1);
      },
      removeAllListeners(this: object, event?: string): void {
        if (event === undefined) listeners.delete(this);
        else listeners.get(this)?.delete(event);
      },
    });
  }
}
