import { PIN_VOLTS } from '../../config/analog.js';
import type { AnalogNetwork } from '../../config/types.js';
import type { SimClock } from '../clock.js';
import { Signal } from '../signal.js';
import { Filter } from './filter.js';
import { Line, type Pin } from './pin.js';

const LOGIC_HIGH_VOLTS = 2;

export interface InputSources {
  /** Pins joined straight to the input. Where they disagree, low wins. */
  digital: Pin[];
  /** `select` is high while the analog switch joins the filter in their place. */
  analog?: { pin: Pin; network: AnalogNetwork; select?: Pin };
}

/** S1 or S2 of one unit, as the board's pins make it. */
export class UnitInput extends Line {
  volts = 0;
  readonly voltages = new Signal<[volts: number]>();
  private cut = false;
  private stuckHigh?: boolean;
  private readonly filter?: Filter;

  constructor(
    clock: SimClock,
    private readonly sources: InputSources,
  ) {
    super(clock);
    const { digital, analog } = sources;
    this.filter = analog && new Filter(clock, analog.network, this.update);
    analog?.pin.changes.listen(() => this.setCut(this.cut));
    for (const pin of [...digital, analog?.select]) pin?.changes.listen(this.update);
    this.update();
  }

  setCut(cut: boolean): void {
    this.cut = cut;
    this.filter?.feed(cut ? undefined : this.sources.analog?.pin);
    this.update();
  }

  stick(high: boolean | undefined): void {
    this.stuckHigh = high;
    this.update();
  }

  /** The board's pins that a UART byte reaches on this wire. None if another pin than `sender` is holding it. */
  reachedBy(sender?: Pin): Pin[] {
    const { digital } = this.sources;
    if (this.cut || this.filtered) return [];
    return digital.some((pin) => pin !== sender && pin.drivenVolts !== undefined) ? [] : digital;
  }

  private get filtered(): boolean {
    const { analog, digital } = this.sources;
    return analog !== undefined && (analog.select?.high ?? digital.length === 0);
  }

  private digitalHigh(): boolean {
    if (this.stuckHigh !== undefined) return this.stuckHigh;
    let high = false;
    for (const pin of this.cut ? [] : this.sources.digital) {
      if (pin.drivenVolts !== undefined && !pin.high) return false;
      high ||= pin.high;
    }
    return high;
  }

  private readonly update = (): void => {
    const volts = this.filter && this.filtered ? this.filter.volts : Number(this.digitalHigh()) * PIN_VOLTS;
    if (volts === this.volts) return;
    this.volts = volts;
    this.voltages.emit(volts);
    this.setHigh(volts > LOGIC_HIGH_VOLTS);
  };
}
