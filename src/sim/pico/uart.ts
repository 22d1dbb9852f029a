import { BasePeripheral, type RP2040 } from 'rp2040js';
import type { ChipAlarm } from './chip-clock.js';

const [DR, FR, IBRD, FBRD, LCR_H, CR] = [0x00, 0x18, 0x24, 0x28, 0x2c, 0x30];
const [BUSY, RXFE, TXFF, RXFF, TXFE] = [1 << 3, 1 << 4, 1 << 5, 1 << 6, 1 << 7];
const [FRAMING_ERROR, OVERRUN] = [1 << 8, 1 << 11];
const [PEN, STP2] = [1 << 1, 1 << 3];
const UARTEN = 1;
const FIFO_BYTES = 32;
/** Beyond this, the stop bit is sampled outside its own time. */
const BAUD_TOLERANCE = 0.05;

/** A PL011 with wire time and both FIFOs. It raises no interrupts, since Espruino polls. */
export class Uart extends BasePeripheral {
  private readonly registers = new Uint32Array(0x400);
  private readonly toSend: number[] = [];
  private readonly received: number[] = [];
  private readonly stopBit: ChipAlarm;
  private sending = false;
  private overrun = false;

  constructor(
    mcu: RP2040,
    private readonly onStartBit: (byte: number, baud: number) => void,
  ) {
    super(mcu, 'UART');
    this.stopBit = mcu.clock.createAlarm(() => this.sendNext());
  }

  /** What the chip's reset controller does to it: all that is unsent or unread is lost. */
  reset(): void {
    this.registers.fill(0);
    this.toSend.length = this.received.length = 0;
    this.sending = this.overrun = false;
    this.stopBit.cancel();
  }

  receive(byte: number, baud: number): void {
    if (!(this.registers[CR / 4] & UARTEN)) return;
    if (this.received.length === FIFO_BYTES) {
      this.overrun = true;
      return;
    }
    const ratio = baud / this.baud;
    const word = Math.abs(ratio - 1) > BAUD_TOLERANCE ? resample(byte, ratio) : byte;
    this.received.push(word | (this.overrun ? OVERRUN : 0));
    this.overrun = false;
  }

  override readUint32(offset: number): number {
    if (offset === DR) return this.received.shift() ?? 0;
    if (offset !== FR) return this.registers[(offset & 0xfff) / 4];
    const { toSend, received } = this;
    return (
      (this.sending ? BUSY : 0) |
      (toSend.length === 0 ? TXFE : toSend.length === FIFO_BYTES ? TXFF : 0) |
      (received.length === 0 ? RXFE : received.length === FIFO_BYTES ? RXFF : 0)
    );
  }

  override writeUint32(offset: number, value: number): void {
    if (offset !== DR) this.registers[offset / 4] = value;
    else if (this.toSend.length < FIFO_BYTES) this.toSend.push(value & 0xff);
    if (!this.sending) this.sendNext();
  }

  private get baud(): number {
    return this.rp2040.clkPeri / (16 * (this.registers[IBRD / 4] + this.registers[FBRD / 4] / 64));
  }

  private sendNext(): void {
    const byte = this.registers[CR / 4] & UARTEN ? this.toSend.shift() : undefined;
    this.sending = byte !== undefined;
    if (byte === undefined) return;
    const format = this.registers[LCR_H / 4];
    const bits = 7 + ((format >> 5) & 3) + (format & PEN ? 1 : 0) + (format & STP2 ? 1 : 0);
    const baud = Math.round(this.baud);
    // One nanosecond more, so that rounding never starts a byte before the last has ended.
    this.stopBit.schedule((bits * 1e9) / baud + 1);
    this.onStartBit(byte, baud);
  }
}

/** What a receiver makes of one byte sent `ratio` times as fast as it expects. */
function resample(byte: number, ratio: number): number {
  const level = (bit: number): number => {
    const sent = Math.floor((bit + 0.5) * ratio);
    return sent > 8 ? 1 : ((byte << 1) >> sent) & 1;
  };
  let word = level(9) ? 0 : FRAMING_ERROR;
  for (let bit = 0; bit < 8; bit++) word |= level(bit + 1) << bit;
  return word;
}
