import { RP2040 } from 'rp2040js';
import type { PinName } from '../../../board/types.js';
import type { SimClock } from '../clock.js';
import type { BoardWires, Engine, ResetCause } from '../engine.js';
import { ChipClock } from './chip-clock.js';
import { loadPicoImage } from './image.js';
import { FLASH_START, WATCHDOG } from './memory.js';
import { observe, type PicoObserver } from './observer.js';
import { GPIO_COUNT, Pins, RESET_DRIVE, VBUS_GPIO } from './pins.js';
import { Processor } from './processor.js';
import { findFile, storeFiles } from './storage.js';
import { type UsbCable, UsbHost } from './usb-host.js';

export interface PicoOptions {
  /** The contents of Storage at the first boot. */
  files?: Record<string, Uint8Array>;
  usbConnected?: boolean;
  /** False leaves every instruction to rp2040js, which gives the same results many times slower. */
  translate?: boolean;
}

/** The parts of rp2040js's watchdog that a reset carries over. */
interface Watchdog {
  reason: number;
  scratchData: Uint32Array;
  onWatchdogTrigger: () => void;
}

const REASON_TIMER = 1;
const VBUS_PIN = `D${VBUS_GPIO}`;

function gpioOf(pin: PinName): number {
  return Number(pin.slice(1));
}

/** Espruino's own RP2040 image on an emulated Raspberry Pi Pico. */
export class PicoEngine implements Engine {
  readonly resets: ResetCause[] = [];
  observer?: PicoObserver;
  private readonly processor: Processor;
  private readonly cable: UsbCable;
  /** All that a reset replaces. Absent while the power is off. */
  private chip?: { clock: ChipClock; pins: Pins; usb: UsbHost; watchdog: Watchdog };
  private cancelBoot: () => void;

  constructor(
    private readonly clock: SimClock,
    private readonly wires: BoardWires,
    { files = {}, usbConnected = true, translate = true }: PicoOptions = {},
  ) {
    this.processor = new Processor(clock, loadPicoImage(), translate);
    storeFiles(this.processor.memory.flash, files);
    this.cable = { connected: usbConnected, reading: true, unsent: [], onData: (bytes) => wires.usbTransmit(bytes) };
    this.cancelBoot = clock.schedule(0, () => {
      this.releasePins();
      this.boot();
    });
  }

  runUntil(timeUs: number): void {
    this.processor.runUntil(timeUs);
  }

  inputChanged(pin: PinName, high: boolean): void {
    if (pin !== VBUS_PIN) this.chip?.pins.setInput(gpioOf(pin), high);
  }

  receiveByte(pin: PinName, byte: number, baud: number): void {
    this.chip?.pins.receive(gpioOf(pin), byte, baud);
  }

  usbReceive(bytes: Uint8Array): void {
    if (!this.cable.connected || !bytes.length) return;
    this.cable.unsent.push(Uint8Array.from(bytes));
    this.chip?.usb.update();
  }

  setUsb({ connected, reading }: { connected: boolean; reading: boolean }): void {
    Object.assign(this.cable, { connected, reading });
    if (!connected) this.cable.unsent.length = 0;
    this.chip?.pins.setInput(VBUS_GPIO, connected);
    this.chip?.usb.update();
  }

  reset(cause: ResetCause, offMs = 0): void {
    const before = cause === 'watchdog' ? this.chip?.watchdog : undefined;
    this.resets.push(cause);
    this.cancelBoot();
    this.processor.halt();
    this.chip?.clock.stop();
    this.chip = undefined;
    this.cable.unsent.length = 0;
    this.releasePins();
    this.cancelBoot = this.clock.schedule(offMs * 1000, () => this.boot(before));
  }

  readFile(name: string): Uint8Array | undefined {
    const file = findFile(this.processor.memory.flash, name);
    return file && this.processor.memory.flash.slice(file.offset, file.offset + file.length);
  }

  get ram(): Uint8Array {
    return this.processor.memory.ram;
  }

  /** Where a file's data lies in flash. */
  fileOffset(name: string): number | undefined {
    return findFile(this.processor.memory.flash, name)?.offset;
  }

  /** The flash offset of the byte last read from Storage. Code runs from there, so this is where the lexer is. */
  get storageRead(): number {
    return this.processor.memory.storageRead;
  }

  forgetStorageRead(): void {
    this.processor.memory.storageRead = 0;
  }

  private releasePins(): void {
    for (let gpio = 0; gpio < GPIO_COUNT; gpio++) if (gpio !== VBUS_GPIO) this.wires.drive(`D${gpio}`, RESET_DRIVE);
  }

  /** `bitten` is the watchdog that caused this boot. */
  private boot(bitten?: Watchdog): void {
    const { wires, processor } = this;
    const clock = new ChipClock(this.clock);
    const mcu = new RP2040(clock);
    const ignore = (): void => {};
    // A real core takes a hard fault at a breakpoint or an unaligned access, and the SDK's handler stops it for good.
    mcu.onBreak = () => processor.halt();
    mcu.logger = {
      debug: ignore,
      warn: ignore,
      error: (_, message) => message.includes('aligned') && processor.halt(),
      // rp2040js only logs SEV, and the SDK's sleep depends on it.
      info: (_, message) => message === 'SEV' && (mcu.core.eventRegistered = true),
    };

    const watchdog = mcu.peripherals[WATCHDOG] as unknown as Watchdog;
    const bite = clock.createAlarm(() => this.reset('watchdog'));
    watchdog.onWatchdogTrigger = () => bite.schedule(0);
    if (bitten) {
      watchdog.reason = bitten.reason || REASON_TIMER;
      watchdog.scratchData.set(bitten.scratchData);
    }

    const pins = new Pins(mcu, {
      drive: (pin, drive) => pin !== VBUS_PIN && wires.drive(pin, drive),
      readLevel: (pin) => (pin === VBUS_PIN ? this.cable.connected : wires.readLevel(pin)),
      readVolts: (pin) => wires.readVolts(pin),
      transmit: (pin, byte, baud) => wires.transmit(pin, byte, baud),
    });
    this.chip = { clock, pins, usb: new UsbHost(mcu, this.cable), watchdog };
    observe(mcu, () => this.observer);
    processor.start(mcu);
    // The boot ROM's search for a flash chip cannot succeed here, so start where it would end.
    mcu.core.PC = FLASH_START;
  }
}
