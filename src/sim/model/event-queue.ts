import type { PinName } from '../../../board/types.js';

export type BoardEvent = { device: string; text: string } | { pin: PinName; high: boolean; timeS: number };

const HEADER_BYTES = 2;
const WATCH_BYTES = 6;

/** The one queue between interrupts and the idle loop. */
export class EventQueue {
  /** Set when something was dropped; the interpreter turns it into `FIFO_FULL`. */
  overflowed = false;
  private events: BoardEvent[] = [];
  private usedBytes = 0;

  constructor(private readonly capacityBytes: number) {}

  get empty(): boolean {
    return this.events.length === 0;
  }

  get freeBytes(): number {
    return this.capacityBytes - this.usedBytes - HEADER_BYTES;
  }

  pushText(device: string, text: string): void {
    const last = this.events.at(-1);
    const joins = last && 'device' in last && last.device === device;
    if (!this.reserve(text.length + (joins ? 0 : HEADER_BYTES))) return;
    if (joins) last.text += text;
    else this.events.push({ device, text });
  }

  pushEdge(pin: PinName, high: boolean, timeS: number): void {
    if (this.reserve(WATCH_BYTES)) this.events.push({ pin, high, timeS });
  }

  take(): BoardEvent[] {
    const { events } = this;
    this.events = [];
    this.usedBytes = 0;
    return events;
  }

  private reserve(bytes: number): boolean {
    const fits = this.usedBytes + bytes <= this.capacityBytes;
    if (fits) this.usedBytes += bytes;
    else this.overflowed = true;
    return fits;
  }
}
