import type { BoardRuntime, PinName } from '../../../board/types.js';
import { PIN_VOLTS } from '../../config/analog.js';
import type { SimClock } from '../clock.js';
import type { BoardWires, PinDrive } from '../engine.js';
import { ESP32_DAC_PINS, ESP32_PULLED_UP, QUIRKS } from './quirks.js';

const FLOAT: PinDrive = { kind: 'float' };
const NOTCH_US = 3;
export const PIN_MODES =
  'analog input input_pullup input_pulldown output opendrain opendrain_pullup af_output af_opendrain'.split(' ');

interface Pad {
  mode: string;
  /** Set by `pinMode`: reads and writes then leave the mode alone. */
  manual: boolean;
  latch: boolean;
  /** What the pad carries in an `af_` mode. */
  peripheral?: PinDrive;
  uart?: string;
  pulsesEndUs: number;
}

/** The chip's pins, with Espruino's automatic modes. */
export class Pads {
  private readonly pads = new Map<PinName, Pad>();
  private readonly pulses = new Set<() => void>();

  constructor(
    private readonly board: BoardRuntime,
    private readonly clock: SimClock,
    private readonly wires: BoardWires,
  ) {
    for (const pin of board.pins) this.pads.set(pin, { mode: 'input', manual: false, latch: false, pulsesEndUs: 0 });
  }

  mode(pin: PinName): string {
    return this.pad(pin).mode;
  }

  setMode(pin: PinName, mode: string | undefined, manual: boolean): void {
    const pad = this.pad(pin);
    pad.manual = manual;
    if (mode === undefined) return;
    pad.mode = mode;
    if (!mode.startsWith('af_')) pad.uart = undefined;
    this.apply(pin, pad);
  }

  write(pin: PinName, high: boolean): void {
    const pad = this.pad(pin);
    pad.latch = high;
    // On the ESP32 a write takes the pad from a peripheral, whatever the mode.
    const takes = !pad.manual || (this.board.name === 'esp32' && pad.mode.startsWith('af_'));
    this.setMode(pin, takes ? 'output' : pad.mode, pad.manual);
  }

  toggle(pin: PinName): boolean {
    this.write(pin, !this.pad(pin).latch);
    return this.pad(pin).latch;
  }

  read(pin: PinName): boolean {
    const pad = this.pad(pin);
    if (!pad.manual && pad.mode !== 'input') this.setMode(pin, 'input', false);
    return this.wires.readLevel(pin);
  }

  analogRead(pin: PinName): number {
    if (!this.pad(pin).manual) this.setMode(pin, 'analog', false);
    return Math.min(4095, Math.max(0, Math.round((this.wires.readVolts(pin) / PIN_VOLTS) * 4096))) / 4096;
  }

  analogWrite(pin: PinName, value: number, requestedHz: number): void {
    const { name } = this.board;
    const pad = this.pad(pin);
    const share = Math.min(1, Math.max(0, value || 0));
    const anyHz = requestedHz > 0 ? requestedHz : QUIRKS[name].defaultPwmHz;
    const hz = name === 'espruino-pico' ? anyHz : Math.floor(anyHz);
    if (name === 'pi-pico' && hz < 8) return;
    if (name === 'pi-pico' && !pad.manual && pad.mode === 'af_output') {
      this.wires.drive(pin, { kind: 'level', high: pad.latch });
      this.clock.advanceTo(this.clock.nowUs + NOTCH_US);
    }
    if (name === 'esp32' && ESP32_DAC_PINS.includes(pin)) {
      pad.peripheral = { kind: 'dac', volts: ((Math.floor(share * 256) & 255) / 255) * PIN_VOLTS };
    } else {
      pad.peripheral = { kind: 'pwm', duty: QUIRKS[name].pwmDuty(share, hz), hz };
      if (name === 'esp32' && hz !== QUIRKS.esp32.defaultPwmHz) pad.peripheral.restart = true;
    }
    pad.uart = undefined;
    if (!pad.manual || name !== 'espruino-pico') pad.mode = 'af_output';
    this.apply(pin, pad);
  }

  /** Queues pulses behind any still running on the pin. The timer interrupt ends them, even while code is stuck. */
  pulse(pin: PinName, high: boolean, lengthsMs: number[]): void {
    const pad = this.pad(pin);
    if (pad.pulsesEndUs <= this.clock.nowUs) {
      pad.pulsesEndUs = this.clock.nowUs;
      this.write(pin, high);
    } else {
      this.writeAt(pin, pad.pulsesEndUs, high);
    }
    lengthsMs.forEach((lengthMs, index) => {
      pad.pulsesEndUs += lengthMs * 1000;
      this.writeAt(pin, pad.pulsesEndUs, index % 2 ? high : !high);
    });
  }

  get pulsing(): boolean {
    return this.pulses.size > 0;
  }

  attachUart(pin: PinName, device: string, role: 'tx' | 'rx'): void {
    const pad = this.pad(pin);
    pad.mode = 'af_output';
    pad.uart = device;
    pad.peripheral = { kind: role === 'tx' ? 'level' : 'pull', high: true };
    this.apply(pin, pad);
  }

  /** The UART that the pad is routed to. */
  uart(pin: PinName): string | undefined {
    return this.pads.get(pin)?.uart;
  }

  /** What a reset of the chip does. A restart of the ESP32's CPU alone leaves the pads as they are. */
  chipReset(cpuOnly: boolean): void {
    this.cancelPulses();
    if (cpuOnly) return;
    for (const pin of this.board.pins) this.release(pin, this.board.name === 'pi-pico' ? 'input_pulldown' : 'input');
    if (this.board.name !== 'espruino-pico') return;
    for (const pin of ['A15', 'B4']) if (this.pads.has(pin)) this.release(pin, 'input_pullup');
  }

  /** What Espruino does as it starts, and on `reset()` and `load()`. */
  interpreterReset(): void {
    this.cancelPulses();
    for (const [pin, pad] of this.pads) {
      pad.manual = false;
      if (this.board.name === 'espruino-pico') this.release(pin, 'analog');
      if (this.board.name === 'esp32' && ESP32_PULLED_UP.includes(pin)) this.release(pin, 'input_pullup');
    }
  }

  private release(pin: PinName, mode: string): void {
    Object.assign(this.pad(pin), { latch: false, peripheral: undefined });
    this.setMode(pin, mode, false);
  }

  private cancelPulses(): void {
    for (const cancel of this.pulses) cancel();
    this.pulses.clear();
    for (const pad of this.pads.values()) pad.pulsesEndUs = 0;
  }

  private writeAt(pin: PinName, timeUs: number, high: boolean): void {
    const cancel = this.clock.schedule(timeUs - this.clock.nowUs, () => {
      this.pulses.delete(cancel);
      const pad = this.pad(pin);
      pad.latch = high;
      this.apply(pin, pad);
    });
    this.pulses.add(cancel);
  }

  private pad(pin: PinName): Pad {
    return this.pads.get(pin) as Pad;
  }

  private apply(pin: PinName, { mode, latch, peripheral }: Pad): void {
    let drive = FLOAT;
    if (mode.startsWith('af_')) drive = peripheral ?? { kind: 'level', high: false };
    else if (mode === 'output' || (mode.startsWith('opendrain') && !latch)) drive = { kind: 'level', high: latch };
    else if (mode.includes('pull')) drive = { kind: 'pull', high: mode.endsWith('up') };
    this.wires.drive(pin, drive);
  }
}
