import { BOARDS } from '../../board/index.js';
import type { PinName } from '../../board/types.js';
import type { RobotConfig } from '../config/types.js';
import { BridgeError } from '../errors.js';
import type { Port } from '../host/port.js';
import { SimClock } from './clock.js';
import type { Engine } from './engine.js';
import { HostLink, uartChannel, UsbChannel, type HostChannel } from './host-link.js';
import { VirtualPorts } from './ports.js';
import { PROBE_PINS, probePulseMs, type ProbeFault } from './probe.js';
import { followWallClock } from './real-time.js';
import { prepareEngine, usesProbe, type EngineMaker, type SimulationOptions } from './setup.js';
import { Signal } from './signal.js';
import type { SimulatedRoboClaw } from './unit/roboclaw.js';
import { createUnits } from './units.js';
import type { BusFilter } from './wiring/bus.js';
import { Harness } from './wiring/harness.js';
import type { Wire } from './wiring/options.js';
import type { Line, Pin } from './wiring/pin.js';
import { asReceived, Transmitter } from './wiring/uart.js';
import type { UnitInput } from './wiring/unit-input.js';
import type { WorldFile } from './world/file.js';
import { loadWorld } from './world/load.js';
import { World } from './world/world.js';

export type { EngineName, SimulationOptions } from './setup.js';
export type { BusFilter } from './wiring/bus.js';
export type { Wire } from './wiring/options.js';
export type Fault = ProbeFault | 'reset' | 'brown-out';

const POLL_US = 250;
const BROWN_OUT_MS = 200;
const USB_LATENCY_US = 250;
const ADAPTER_BAUD = 38400;

/** A board, its wires and its RoboClaws on one virtual clock. Time passes only inside `run`, `runUntil` and `drive`. */
export class Simulation {
  readonly clock = new SimClock();
  readonly units: SimulatedRoboClaw[];
  readonly engine: Engine;
  readonly host: HostLink;
  /** S1 and S2 of each unit, as levels, volts and bytes. */
  readonly inputs: { S1: UnitInput; S2: UnitInput }[];
  /** The stop line where it meets the units. */
  readonly stopLine: Line;
  /** The floor, and all that is wired to the robot beyond its config. */
  readonly world: World;
  private readonly harness: Harness;
  private readonly usb: UsbChannel;
  private readonly hostChannel: HostChannel;
  private readonly ports = new VirtualPorts(this.clock, (durationMs) => this.run(durationMs));
  private readonly unitOutputs: Signal<[bytes: Uint8Array]>[];
  private running = false;

  /** Builds the firmware unless `bundle` is given. The board boots as soon as time first passes. */
  static async create(config: RobotConfig, options: SimulationOptions = {}): Promise<Simulation> {
    const world = loadWorld(options.world ?? config.sim.world ?? {}, config);
    return new Simulation(config, options, world, await prepareEngine(config, options));
  }

  private constructor(
    readonly config: RobotConfig,
    private readonly options: SimulationOptions,
    world: WorldFile,
    makeEngine: EngineMaker,
  ) {
    const { clock } = this;
    this.units = createUnits(clock, config, world, options.units);
    this.harness = new Harness(clock, config, this.units, options.defects ?? {});
    this.inputs = this.harness.inputs;
    this.stopLine = this.harness.stop.line;
    if (usesProbe(options)) this.pin(PROBE_PINS[config.board]).set(false);
    this.engine = this.harness.engine = makeEngine(clock, this.harness);
    this.usb = new UsbChannel(this.harness, this.engine, options.usbConnected ?? true);
    this.hostChannel = config.host.uart ? uartChannel(clock, this.harness, config.host.uart) : this.usb;
    this.host = new HostLink(this.hostChannel, (done, limitMs, what) => this.runUntil(done, limitMs, what));
    this.unitOutputs = this.units.map((unit) => {
      const output = new Signal<[bytes: Uint8Array]>();
      unit.onUsbTransmit = (bytes) => void clock.schedule(USB_LATENCY_US, () => output.emit(bytes));
      return output;
    });
    this.world = new World(world, this);
  }

  get nowMs(): number {
    return this.clock.nowUs / 1000;
  }

  get stopLineHigh(): boolean {
    return this.stopLine.high;
  }

  run(durationMs: number): void {
    if (this.running) throw new Error('A listener cannot run the simulation that is calling it.');
    this.running = true;
    try {
      this.engine.runUntil(this.clock.nowUs + durationMs * 1000);
    } finally {
      this.running = false;
    }
  }

  /** Returns the ms that passed until `done` first held, looked at every 0.25 ms. Throws at the limit. */
  runUntil(done: () => boolean, limitMs: number, what = String(done)): number {
    const startMs = this.nowMs;
    let tookMs = done() ? 0 : undefined;
    // An alarm sees the moment even when it falls inside a long callback of the model engine.
    const cancel = this.clock.every(POLL_US, () => void (tookMs ??= done() ? this.nowMs - startMs : undefined));
    try {
      while (tookMs === undefined && this.nowMs - startMs < limitMs) this.run(POLL_US / 1000);
    } finally {
      cancel();
    }
    if (tookMs !== undefined && tookMs <= limitMs + POLL_US / 1000) return tookMs;
    const lastLines = JSON.stringify(this.host.lines.slice(-3));
    throw new BridgeError(
      'sim-timeout',
      `Waited ${limitMs} simulated ms for ${what}.`,
      `The board last sent ${lastLines}.`,
    );
  }

  /** Advances virtual time until the promise settles. */
  drive<Result>(work: Promise<Result>, limitMs = 3_600_000): Promise<Result> {
    return this.ports.drive(work, limitMs);
  }

  /** Follows the wall clock until the returned function is called. */
  runRealTime(): () => void {
    return followWallClock(this);
  }

  /** Calls `action` each period of virtual time, until the returned function is called. */
  every(periodMs: number, action: () => void): () => void {
    return this.clock.every(periodMs * 1000, action);
  }

  /** A pin of the board: its level, `record()` to tap it, `set()` to hold it from outside. */
  pin(name: PinName): Pin {
    if (BOARDS[this.config.board].pins.includes(name)) return this.harness.pin(name);
    throw new BridgeError('no-such-pin', `${this.config.board} has no pin ${name}.`, 'Name it as Espruino does.');
  }

  setButton(pressed: boolean): void {
    this.harness.stop.pressed = pressed;
    this.harness.stop.update();
  }

  /** `unit` confines a cut of S1 or S2 to one unit. Cutting `host` unplugs USB, if the host link is on it. */
  cut(wire: Wire, unit?: number): void {
    this.setCut(wire, true, unit);
  }

  mend(wire: Wire, unit?: number): void {
    this.setCut(wire, false, unit);
  }

  /** Sets or removes the filter on the serial line between the board and its units. */
  filterBus(filter: BusFilter | undefined): void {
    this.harness.filterBus(filter);
  }

  /** Returns as the fault begins. The probe's pulse takes about 1 ms of virtual time before that. */
  inject(fault: Fault): void {
    if (fault === 'reset') return this.engine.reset('pin');
    if (fault === 'brown-out') return this.engine.reset('power', BROWN_OUT_MS);
    if (!usesProbe(this.options)) {
      throw new BridgeError(
        'no-probe',
        `Injecting "${fault}" needs the probe.`,
        'Create the simulation with probe: true.',
      );
    }
    const pin = this.pin(PROBE_PINS[this.config.board]);
    pin.set(true);
    this.clock.schedule(probePulseMs(fault) * 1000, () => pin.set(false));
    if (!this.running) this.run(probePulseMs(fault));
  }

  /** The port that carries the host link: USB, or the config's UART. */
  hostPort(): Port {
    return this.ports.open('the simulated host link', this.hostChannel);
  }

  usbPort(): Port {
    return this.ports.open("the simulated board's USB port", this.usb);
  }

  /** A unit's own USB port. */
  unitPort(index = 0): Port {
    const unit = this.units.at(index);
    if (!unit) throw new BridgeError('no-such-unit', `The config has no unit ${index + 1}.`, 'Add it to an output.');
    return this.ports.open(`the USB port of simulated unit ${index + 1}`, {
      data: this.unitOutputs[index],
      write: (bytes) => void this.clock.schedule(USB_LATENCY_US, () => unit.receiveUsb(bytes)),
    });
  }

  /** A serial adapter on every unit's S1 and S2. Use it with a blank board, or the two will talk over each other. */
  busPort(baud = this.config.outputs.packet?.baud ?? ADAPTER_BAUD): Port {
    const data = new Signal<[bytes: Uint8Array]>();
    const transmitter = new Transmitter(this.clock, baud, (byte) => this.harness.sendToUnits(byte, transmitter.baud));
    const port = this.ports.open('the simulated bus', {
      data,
      write: (bytes) => transmitter.send(bytes),
      setBaud: (value) => void (transmitter.baud = value),
    });
    const hear = (byte: number, sentBaud: number): void =>
      data.emit(Uint8Array.from(asReceived(byte, sentBaud, transmitter.baud)));
    port.onClose(this.harness.replies.listen(hear));
    return port;
  }

  private setCut(wire: Wire, cut: boolean, unit?: number): void {
    this.harness.setCut(wire, cut, unit);
    if (wire === 'host' && this.hostChannel === this.usb) this.usb.setConnected(!cut);
  }
}
