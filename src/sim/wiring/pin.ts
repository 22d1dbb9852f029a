import type { PinName } from '../../../board/types.js';
import { PIN_VOLTS } from '../../config/analog.js';
import type { SimClock } from '../clock.js';
import type { PinDrive } from '../engine.js';
import { Signal } from '../signal.js';

/** Slower PWM is turned into edges. Faster PWM counts by its mean. */
const FASTEST_EDGES_HZ = 500;

export interface Recording {
  edges: { timeMs: number; high: boolean }[];
  /** High pulses that have ended. */
  pulses: { timeMs: number; widthUs: number }[];
  /** UART bytes in either direction, timed at the start bit. */
  bytes: { timeMs: number; byte: number; baud: number }[];
  stop(): void;
}

/** A logic line that can be watched. */
export class Line {
  readonly edges = new Signal<[high: boolean]>();
  /** Emitted at the start bit. The bits of a byte do not appear as edges. */
  readonly bytes = new Signal<[byte: number, baud: number]>();

  constructor(
    protected readonly clock: SimClock,
    public high = false,
  ) {}

  setHigh(high: boolean): void {
    if (high === this.high) return;
    this.high = high;
    this.edges.emit(high);
  }

  /** Collects what happens on the line from now on. */
  record(): Recording {
    const { clock } = this;
    const recording: Recording = {
      edges: [],
      pulses: [],
      bytes: [],
      stop: () => removers.forEach((remove) => remove()),
    };
    const removers = [
      this.bytes.listen((byte, baud) => recording.bytes.push({ timeMs: clock.nowUs / 1000, byte, baud })),
      this.edges.listen((high) => {
        const rise = high ? undefined : recording.edges.at(-1);
        if (rise) recording.pulses.push({ timeMs: rise.timeMs, widthUs: clock.nowUs - rise.timeMs * 1000 });
        recording.edges.push({ timeMs: clock.nowUs / 1000, high });
      }),
    ];
    return recording;
  }
}

/** One pin of the board, with whatever is joined to it outside. */
export class Pin extends Line {
  drive: PinDrive = { kind: 'float' };
  /** Emitted whenever `drive` or `drivenVolts` may have changed. */
  readonly changes = new Signal<[]>();
  private outsideVolts?: number;
  private resistorHigh?: boolean;
  /** The PWM counter. It keeps its phase while the pad is briefly handed elsewhere. */
  private wave?: { hz: number; high: boolean; cancel: (() => void)[] };

  constructor(
    clock: SimClock,
    readonly name: PinName,
  ) {
    super(clock);
  }

  /** What the chip's output stage puts out; absent while it is off. */
  get drivenVolts(): number | undefined {
    const { drive } = this;
    if (drive.kind === 'level') return drive.high ? PIN_VOLTS : 0;
    if (drive.kind === 'pwm') return PIN_VOLTS * (this.wave ? Number(this.wave.high) : drive.duty);
    return drive.kind === 'dac' ? drive.volts : undefined;
  }

  get volts(): number {
    const pulledHigh = this.resistorHigh ?? (this.drive.kind === 'pull' && this.drive.high);
    return this.drivenVolts ?? this.outsideVolts ?? (pulledHigh ? PIN_VOLTS : 0);
  }

  /** Holds the pin from outside at a level or a voltage. `undefined` lets go of it. */
  set(value: boolean | number | undefined): void {
    this.outsideVolts = typeof value === 'boolean' ? Number(value) * PIN_VOLTS : value;
    this.update();
  }

  /** Fits a resistor to the supply or to ground, strong enough to beat the chip's own pull. */
  pull(high: boolean | undefined): void {
    this.resistorHigh = high;
    this.update();
  }

  setDrive(drive: PinDrive): void {
    this.drive = drive;
    if (drive.kind === 'pwm' && (drive.hz !== this.wave?.hz || drive.restart)) this.startPeriod();
    else this.update();
  }

  private readonly startPeriod = (): void => {
    const { drive, clock } = this;
    this.wave?.cancel.forEach((cancel) => cancel());
    this.wave = undefined;
    if (drive.kind === 'pwm' && drive.hz <= FASTEST_EDGES_HZ) {
      const periodUs = 1e6 / drive.hz;
      const wave = { hz: drive.hz, high: drive.duty > 0, cancel: [clock.schedule(periodUs, this.startPeriod)] };
      const fall = (): void => {
        wave.high = false;
        this.update();
      };
      if (drive.duty < 1) wave.cancel.push(clock.schedule(drive.duty * periodUs, fall));
      this.wave = wave;
    }
    this.update();
  };

  private update(): void {
    this.setHigh(this.volts > PIN_VOLTS / 2);
    this.changes.emit();
  }
}
