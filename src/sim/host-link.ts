import type { RobotConfig } from '../config/types.js';
import type { SimClock } from './clock.js';
import type { Engine } from './engine.js';
import { Signal } from './signal.js';
import type { Harness } from './wiring/harness.js';
import { asReceived, byteUs, Transmitter } from './wiring/uart.js';

/** Events, and the notices that Espruino prints when its console moves. */
const UNASKED = /^(!|-> |<- )/;
const KEPT_LINES = 100_000;
const LONGEST_LINE = 65536;
/** What a serial adapter's driver keeps while no program reads it. */
const ADAPTER_BUFFER_BYTES = 4096;

/** The computer's end of a byte stream. */
export interface Channel {
  write(bytes: Uint8Array): void;
  readonly data: Signal<[bytes: Uint8Array]>;
  setBaud?(baud: number): void;
}

export interface HostChannel extends Channel {
  setReading(reading: boolean): void;
}

export class UsbChannel implements HostChannel {
  readonly data: Signal<[bytes: Uint8Array]>;
  private readonly state: { connected: boolean; reading: boolean };

  constructor(
    harness: Harness,
    private readonly engine: Engine,
    connected: boolean,
  ) {
    this.data = harness.usbOutput;
    this.state = { connected, reading: true };
  }

  write(bytes: Uint8Array): void {
    if (this.state.connected) this.engine.usbReceive(bytes);
  }

  setReading(reading: boolean): void {
    this.engine.setUsb({ ...Object.assign(this.state, { reading }) });
  }

  setConnected(connected: boolean): void {
    this.engine.setUsb({ ...Object.assign(this.state, { connected }) });
  }
}

/** A serial adapter on the UART that the config gives the host. */
export function uartChannel(
  clock: SimClock,
  harness: Harness,
  uart: NonNullable<RobotConfig['host']['uart']>,
): HostChannel {
  const data = new Signal<[bytes: Uint8Array]>();
  const unread: number[] = [];
  let reading = true;
  const flush = (): void => void (reading && unread.length && data.emit(Uint8Array.from(unread.splice(0))));
  const transmitter = new Transmitter(clock, uart.baud, (byte) => {
    const { baud } = transmitter;
    if (harness.isCut('host')) return;
    harness.pin(uart.rx).bytes.emit(byte, baud);
    clock.schedule(byteUs(baud), () => harness.engine?.receiveByte(uart.rx, byte, baud));
  });
  harness.pin(uart.rx).set(true);
  harness.pin(uart.tx).bytes.listen((byte, baud) => {
    if (harness.isCut('host')) return;
    clock.schedule(byteUs(baud), () => {
      if (unread.length < ADAPTER_BUFFER_BYTES) unread.push(...asReceived(byte, baud, transmitter.baud));
      flush();
    });
  });
  return {
    data,
    write: (bytes) => transmitter.send(bytes),
    setBaud: (baud) => void (transmitter.baud = baud),
    setReading(value) {
      reading = value;
      flush();
    },
  };
}

/** The host link as lines of text, for code that drives a simulation step by step. */
export class HostLink {
  /** Every line the board has sent, without its ending. Only the latest 100,000 or so are kept. */
  readonly lines: string[] = [];
  private readonly received = new Signal<[line: string]>();
  readonly onLine = this.received.listen;
  private partial = '';

  constructor(
    private readonly channel: HostChannel,
    private readonly runUntil: (done: () => boolean, limitMs: number, what: string) => void,
  ) {
    channel.data.listen((bytes) => {
      const pieces = (this.partial + Buffer.from(bytes).toString('latin1')).split(/[\r\n]+/);
      this.partial = (pieces.pop() as string).slice(-LONGEST_LINE);
      for (const line of pieces.filter(Boolean)) {
        if (this.lines.push(line) > 2 * KEPT_LINES) this.lines.splice(0, KEPT_LINES);
        this.received.emit(line);
      }
    });
  }

  /** Sends text, one byte for each character, with no line ending added. */
  write(data: string | Uint8Array): void {
    this.channel.write(typeof data === 'string' ? Buffer.from(data, 'latin1') : data);
  }

  /** Sends a line and runs until the next line that was not sent unasked. */
  request(line: string, limitMs = 5000): string {
    let reply: string | undefined;
    const stopListening = this.onLine((text) => void (reply ??= UNASKED.test(text) ? undefined : text));
    try {
      this.write(`${line}\n`);
      this.runUntil(() => reply !== undefined, limitMs, `a reply to "${line.trim()}"`);
    } finally {
      stopListening();
    }
    return reply as string;
  }

  /** `false` is a host that holds the port open and takes nothing from it. */
  setReading(reading: boolean): void {
    this.channel.setReading(reading);
  }
}
