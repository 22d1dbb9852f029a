import type { Channel } from './channel.js';
import type { PinFunction } from './pin-functions.js';

/** The home or limit switch of one motor: S4 for M1, S5 for M2. */
export class TravelSwitch {
  active = false;
  /** The direction that the closed switch bars: -1 or 1, or 0 for both when it cannot tell which end this is. */
  private barred = 0;
  private lastDirection = 0;

  constructor(private readonly channel: Channel) {}

  update(role: PinFunction, closed: boolean): void {
    const channel = this.channel;
    const wasActive = this.active;
    this.active = closed && (role.includes('home') || role.includes('limit'));
    if (!this.active) {
      this.lastDirection = Math.sign(channel.counter.delta || channel.demand) || this.lastDirection;
      return;
    }
    if (!wasActive) {
      if (role === 'limit-forward') this.barred = 1;
      else if (role === 'limit-both') this.barred = this.lastDirection;
      else this.barred = role.endsWith('home-limit') && this.lastDirection > 0 ? 1 : -1;
      if (role.includes('home') && this.barred < 0) channel.counter.set(0);
    }
    if (this.barred === 0 || channel.heading === this.barred) channel.stop();
  }

  bars(duty: number): boolean {
    return this.active && duty * this.barred >= 0;
  }
}
