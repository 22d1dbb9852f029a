import type { BoardRuntime, PinName } from '../../../board/types.js';
import type { SimClock } from '../clock.js';
import type { BoardWires } from '../engine.js';
import { asReceived, Transmitter } from '../wiring/uart.js';
import type { Cpu } from './cpu.js';
import { Esp32Input, type Esp32InputVariant } from './esp32-input.js';
import { EventQueue } from './event-queue.js';
import type { Pads } from './pads.js';
import { QUIRKS, type Quirks } from './quirks.js';

const ESP32_CONSOLE_BAUD = 115200;
/** What the computer's driver keeps of an ESP32's output while no program reads it. */
const HOST_BUFFER_BYTES = 4096;
const USB_BYTES_PER_PASS = 256;
const PI_PICO_NULL_WINDOW_US = 100_000;
const PI_PICO_SLEEP_US = 5000;

interface Uart {
  tx?: PinName;
  rx?: PinName;
  transmitter: Transmitter;
  /** Received, and not yet fetched by the interpreter. */
  fifo: string;
  setUpUs: number;
}

/** The board's UARTs and its USB port, from the pins to the event queue. */
export class Devices {
  readonly events: EventQueue;
  readonly names: string[];
  usb = { connected: true, reading: true };
  private readonly quirks: Quirks;
  private readonly uarts = new Map<string, Uart>();
  private usbIn = '';
  private usbOut = '';
  private usbGaveUp = false;
  /** USB comes up in the idle loop, so what boot code prints is lost. */
  private usbStarted = false;
  private fifoWaiting = false;
  /** The ESP32's USB socket is a serial adapter on Serial1. */
  private readonly adapter?: { toBoard: Transmitter; toHost: Transmitter; input: Esp32Input };

  constructor(
    private readonly board: BoardRuntime,
    private readonly clock: SimClock,
    private readonly wires: BoardWires,
    private readonly pads: Pads,
    private readonly cpu: Cpu,
    esp32Input: Esp32InputVariant,
  ) {
    this.quirks = QUIRKS[board.name];
    this.events = new EventQueue(this.quirks.eventQueueBytes);
    this.names = [board.usbDevice, ...Object.keys(this.quirks.uarts)];
    if (board.name !== 'esp32') return;
    const input = new Esp32Input(clock, esp32Input, (text, limit) => {
      if (text) this.events.pushText(board.usbDevice, text);
      return this.fetchFifos(limit);
    });
    const toBoard = new Transmitter(clock, ESP32_CONSOLE_BAUD, (byte) => input.receive(byte));
    const toHost = new Transmitter(clock, ESP32_CONSOLE_BAUD, (byte) => {
      if (this.usb.connected && this.usbOut.length < HOST_BUFFER_BYTES) this.usbOut += String.fromCharCode(byte);
      if (byte === 10 || toHost.queued === 0) this.sendUsb();
    });
    this.adapter = { toBoard, toHost, input };
  }

  isSetUp(device: string): boolean {
    return device === this.board.usbDevice || this.uarts.has(device);
  }

  setUp(device: string, baud: number, pins: { tx?: PinName; rx?: PinName } = {}): void {
    const defaults = this.quirks.uarts[device];
    if (!defaults) return;
    const oneWay = this.board.name === 'espruino-pico' && (pins.tx || pins.rx);
    const { tx, rx } = oneWay ? pins : { tx: pins.tx ?? defaults.tx, rx: pins.rx ?? defaults.rx };
    this.uarts.get(device)?.transmitter.clear();
    const transmitter = new Transmitter(this.clock, baud, (byte) => {
      if (tx && this.pads.uart(tx) === device) this.wires.transmit(tx, byte, baud);
    });
    this.uarts.set(device, { tx, rx, transmitter, fifo: '', setUpUs: this.clock.nowUs });
    if (tx) this.pads.attachUart(tx, device, 'tx');
    if (rx) this.pads.attachUart(rx, device, 'rx');
  }

  unsetUp(device: string): void {
    const uart = this.uarts.get(device);
    // The ESP32 leaves the driver running and the pins routed.
    if (!uart || this.adapter) return;
    uart.transmitter.clear();
    this.uarts.delete(device);
    for (const pin of [uart.tx, uart.rx]) if (pin) this.pads.setMode(pin, 'input', false);
  }

  write(device: string, text: string): void {
    const isUsb = device === this.board.usbDevice;
    if (isUsb && !this.adapter) return this.writeUsb(text);
    if (!this.isSetUp(device)) this.setUp(device, 9600);
    const transmitter = isUsb ? this.adapter?.toHost : this.uarts.get(device)?.transmitter;
    if (!transmitter) return;
    const room = isUsb ? this.quirks.usbTxBytes : this.quirks.uartTxBytes;
    transmitter.send(Buffer.from(text, 'latin1'));
    this.cpu.blockWhile(() => transmitter.queued > room);
  }

  flush(device: string): void {
    const transmitter = this.uarts.get(device)?.transmitter;
    if (transmitter && this.board.name === 'espruino-pico') this.cpu.blockWhile(() => transmitter.queued > 1);
  }

  receiveByte(pin: PinName, sent: number, baud: number): void {
    const device = this.pads.uart(pin);
    const uart = device && this.uarts.get(device);
    if (!uart || uart.rx !== pin) return;
    for (const byte of asReceived(sent, baud, uart.transmitter.baud)) {
      const settling = this.board.name === 'pi-pico' && this.clock.nowUs - uart.setUpUs < PI_PICO_NULL_WINDOW_US;
      if (byte === 0 && settling) continue;
      if (!this.quirks.uartRxBytes) this.events.pushText(device, String.fromCharCode(byte));
      else if (uart.fifo.length < this.quirks.uartRxBytes) uart.fifo += String.fromCharCode(byte);
      this.fifoWaiting = this.board.name === 'pi-pico';
    }
  }

  usbReceive(bytes: Uint8Array): void {
    if (!this.usb.connected) return;
    if (this.adapter) this.adapter.toBoard.send(bytes);
    else this.usbIn += Buffer.from(bytes).toString('latin1');
  }

  setUsb(state: { connected: boolean; reading: boolean }): void {
    this.usb = { ...state };
    if (!state.connected) this.usbIn = this.usbOut = '';
    if (state.reading) this.usbGaveUp = false;
    this.sendUsb();
  }

  /** Whether the computer is taking what the board sends. */
  get usbAlive(): boolean {
    return this.usb.connected && !this.usbGaveUp;
  }

  /** When the idle loop next has input to handle. */
  get dueUs(): number {
    if (!this.events.empty || this.usbIn) return 0;
    if (!this.fifoWaiting) return Infinity;
    return this.usb.connected ? 0 : Math.ceil(this.clock.nowUs / PI_PICO_SLEEP_US) * PI_PICO_SLEEP_US;
  }

  /** What the idle loop fetches between callbacks. USB waits for room; a UART cannot. */
  poll(): void {
    this.usbStarted = true;
    const count = Math.min(this.usbIn.length, USB_BYTES_PER_PASS, this.events.freeBytes);
    if (count > 0) {
      this.events.pushText(this.board.usbDevice, this.usbIn.slice(0, count));
      this.usbIn = this.usbIn.slice(count);
    }
    if (this.fifoWaiting) this.fetchFifos(Infinity);
    this.fifoWaiting = false;
  }

  powerUp(): void {
    this.adapter?.input.start();
  }

  chipReset(): void {
    this.usbStarted = false;
    this.closeUarts();
    this.adapter?.input.stop();
    this.adapter?.toHost.clear();
    this.usbIn = this.usbOut = '';
    this.events.take();
    this.events.overflowed = false;
  }

  interpreterReset(): void {
    if (this.board.name !== 'espruino-pico') return;
    this.closeUarts();
    this.setUp('Serial1', 9600);
  }

  private closeUarts(): void {
    for (const uart of this.uarts.values()) uart.transmitter.clear();
    this.uarts.clear();
  }

  private fetchFifos(limit: number): boolean {
    let fetched = false;
    for (const [device, uart] of this.uarts) {
      if (!uart.fifo) continue;
      this.events.pushText(device, uart.fifo.slice(0, limit));
      uart.fifo = uart.fifo.slice(limit);
      fetched = true;
    }
    return fetched;
  }

  private writeUsb(text: string): void {
    if (!this.usbAlive || !this.usbStarted) return;
    this.usbOut += text;
    this.sendUsb();
    const giveUpUs = this.clock.nowUs + this.quirks.usbBlockMs * 1000;
    const full = (): boolean => this.usbOut.length > this.quirks.usbTxBytes;
    this.cpu.blockWhile(() => full() && this.clock.nowUs < giveUpUs);
    if (!full()) return;
    this.usbOut = '';
    this.usbGaveUp = true;
  }

  private sendUsb(): void {
    if (!this.usb.reading || !this.usbOut) return;
    const bytes = Buffer.from(this.usbOut, 'latin1');
    this.usbOut = '';
    this.wires.usbTransmit(bytes);
  }
}
