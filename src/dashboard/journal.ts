import type { Clock } from '../host/port.js';
import type { LogEntry, Sample, ServerMessage, Telemetry } from './messages.js';

export const KEPT_S = 120;
const KEPT_ENTRIES = 200;
const LONGEST_ENTRY = 600;

/** The recent readings and events, so that a page that opens late or reloads still sees what led up to a fault. */
export class Journal {
  private readonly samples: Sample[] = [];
  private readonly entries: LogEntry[] = [];
  private readonly startMs: number;
  private lastHeardMs = 0;

  constructor(
    private readonly clock: Clock,
    private readonly publish: (message: ServerMessage) => void,
  ) {
    this.startMs = clock.nowMs();
  }

  get history(): ServerMessage[] {
    return [
      { type: 'samples', samples: this.samples },
      { type: 'log', entries: this.entries },
    ];
  }

  log(level: LogEntry['level'], text: string): void {
    const entry = { epochMs: Date.now(), level, text: text.slice(0, LONGEST_ENTRY) };
    if (this.entries.push(entry) > KEPT_ENTRIES) this.entries.shift();
    this.publish({ type: 'log', entries: [entry] });
  }

  /** Samples are spaced by the board's clock, which has no jitter from the link. Ours bridges a restart. */
  record(telemetry: Telemetry): void {
    const heardMs = this.clock.nowMs() - this.startMs;
    const last = this.samples.at(-1);
    const boardStepMs = last ? telemetry.timeMs - last.timeMs : 0;
    const ownStepMs = Math.max(1, heardMs - this.lastHeardMs);
    const plausible = boardStepMs > 0 && boardStepMs < ownStepMs + 5000;
    const sample = { ...telemetry, atS: (last?.atS ?? 0) + (plausible ? boardStepMs : ownStepMs) / 1000 };
    this.lastHeardMs = heardMs;
    this.samples.push(sample);
    while (this.samples[0].atS < sample.atS - KEPT_S) this.samples.shift();
    this.publish({ type: 'samples', samples: [sample] });
  }
}
