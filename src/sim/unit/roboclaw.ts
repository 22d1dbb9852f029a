import type { SimClock } from '../clock.js';
import type { Terminal, UnitTerminals } from '../terminals.js';
import { auxOutput, isClamping } from './aux-outputs.js';
import { Battery } from './battery.js';
import { CommandSet } from './command-set.js';
import type { UnitSetup } from './config-word.js';
import { Controller, type Hardware } from './controller.js';
import { framesOf } from './frames.js';
import { type Generation, generationOf } from './generation.js';
import { Inputs } from './inputs.js';
import { runSerialByte } from './motion-commands.js';
import { Motor } from './motor.js';
import { type Pair, TICK_HZ } from './numbers.js';
import { initialSettings, type UnitDefects, type UnitOptions } from './options.js';
import { encodeReply, PacketParser, type Request } from './packets.js';
import { AUX_PINS, type AuxPin } from './pin-functions.js';
import type { Settings } from './settings.js';
import type { Condition, Fault } from './status.js';
import { baudsAgree, byteTimeUs, resample, Transmitter } from './uart.js';

export type { UnitDefects, UnitOptions } from './options.js';

/** A packet that the unit accepted, with its raw wire integers. */
export interface ObservedCommand {
  timeUs: number;
  port: 'uart' | 'usb';
  address: number;
  command: number;
  fields: number[];
}

const PACKET_GAP_US = 10_000;
/** After command 94 the unit runs on for a while, and is then away for a while. */
const RESTART = { afterMs: 1000, awayMs: 500 };
/** Bits of the config word that say how S1 and S2 are read. */
const MODE_BITS = 0x0fe3;
const TERMINALS: Terminal[] = ['S1', 'S2', 'S3', 'S4', 'S5'];

/** A two-channel RoboClaw with its motors and battery. It learns of the outside only through its terminals. */
export class SimulatedRoboClaw implements UnitTerminals, Hardware {
  onTransmit?: (byte: number, baud: number, openDrain: boolean) => void;
  onUsbTransmit?: (bytes: Uint8Array) => void;
  onCommand?: (command: ObservedCommand) => void;

  readonly firmware: string;
  readonly motors: Pair<Motor>;
  readonly battery: Battery;
  readonly defects: UnitDefects;
  logicVolts: number;
  temperatureC = 25;
  temperature2C = 25;
  turnaroundUs?: number;

  private readonly generation: Generation;
  private readonly commands: CommandSet;
  private readonly transmitter: Transmitter;
  private readonly parsers: Record<'uart' | 'usb', PacketParser>;
  private readonly heardAtUs = { uart: -Infinity, usb: -Infinity };
  private readonly levels = [false, false, true, true, true];
  private readonly volts: Pair<number> = [0, 0];
  private controller!: Controller;
  private inputs!: Inputs;
  private running = false;
  private cancelPowerChange?: () => void;
  private selectedAtUs = -Infinity;
  private movedAtUs: number;

  constructor(
    private readonly clock: SimClock,
    options: UnitOptions,
  ) {
    this.firmware = options.firmware ?? '4.1.34';
    this.generation = generationOf(this.firmware, options.layouts, options.mcpCommands);
    const saved = initialSettings(options, this.generation);
    this.commands = new CommandSet(this.generation, `USB Roboclaw 2x15a v${this.firmware}\n`, saved);
    this.battery = new Battery(options.battery);
    this.logicVolts = this.battery.volts;
    this.motors = [0, 1].map((side) => new Motor(this.battery.volts, options.motors?.[side])) as Pair<Motor>;
    this.defects = { ignoresS3: false, silent: false, noAck: false, ...options.defects };
    this.turnaroundUs = options.turnaroundUs;
    this.transmitter = new Transmitter(clock);
    const frames = framesOf(this.generation);
    this.parsers = {
      uart: new PacketParser(frames, (address) => address === this.setup.address),
      usb: new PacketParser(frames, () => true),
    };
    this.movedAtUs = clock.nowUs;
    this.powerOn();
    clock.every(1e6 / TICK_HZ, () => this.act(() => this.tick()));
  }

  get powered(): boolean {
    return this.running;
  }

  get estopped(): boolean {
    return this.running && this.controller.estopped;
  }

  /** The mode and options in force. */
  get setup(): Readonly<UnitSetup> {
    return this.controller.setup;
  }

  /** A copy of the settings in force. */
  get settings(): Settings {
    return structuredClone(this.controller.settings);
  }

  /** A copy of the settings that the next start will load. */
  get savedSettings(): Settings {
    return structuredClone(this.commands.saved);
  }

  /** What the status word holds, by name. */
  get conditions(): Condition[] {
    return this.running ? this.controller.conditions : [];
  }

  /** How far an output pin is active, from 0 to 1, or undefined if it is not set as an output. */
  output(pin: AuxPin): number | undefined {
    return this.running ? auxOutput(this.controller, AUX_PINS.indexOf(pin), this.transmitter.busy) : undefined;
  }

  /** Latches a fault that the model has no cause for, such as `m1-driver-fault`, until the next start. */
  raiseFault(fault: Fault): void {
    this.act(() => this.controller.faults.add(fault));
  }

  /** Loses counts, latches and unsaved settings. With `Infinity` it stays off until the next call. */
  powerCycle(offMs = 0): void {
    this.moveOn();
    this.running = false;
    this.cancelPowerChange?.();
    this.inputs.close();
    this.transmitter.abort();
    for (const motor of this.motors) Object.assign(motor, { duty: 0, coasting: true });
    if (offMs <= 0) this.powerOn();
    else if (offMs < Infinity) this.cancelPowerChange = this.clock.schedule(offMs * 1000, () => this.powerOn());
  }

  isAsserted(pin: number): boolean {
    return !this.levels[pin + 2] && !(pin === 0 && this.defects.ignoresS3);
  }

  setLevel(terminal: Terminal, high: boolean): void {
    const index = TERMINALS.indexOf(terminal);
    if (this.levels[index] === high) return;
    this.levels[index] = high;
    if (terminal === 'S2') this.selectedAtUs = this.clock.nowUs;
    if (terminal !== 'S3' || !this.defects.ignoresS3) this.act(() => this.inputs.edge(index, high));
  }

  setVolts(terminal: 'S1' | 'S2', volts: number): void {
    this.volts[terminal === 'S1' ? 0 : 1] = volts;
    this.act(() => (terminal === 'S1' ? this.inputs.sample(volts, undefined) : this.inputs.sample(undefined, volts)));
  }

  receiveByte(byte: number, baud: number): void {
    if (!this.running) return;
    const setup = this.setup;
    const beganUs = this.clock.nowUs - byteTimeUs(baud);
    if (setup.input === 'packet') {
      this.hear('uart', baudsAgree(baud, setup.baud) ? byte : undefined, beganUs);
    } else if (setup.input === 'serial') {
      // Select must be high from the start bit on; the microsecond allows for rounding.
      if (setup.slaveSelect && (!this.levels[1] || this.selectedAtUs > beganUs + 1)) return;
      this.act(() => runSerialByte(this.controller, resample(byte, baud, setup.baud)));
      if (this.generation.atLeast('4.3.0')) this.inputs.feedSerialTimeout();
    }
  }

  receiveUsb(bytes: Uint8Array): void {
    for (const byte of bytes) if (this.running) this.hear('usb', byte, this.clock.nowUs);
  }

  private powerOn(): void {
    this.moveOn();
    this.controller = new Controller(this, this.generation, structuredClone(this.commands.saved));
    this.inputs = new Inputs(this.clock, this.controller, (change) => this.act(change));
    this.parsers.uart.reset();
    this.parsers.usb.reset();
    this.running = true;
    this.controller.drive();
  }

  /** Brings the motors up to the present, makes a change, and shows its result on the bridges at once. */
  private act(change: () => void): void {
    this.moveOn();
    if (!this.running) return;
    change();
    this.controller.drive();
  }

  private moveOn(): void {
    const seconds = (this.clock.nowUs - this.movedAtUs) / 1e6;
    if (seconds <= 0) return;
    this.movedAtUs = this.clock.nowUs;
    let drawnA = 0;
    for (const motor of this.motors) {
      motor.step(seconds, this.battery.terminalVolts);
      drawnA += motor.currentA * motor.duty;
    }
    this.battery.step(seconds, drawnA, this.running && isClamping(this.controller));
    if (this.running) this.controller.readEncoders();
  }

  private tick(): void {
    this.inputs.sample(this.volts[0], this.volts[1]);
    this.controller.tick();
  }

  /** An undefined byte is one that could not be made out. */
  private hear(port: 'uart' | 'usb', byte: number | undefined, beganUs: number): void {
    const parser = this.parsers[port];
    if (beganUs - this.heardAtUs[port] > PACKET_GAP_US) parser.reset();
    this.heardAtUs[port] = this.clock.nowUs;
    if (byte === undefined) return parser.loseSync();
    const request = parser.push(byte);
    if (request) this.act(() => this.obey(port, request));
  }

  private obey(port: 'uart' | 'usb', request: Request): void {
    const { controller, clock } = this;
    const { address, command, fields } = request;
    // The reply leaves as the unit was set before the command.
    const { baud, multiUnit } = controller.setup;
    const config = controller.settings.config;
    const values = this.commands.execute(controller, request);
    if (values === undefined) return;
    if ((config ^ controller.settings.config) & MODE_BITS) {
      controller.stopMotors();
      this.inputs.close();
      this.inputs = new Inputs(clock, controller, (change) => this.act(change));
    }
    if (controller.setup.input === 'packet') this.inputs.feedSerialTimeout();
    if (command === 94) {
      this.cancelPowerChange?.();
      this.cancelPowerChange = clock.schedule(RESTART.afterMs * 1000, () => this.powerCycle(RESTART.awayMs));
    }
    const reply = encodeReply(request, values);
    if (port === 'usb') {
      clock.schedule(0, () => this.onUsbTransmit?.(Uint8Array.from(reply)));
    } else if (!this.defects.silent && (request.frame.reply || !this.defects.noAck)) {
      const delayUs = this.turnaroundUs ?? (baud <= 38400 ? 1000 : 200);
      this.transmitter.send(reply, baud, delayUs, (byte) => this.onTransmit?.(byte, baud, multiUnit));
    }
    this.onCommand?.({ timeUs: clock.nowUs, port, address, command, fields });
  }
}
