import type { SimClock } from '../clock.js';
import type { Cpu } from './cpu.js';

export class Watchdog {
  private timeoutUs = 0;
  private automatic = false;
  private kickedUs = 0;
  private cancel?: () => void;

  constructor(
    private readonly clock: SimClock,
    private readonly cpu: Cpu,
    private readonly fire: () => void,
  ) {}

  enable(timeoutMs: number, automatic: boolean): void {
    this.disable();
    this.timeoutUs = timeoutMs * 1000;
    this.automatic = automatic;
    this.kick();
    this.cancel = this.clock.schedule(this.timeoutUs, this.expire);
  }

  kick(): void {
    this.kickedUs = this.clock.nowUs;
  }

  /** Only a reset of the chip does this. */
  disable(): void {
    this.cancel?.();
  }

  private readonly expire = (): void => {
    const { nowUs } = this.clock;
    // The idle loop kicks an automatic watchdog, so it last did when the running code began.
    if (this.automatic) this.kickedUs = Math.max(this.kickedUs, this.cpu.busySinceUs ?? nowUs);
    const leftUs = this.kickedUs + this.timeoutUs - nowUs;
    if (leftUs < 1) this.fire();
    else this.cancel = this.clock.schedule(leftUs, this.expire);
  };
}
