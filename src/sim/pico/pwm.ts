import { BasePeripheral, type RP2040 } from 'rp2040js';
import type { PinDrive } from '../engine.js';

const [CSR, DIV, CC, TOP] = [0, 1, 3, 4];
const [ENABLE, PHASE_CORRECT, INVERT_A] = [1, 2, 4];
const SLICES = 8;
const SLICE_WORDS = 5;

export function pwmSlice(gpio: number): number {
  return (gpio >> 1) % SLICES;
}

/** The PWM block as duty and frequency. It has no counter, so a fast carrier costs nothing to emulate. */
export class Pwm extends BasePeripheral {
  private readonly registers = new Uint32Array(0x400);

  constructor(
    mcu: RP2040,
    private readonly onChange: (slice: number) => void,
  ) {
    super(mcu, 'PWM');
    for (let slice = 0; slice < SLICES; slice++) {
      this.registers[slice * SLICE_WORDS + DIV] = 16;
      this.registers[slice * SLICE_WORDS + TOP] = 0xffff;
    }
  }

  drive(gpio: number): PinDrive {
    const slice = this.registers.subarray(pwmSlice(gpio) * SLICE_WORDS);
    if (!(slice[CSR] & ENABLE)) return { kind: 'level', high: false };
    const channel = gpio & 1;
    const counts = (slice[TOP] & 0xffff) + 1;
    const duty = Math.min(1, ((slice[CC] >>> (16 * channel)) & 0xffff) / counts);
    const divider = ((slice[DIV] >> 4) & 0xff || 256) + (slice[DIV] & 15) / 16;
    return {
      kind: 'pwm',
      duty: slice[CSR] & (INVERT_A << channel) ? 1 - duty : duty,
      hz: this.rp2040.clkSys / (divider * counts * (slice[CSR] & PHASE_CORRECT ? 2 : 1)),
    };
  }

  override readUint32(offset: number): number {
    return this.registers[(offset & 0xfff) / 4];
  }

  override writeUint32(offset: number, value: number): void {
    this.registers[offset / 4] = value;
    this.onChange(Math.floor(offset / 4 / SLICE_WORDS));
  }
}
