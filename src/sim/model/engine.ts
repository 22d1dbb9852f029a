import type { BoardRuntime, PinName } from '../../../board/types.js';
import type { SimClock } from '../clock.js';
import type { BoardWires, Engine, ResetCause } from '../engine.js';
import { addPeripherals } from './api/peripherals.js';
import { addPins } from './api/pins.js';
import { addSerial } from './api/serial.js';
import { addSystem } from './api/system.js';
import { addTimers } from './api/timers.js';
import { Console } from './console.js';
import { Cpu } from './cpu.js';
import { Devices } from './devices.js';
import type { Esp32InputVariant } from './esp32-input.js';
import type { Hardware } from './hardware.js';
import { Interpreter } from './interpreter.js';
import { Pads } from './pads.js';
import { QUIRKS } from './quirks.js';
import { Storage } from './storage.js';
import { Watchdog } from './watchdog.js';

export interface ModelOptions {
  board: BoardRuntime;
  files: Record<string, Uint8Array>;
  usbConnected: boolean;
  esp32Input?: Esp32InputVariant;
  /** How much faster than true time the board's clock runs, as a fraction. By default the board's worst. */
  clockError?: number;
}

const PI_PICO_FORCED_RESET = 1 << 1;
const STM32_SOFTWARE_RESET = 1 << 28;
const STM32_PIN_RESET = 1 << 26;
const STM32_POWER_RESET = 0b111 << 25;
/** The enable pin counts as a power-on. Espruino's watchdog ends in a software restart. */
const ESP32_RESET_REASON = { pin: 1, power: 1, watchdog: 12, software: 12 };

/**
 * Runs a bundle in a Node sandbox, on the virtual clock, with one board's quirks. A callback runs to its end, so
 * `runUntil` may return later than asked by the length of one.
 */
export class ModelEngine implements Engine {
  readonly resets: ResetCause[] = [];
  private readonly hardware: Hardware;
  private interpreter?: Interpreter;
  /** Absent once the chip has booted. */
  private bootAtUs?: number;
  private hung = false;

  constructor(clock: SimClock, wires: BoardWires, options: ModelOptions) {
    const { board } = options;
    const cpu = new Cpu(clock);
    const pads = new Pads(board, clock, wires);
    this.hardware = {
      board,
      clock,
      cpu,
      pads,
      devices: new Devices(board, clock, wires, pads, cpu, options.esp32Input ?? '2v29'),
      storage: new Storage(board.storageBytes, options.files),
      watchdog: new Watchdog(clock, cpu, () => this.reset('watchdog')),
      clockRate: 1 + (options.clockError ?? board.clockError),
      epochUs: clock.nowUs,
      resetFlags: { 'espruino-pico': STM32_POWER_RESET, esp32: ESP32_RESET_REASON.power, 'pi-pico': 0 }[board.name],
      reboot: () => this.restartChip('software', 0),
    };
    this.setUsb({ connected: options.usbConnected, reading: true });
    pads.chipReset(false);
    this.bootAtUs = clock.nowUs;
  }

  runUntil(timeUs: number): void {
    const { clock, cpu } = this.hardware;
    while (clock.nowUs < timeUs) {
      const dueUs = this.bootAtUs ?? (this.hung ? undefined : this.interpreter?.dueUs) ?? Infinity;
      if (dueUs > clock.nowUs) clock.advanceTo(Math.min(timeUs, dueUs, clock.nextUs));
      else this.hung = cpu.run(this.step) === 'hang';
    }
  }

  inputChanged(pin: PinName, high: boolean): void {
    const { interpreter } = this;
    if (interpreter?.schedule.isWatched(pin)) this.hardware.devices.events.pushEdge(pin, high, interpreter.timeS);
  }

  receiveByte(pin: PinName, byte: number, baud: number): void {
    this.hardware.devices.receiveByte(pin, byte, baud);
  }

  usbReceive(bytes: Uint8Array): void {
    const rebooting = this.bootAtUs !== undefined && this.bootAtUs > this.hardware.clock.nowUs;
    if (!rebooting) this.hardware.devices.usbReceive(bytes);
  }

  setUsb(state: { connected: boolean; reading: boolean }): void {
    this.hardware.devices.setUsb(state);
    this.interpreter?.jobs.push(() => this.interpreter?.console.followUsb());
  }

  reset(cause: ResetCause, offMs = 0): void {
    this.resets.push(cause);
    this.restartChip(cause, offMs);
  }

  readFile(name: string): Uint8Array | undefined {
    const file = this.hardware.storage.read(name);
    return file && Uint8Array.from(file);
  }

  private readonly step = (): void => {
    const { hardware, interpreter } = this;
    if (!interpreter) {
      this.bootAtUs = undefined;
      hardware.epochUs = hardware.clock.nowUs;
      hardware.devices.powerUp();
      this.start(new Console(hardware), ['.bootPowerOn'], '.bootcde');
    } else if (interpreter.restart) {
      interpreter.emit(interpreter.E, 'kill');
      this.start(interpreter.console, [], interpreter.restart.file);
    } else {
      interpreter.pass();
    }
  };

  private start(console: Console, firstFiles: string[], mainFile?: string): void {
    const { pads, devices, storage } = this.hardware;
    this.interpreter = undefined;
    pads.interpreterReset();
    devices.interpreterReset();
    console.forced = false;
    console.echo = true;
    const interpreter = new Interpreter(this.hardware, console);
    addSerial(interpreter, addPins(interpreter));
    addPeripherals(interpreter);
    addTimers(interpreter);
    addSystem(interpreter);
    this.interpreter = interpreter;

    const main = storage.read('.bootrst') ? '.bootrst' : mainFile;
    for (const name of [...firstFiles, '.boot0', '.boot1', '.boot2', '.boot3', ...(main ? [main] : [])]) {
      const code = storage.read(name)?.toString('latin1');
      if (code) interpreter.call(() => interpreter.evaluate(code, name));
      interpreter.reportErrors();
    }
    interpreter.emit(interpreter.E, 'init');
    console.followUsb();
    if (!mainFile || !storage.read(mainFile)) console.print('\nEspruino 2v29, modelled\n\n');
    interpreter.pass();
  }

  private restartChip(cause: ResetCause | 'software', offMs: number): void {
    const { hardware } = this;
    const { board, cpu } = hardware;
    cpu.halt = 'reset';
    cpu.busySinceUs = undefined;
    this.interpreter = undefined;
    this.hung = false;
    this.bootAtUs = hardware.clock.nowUs + (offMs + QUIRKS[board.name].bootMs) * 1000;
    hardware.watchdog.disable();
    hardware.devices.chipReset();
    hardware.pads.chipReset(board.name === 'esp32' && (cause === 'watchdog' || cause === 'software'));

    const watchdogFlag = cause === 'watchdog' ? (board.resetCause?.watchdogMask ?? 0) : 0;
    if (board.name === 'esp32') hardware.resetFlags = ESP32_RESET_REASON[cause];
    else if (board.name === 'pi-pico') hardware.resetFlags = cause === 'software' ? PI_PICO_FORCED_RESET : watchdogFlag;
    else if (cause === 'power') hardware.resetFlags = STM32_POWER_RESET;
    else hardware.resetFlags |= STM32_PIN_RESET | watchdogFlag | (cause === 'software' ? STM32_SOFTWARE_RESET : 0);
  }
}
