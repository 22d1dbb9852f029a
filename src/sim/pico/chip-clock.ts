import type { SimClock } from '../clock.js';

export interface ChipAlarm {
  schedule(delayNs: number): void;
  cancel(): void;
}

/** The shared clock as rp2040js wants it: nanoseconds since this boot. */
export class ChipClock {
  private readonly bootUs: number;
  private readonly alarms: ChipAlarm[] = [];

  constructor(private readonly clock: SimClock) {
    this.bootUs = clock.nowUs;
  }

  get nanos(): number {
    return Math.round((this.clock.nowUs - this.bootUs) * 1000);
  }

  createAlarm(action: () => void): ChipAlarm {
    let cancel: (() => void) | undefined;
    const alarm: ChipAlarm = {
      schedule: (delayNs) => {
        cancel?.();
        cancel = this.clock.schedule(delayNs / 1000, action);
      },
      cancel: () => cancel?.(),
    };
    this.alarms.push(alarm);
    return alarm;
  }

  stop(): void {
    for (const alarm of this.alarms) alarm.cancel();
  }
}
