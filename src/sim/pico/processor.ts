import type { RP2040 } from 'rp2040js';
import type { SimClock } from '../clock.js';
import { flashFunctions, type RomFunction } from './flash-rom.js';
import type { PicoImage } from './image.js';
import { STOP } from './jit/layout.js';
import { Translator } from './jit/translator.js';
import { ROM_BYTES } from './memory.js';

const CYCLES_PER_US = 125;
/** Keeps the budget a small integer. */
const LONGEST_RUN_CYCLES = 1 << 28;

const compiledByImage = new WeakMap<PicoImage, Map<number, object>>();

/** The first cycle that begins at or after a time. */
function cycleAt(timeUs: number): number {
  const cycle = Math.round(timeUs * CYCLES_PER_US);
  return cycle / CYCLES_PER_US < timeUs ? cycle + 1 : cycle;
}

/** Keeps the core and the shared clock in step. The core is rp2040js's, and hot code is translated for speed. */
export class Processor {
  readonly memory: Translator;
  private readonly romFunctions: Map<number, RomFunction>;
  private mcu?: RP2040;
  /** Since the start of the simulation. */
  private cycles = 0;

  constructor(
    private readonly clock: SimClock,
    image: PicoImage,
    private readonly translates: boolean,
  ) {
    if (!compiledByImage.has(image)) compiledByImage.set(image, new Map());
    this.memory = new Translator(compiledByImage.get(image));
    this.memory.flash.fill(0xff).set(image.flash);
    this.memory.rom.set(image.rom);
    this.romFunctions = flashFunctions(image.rom);
  }

  start(mcu: RP2040): void {
    this.memory.attach(mcu);
    mcu.core.reset();
    this.mcu = mcu;
    this.cycles = cycleAt(this.clock.nowUs);
  }

  halt(): void {
    this.mcu = undefined;
  }

  runUntil(timeUs: number): void {
    const { clock, memory } = this;
    /** Whether control came here by a branch or from translated code, which makes it worth translating from here. */
    let arrived = false;
    for (;;) {
      const nowUs = this.cycles / CYCLES_PER_US;
      clock.advanceTo(Math.min(nowUs, timeUs));
      if (nowUs >= timeUs) return;
      const { mcu } = this;
      if (!mcu || mcu.core.waiting) {
        this.cycles = cycleAt(Math.min(clock.nextUs, timeUs));
        continue;
      }
      const { core } = mcu;
      // rp2040js leaves the Thumb bit in PC when it takes an exception.
      let pc = (core.PC &= ~1) >>> 0;
      const standIn = pc < ROM_BYTES && this.romFunctions.get(pc);
      if (standIn) {
        this.cycles += standIn(mcu) * CYCLES_PER_US;
        core.PC = core.LR;
        continue;
      }
      let gaveUp = false;
      if (this.translates && !core.interruptsUpdated && (memory.has(pc) || (arrived && memory.visit(pc)))) {
        const budget = Math.min(cycleAt(Math.min(clock.nextUs, timeUs)) - this.cycles, LONGEST_RUN_CYCLES);
        const spent = memory.run(core, budget);
        this.cycles += spent;
        arrived = memory.stop === STOP.untranslated;
        if (arrived || spent >= budget) continue;
        // No alarm is due yet, so this only tells the peripherals the time.
        clock.advanceTo(this.cycles / CYCLES_PER_US);
        gaveUp = memory.stop === STOP.interpretNext;
        pc = core.PC;
      }
      this.cycles += core.executeInstruction();
      arrived = gaveUp || (core.PC - pc) >>> 0 > 2;
    }
  }
}
