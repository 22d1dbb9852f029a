import type { PinName } from '../../../board/types.js';
import type { RobotConfig } from '../../config/types.js';
import { unitCount } from '../../config/unit-mode.js';
import type { SimClock } from '../clock.js';
import type { BoardWires, Engine } from '../engine.js';
import { Signal } from '../signal.js';
import type { UnitTerminals } from '../terminals.js';
import { BusLine, type BusFilter } from './bus.js';
import type { Wire, WiringDefects } from './options.js';
import { Pin } from './pin.js';
import { StopCircuit } from './stop-circuit.js';
import { UnitInput, type InputSources } from './unit-input.js';

const WRONG_RESISTOR_FACTOR = 1.5;

export interface WiredUnit extends UnitTerminals {
  readonly powered: boolean;
  readonly setup: { input: string; slaveSelect: boolean; multiUnit: boolean };
}

/** Outside multi-unit mode S2 is a push-pull output, which holds a shared line high against other talkers. */
function holdsS2High({ powered, setup }: WiredUnit): boolean {
  return powered && setup.input === 'packet' && !setup.multiUnit;
}

/** Everything between the board's pins and the units' terminals, built from the config. */
export class Harness implements BoardWires {
  engine?: Engine;
  readonly stop: StopCircuit;
  readonly inputs: { S1: UnitInput; S2: UnitInput }[];
  readonly usbOutput = new Signal<[bytes: Uint8Array]>();
  /** Replies as a serial adapter on the bus hears them. */
  readonly replies = new Signal<[byte: number, baud: number]>();
  private readonly pins = new Map<PinName, Pin>();
  private readonly cuts = new Set<string>();
  private readonly toUnits: BusLine<Pin | undefined>;
  private readonly toBoard: BusLine<number>;
  private readonly busPins: Set<Pin>;
  private noise = 1;
  private flipHigh = true;

  constructor(
    private readonly clock: SimClock,
    private readonly config: RobotConfig,
    private readonly units: WiredUnit[],
    private readonly defects: WiringDefects,
  ) {
    const pin = (name: PinName): Pin => this.pin(name);
    const isCut = (wire: Wire): boolean => this.isCut(wire);
    this.stop = new StopCircuit(clock, config.safety, pin, isCut, Boolean(defects.missingStopWire));
    const sources = units.map((_, index) => [this.sourcesOf(index, 's1'), this.sourcesOf(index, 's2')]);
    this.busPins = new Set(sources.flat().flatMap(({ digital }) => digital));
    this.inputs = sources.map((pair) => {
      const [S1, S2] = (defects.swapped ? pair.toReversed() : pair).map((each) => new UnitInput(clock, each));
      return { S1, S2 };
    });
    this.toUnits = new BusLine(clock, 'to-unit', (byte, baud, sender) => {
      units.forEach((unit, index) => this.reaches(index, sender) && unit.receiveByte(byte, baud));
    });
    this.toBoard = new BusLine(clock, 'to-board', (byte, baud, index) => {
      this.replies.emit(byte, baud);
      for (const { name } of this.inputs[index].S2.reachedBy()) this.engine?.receiveByte(name, byte, baud);
    });
    units.forEach((unit, index) => this.connect(unit, index));
    this.connectFlip();
    if (defects.stuckSelect) this.stickSelect(defects.stuckSelect === 'high');
  }

  pin(name: PinName): Pin {
    let pin = this.pins.get(name);
    if (!pin) {
      pin = new Pin(this.clock, name);
      pin.edges.listen((high) => this.engine?.inputChanged(name, high));
      this.pins.set(name, pin);
    }
    return pin;
  }

  drive: BoardWires['drive'] = (name, drive) => this.pin(name).setDrive(drive);
  readLevel: BoardWires['readLevel'] = (name) => this.pin(name).high;
  readVolts: BoardWires['readVolts'] = (name) => this.pin(name).volts;
  usbTransmit: BoardWires['usbTransmit'] = (bytes) => this.usbOutput.emit(bytes);

  transmit(name: PinName, byte: number, baud: number): void {
    const pin = this.pin(name);
    pin.bytes.emit(byte, baud);
    if (this.busPins.has(pin)) this.sendToUnits(byte, baud, pin);
  }

  /** Without a sender, the byte comes from a serial adapter that is wired to every S1 in the board's place. */
  sendToUnits(byte: number, baud: number, sender?: Pin): void {
    this.inputs.forEach(({ S1 }, index) => this.reaches(index, sender) && S1.bytes.emit(byte, baud));
    this.toUnits.send(byte, baud, sender);
  }

  filterBus(filter: BusFilter | undefined): void {
    this.toUnits.filter = this.toBoard.filter = filter;
  }

  isCut(wire: Wire, unit?: number): boolean {
    return this.cuts.has(`${wire} ${unit}`) || this.cuts.has(`${wire} undefined`);
  }

  setCut(wire: Wire, cut: boolean, unit?: number): void {
    for (const each of wire === 'signal' ? ['S1', 'S2'] : [wire]) {
      if (cut) this.cuts.add(`${each} ${unit}`);
      else this.cuts.delete(`${each} ${unit}`);
    }
    this.inputs.forEach(({ S1, S2 }, index) => {
      S1.setCut(this.isCut('S1', index));
      S2.setCut(this.isCut('S2', index));
    });
    this.stop.update();
    this.updateFlip();
  }

  private reaches(index: number, sender: Pin | undefined): boolean {
    return sender ? this.inputs[index].S1.reachedBy(sender).includes(sender) : !this.isCut('S1', index);
  }

  private sourcesOf(index: number, terminal: 's1' | 's2'): InputSources {
    const { config } = this;
    const { rc, analog, serial, packet } = config.outputs;
    const names = [
      index === 0 && rc?.[terminal],
      index < unitCount(config, 'serial') && (terminal === 's1' ? serial?.tx : serial?.select[index]),
      index < unitCount(config, 'packet') && (terminal === 's1' ? packet?.tx : packet?.rx),
    ];
    const digital = [...new Set(names)].flatMap((name) => (name ? [this.pin(name)] : []));
    if (!analog || index > 0) return { digital };
    const wrong = this.defects.wrongFilterResistor;
    const bottomOhms = analog.network.bottomOhms * (wrong === true ? WRONG_RESISTOR_FACTOR : wrong || 1);
    const select = analog.switchPin ? this.pin(analog.switchPin) : undefined;
    select?.pull(false);
    return { digital, analog: { pin: this.pin(analog[terminal]), network: { ...analog.network, bottomOhms }, select } };
  }

  private connect(unit: WiredUnit, index: number): void {
    for (const terminal of ['S1', 'S2'] as const) {
      const input = this.inputs[index][terminal];
      unit.setVolts(terminal, input.volts);
      input.voltages.listen((volts) => unit.setVolts(terminal, volts));
      input.edges.listen((high) => unit.setLevel(terminal, high));
    }
    const { stopInput } = this.config.safety;
    unit.setLevel(stopInput, this.stop.line.high);
    this.stop.line.edges.listen((high) => unit.setLevel(stopInput, high));
    unit.onTransmit = (sent, baud) => {
      const { S2 } = this.inputs[index];
      S2.bytes.emit(sent, baud);
      if (this.isCut('S2', index)) return;
      const fought = this.units.some((other, at) => at !== index && holdsS2High(other) && !this.isCut('S2', at));
      const byte = fought ? sent ^ this.nextNoise() : sent;
      for (const pin of S2.reachedBy()) pin.bytes.emit(byte, baud);
      this.toBoard.send(byte, baud, index);
    };
  }

  /** Outputs that fight leave the line between the logic levels. The pattern repeats from run to run. */
  private nextNoise(): number {
    this.noise = (this.noise * 48271) % 0x7fffffff;
    return 1 + (this.noise % 255);
  }

  private connectFlip(): void {
    const flip = this.config.outputs.rc?.flip;
    if (flip) this.pin(flip).changes.listen(() => this.updateFlip());
  }

  /** The unit's pull-up on S3 beats a pin that is not driving. */
  private updateFlip(): void {
    const flip = this.config.outputs.rc?.flip;
    if (!flip) return;
    const high = this.isCut('flip') || this.pin(flip).drivenVolts !== 0;
    if (high !== this.flipHigh) this.units[0].setLevel('S3', high);
    this.flipHigh = high;
  }

  /** On a rig the select wire also carries other modes' signals; the defect is confined to the mode that selects. */
  private stickSelect(high: boolean): void {
    const { S2 } = this.inputs[0];
    const follow = (): void => {
      const { input, slaveSelect } = this.units[0].setup;
      S2.stick(input === 'serial' && slaveSelect ? high : undefined);
    };
    follow();
    this.clock.every(1000, follow);
  }
}
