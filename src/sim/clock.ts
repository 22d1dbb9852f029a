interface Alarm {
  atUs: number;
  action: () => void;
}

/** The one virtual clock of a simulation. Alarms fire in order of time, then in order of scheduling. */
export class SimClock {
  nowUs = 0;
  /** When the earliest alarm is due; an engine may run freely until then. */
  nextUs = Infinity;
  /** Latest first, so that the next alarm is popped from the end. */
  private readonly alarms: Alarm[] = [];

  /** Returns a function that cancels the alarm. */
  schedule(delayUs: number, action: () => void): () => void {
    const alarm: Alarm = { atUs: this.nowUs + Math.max(0, delayUs), action };
    let index = this.alarms.length;
    while (index > 0 && this.alarms[index - 1].atUs <= alarm.atUs) index--;
    this.alarms.splice(index, 0, alarm);
    this.noteNext();
    return () => {
      const position = this.alarms.lastIndexOf(alarm);
      if (position >= 0) this.alarms.splice(position, 1);
      this.noteNext();
    };
  }

  /** Calls `action` every period until the returned function is called. */
  every(periodUs: number, action: () => void): () => void {
    const repeat = (): void => {
      cancel = this.schedule(periodUs, repeat);
      action();
    };
    let cancel = this.schedule(periodUs, repeat);
    return () => cancel();
  }

  advanceTo(timeUs: number): void {
    while (this.nextUs <= timeUs) {
      const alarm = this.alarms.pop() as Alarm;
      this.noteNext();
      this.nowUs = Math.max(this.nowUs, alarm.atUs);
      alarm.action();
    }
    this.nowUs = Math.max(this.nowUs, timeUs);
  }

  private noteNext(): void {
    this.nextUs = this.alarms.at(-1)?.atUs ?? Infinity;
  }
}
