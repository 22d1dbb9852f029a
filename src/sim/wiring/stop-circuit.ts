import type { PinName } from '../../../board/types.js';
import type { SafetyConfig } from '../../config/types.js';
import type { SimClock } from '../clock.js';
import type { Wire } from './options.js';
import { Line, type Pin } from './pin.js';

/** The stop line with its pull-down and optional monostable, and the normally closed button. */
export class StopCircuit {
  /** The level at the units' stop input. Without a stop line their own pull-up holds it high. */
  readonly line: Line;
  pressed = false;
  private readonly source?: Pin;
  private readonly button?: Pin;
  private monostableHigh: boolean;

  constructor(
    clock: SimClock,
    safety: SafetyConfig,
    pin: (name: PinName) => Pin,
    private readonly isCut: (wire: Wire) => boolean,
    private readonly missing: boolean,
  ) {
    const { stopLine, button, heartbeat } = safety;
    this.line = new Line(clock, true);
    this.source = stopLine ? pin(stopLine) : undefined;
    this.button = button ? pin(button) : undefined;
    this.monostableHigh = !heartbeat;
    if (!missing) this.source?.pull(false);
    this.source?.edges.listen(() => this.update());
    if (heartbeat) this.addMonostable(clock, pin(heartbeat.pin), heartbeat.timeoutMs);
    this.update();
  }

  update(): void {
    const { source } = this;
    this.button?.set(this.pressed || this.isCut('button') ? undefined : false);
    this.line.setHigh(!source || this.missing || (source.high && this.monostableHigh && !this.isCut('stop-line')));
  }

  /** Retriggered by rising edges only, like a 74HC123. */
  private addMonostable(clock: SimClock, trigger: Pin, timeoutMs: number): void {
    let cancel: (() => void) | undefined;
    const setOutput = (high: boolean): void => {
      this.monostableHigh = high;
      this.update();
    };
    trigger.pull(false);
    trigger.edges.listen((high) => {
      if (!high || this.isCut('heartbeat')) return;
      cancel?.();
      cancel = clock.schedule(timeoutMs * 1000, () => setOutput(false));
      setOutput(true);
    });
  }
}
