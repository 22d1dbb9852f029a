import type { SimClock } from '../clock.js';
import type { Controller } from './controller.js';
import { Sticks } from './sticks.js';

const SIGNAL_LOSS_US = 100_000;
const PULSE_US = { min: 500, max: 2500 };

/** What the unit gathers from its control inputs while it stays in one mode, and the timeouts on them. */
export class Inputs {
  private readonly sticks: Sticks;
  private readonly roseAtUs: (number | undefined)[] = [];
  private readonly cancels = new Map<number | 'serial', () => void>();

  constructor(
    private readonly clock: SimClock,
    private readonly controller: Controller,
    /** Runs a change that a timeout brings about. */
    private readonly act: (change: () => void) => void,
  ) {
    this.sticks = new Sticks(controller);
  }

  /** An edge on S1 (0) to S5 (4). */
  edge(terminal: number, high: boolean): void {
    const { setup, pins } = this.controller;
    const widthUs = this.clock.nowUs - (this.roseAtUs[terminal] ?? -Infinity);
    this.roseAtUs[terminal] = high ? this.clock.nowUs : undefined;
    if (!high && widthUs >= PULSE_US.min && widthUs <= PULSE_US.max) {
      if (pins[terminal - 2] === 'flip') this.sticks.flipPulse(widthUs);
      if (terminal < 2 && setup.input === 'rc') {
        this.sticks.pulse(terminal, widthUs, this.clock.nowUs);
        if (!setup.mcu) this.restartTimeout(terminal, SIGNAL_LOSS_US, () => this.loseSignal(terminal));
      }
    }
    if (setup.input === 'rc' || setup.input === 'analog') this.sticks.command();
  }

  /** An input that is undefined is left as it was. */
  sample(s1Volts: number | undefined, s2Volts: number | undefined): void {
    if (this.controller.setup.input !== 'analog') return;
    if (s1Volts !== undefined) this.sticks.volts(0, s1Volts, this.clock.nowUs);
    if (s2Volts !== undefined) this.sticks.volts(1, s2Volts, this.clock.nowUs);
    this.sticks.command();
  }

  feedSerialTimeout(): void {
    const controller = this.controller;
    this.restartTimeout('serial', controller.settings.serialTimeout * 100_000, () => controller.stopMotors());
  }

  close(): void {
    for (const cancel of this.cancels.values()) cancel();
  }

  private loseSignal(input: number): void {
    this.sticks.loseSignal(input);
    this.sticks.command();
  }

  /** A delay of 0 only cancels. */
  private restartTimeout(key: number | 'serial', delayUs: number, expire: () => void): void {
    this.cancels.get(key)?.();
    if (delayUs === 0) return;
    const cancel = this.clock.schedule(delayUs, () => this.act(expire));
    this.cancels.set(key, cancel);
  }
}
