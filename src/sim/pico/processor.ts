import type { RP2040 } from 'rp2040js';
import type { SimClock } from '../clock.js';
import { flashFunctions, type RomFunction } from './flash-rom.js';
import type { PicoImage } from './image.js';
import { FLASH_BYTES, ROM_BYTES } from './memory.js';

const CYCLES_PER_US = 125;

export class Processor {
  readonly flash = new Uint8Array(FLASH_BYTES).fill(0xff);
  private readonly romFunctions: Map<number, RomFunction>;
  private mcu?: RP2040;
  private cycles = 0;

  constructor(
    private readonly clock: SimClock,
    private readonly image: PicoImage,
  ) {
    this.flash.set(image.flash);
    this.romFunctions = flashFunctions(image.rom);
  }

  start(mcu: RP2040): void {
    new Uint8Array(mcu.bootrom.buffer).set(this.image.rom);
    Object.assign(mcu, { flash: this.flash, flashView: new DataView(this.flash.buffer) });
    mcu.core.reset();
    this.mcu = mcu;
    this.cycles = Math.ceil(this.clock.nowUs * CYCLES_PER_US);
  }

  halt(): void {
    this.mcu = undefined;
  }

  runUntil(timeUs: number): void {
    const { clock } = this;
    for (;;) {
      const nowUs = this.cycles / CYCLES_PER_US;
      clock.advanceTo(Math.min(nowUs, timeUs));
      if (nowUs >= timeUs) return;
      const { mcu } = this;
      if (!mcu || mcu.core.waiting) {
        this.cycles = Math.max(this.cycles + 1, Math.ceil(Math.min(clock.nextUs, timeUs) * CYCLES_PER_US));
        continue;
      }
      const { core } = mcu;
      const standIn = core.PC < ROM_BYTES && this.romFunctions.get(core.PC);
      if (standIn) {
        this.cycles += standIn(mcu) * CYCLES_PER_US;
        core.PC = core.LR & ~1;
      } else this.cycles += core.executeInstruction();
    }
  }
}
