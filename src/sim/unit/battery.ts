export interface BatteryOptions {
  /** With nothing drawn. */
  volts: number;
  resistanceOhms: number;
  /** False for a bench supply: what the motors give back then charges the unit's capacitors. */
  acceptsCharge: boolean;
  /** A dump resistor, switched by any pin that is set as a voltage clamp. */
  clampOhms?: number;
}

const CAPACITOR_F = 0.0022;
const IDLE_A = 0.05;

/** The main supply. Its options may be changed as it runs. */
export class Battery implements BatteryOptions {
  volts = 12;
  resistanceOhms = 0.03;
  acceptsCharge = true;
  clampOhms?: number;

  /** Negative while the motors give energy back. */
  currentA = 0;
  /** How far the capacitors are charged above a supply that takes nothing back. */
  private surplusVolts = 0;

  constructor(options: Partial<BatteryOptions> = {}) {
    Object.assign(this, options);
  }

  get terminalVolts(): number {
    return Math.max(0, this.volts + this.surplusVolts - this.currentA * this.resistanceOhms);
  }

  step(seconds: number, motorsA: number, clampOn: boolean): void {
    const drawnA = motorsA + (clampOn && this.clampOhms ? this.terminalVolts / this.clampOhms : 0);
    const surplus = this.surplusVolts - ((drawnA + IDLE_A) * seconds) / CAPACITOR_F;
    this.surplusVolts = this.acceptsCharge ? 0 : Math.max(0, surplus);
    this.currentA = this.surplusVolts > 0 ? 0 : drawnA;
  }
}
