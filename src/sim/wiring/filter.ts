import type { PinSource } from '../../../board/types.js';
import { networkResponse, PIN_VOLTS } from '../../config/analog.js';
import type { AnalogNetwork } from '../../config/types.js';
import type { SimClock } from '../clock.js';
import type { Pin } from './pin.js';

const PULL_OHMS = 50_000;
const STEP_US = 500;
const SETTLED_VOLTS = 0.0002;

function sourceOf(pin: Pin | undefined): PinSource | undefined {
  if (pin?.drivenVolts !== undefined) return { volts: pin.drivenVolts, ohms: 0 };
  return pin?.drive.kind === 'pull' ? { volts: pin.drive.high ? PIN_VOLTS : 0, ohms: PULL_OHMS } : undefined;
}

/** The bias network and capacitor between a pin and an analog input. Ripple is left out. */
export class Filter {
  volts: number;
  private response: { volts: number; tauMs: number };
  private sinceUs = 0;
  private stepping = false;

  constructor(
    private readonly clock: SimClock,
    private readonly network: AnalogNetwork,
    private readonly changed: () => void,
  ) {
    this.response = networkResponse(network);
    this.volts = this.response.volts;
  }

  /** Takes note of what the pin does now. Without a pin, the wire is cut. */
  feed(pin: Pin | undefined): void {
    this.catchUp();
    this.response = networkResponse(this.network, sourceOf(pin));
    if (!this.stepping) this.keepStepping();
  }

  private catchUp(): void {
    const { volts, tauMs } = this.response;
    this.volts = volts + (this.volts - volts) * Math.exp((this.sinceUs - this.clock.nowUs) / 1000 / tauMs);
    this.sinceUs = this.clock.nowUs;
  }

  private keepStepping(): void {
    this.stepping = Math.abs(this.volts - this.response.volts) > SETTLED_VOLTS;
    if (!this.stepping) return;
    this.clock.schedule(STEP_US, () => {
      this.catchUp();
      this.changed();
      this.keepStepping();
    });
  }
}
