import { setImmediate as yieldToNode, setTimeout as waitReal } from 'node:timers/promises';
import { BridgeError } from '../errors.js';
import type { Clock, Port } from '../host/port.js';
import type { SimClock } from './clock.js';
import type { Channel } from './host-link.js';
import { Signal } from './signal.js';

const SLICE_MS = 0.25;
const QUIET_RUN_MS = 20;

/** Gives asynchronous host code ports and timers on the virtual clock, and moves that clock while the code waits. */
export class VirtualPorts {
  readonly clock: Clock;
  private timers = 0;
  /** Something has happened that waiting code may want to answer. */
  private stirred = false;

  constructor(
    clock: SimClock,
    private readonly run: (durationMs: number) => void,
  ) {
    this.clock = {
      nowMs: () => clock.nowUs / 1000,
      after: (delayMs, action) => {
        let pending = true;
        const finish = (): void => {
          if (pending) this.timers--;
          pending = false;
          cancel();
        };
        const cancel = clock.schedule(delayMs * 1000, () => {
          finish();
          this.stirred = true;
          action();
        });
        this.timers++;
        return finish;
      },
    };
  }

  open(name: string, channel: Channel): Port {
    const data = new Signal<[bytes: Uint8Array]>();
    const closing = new Signal<[]>();
    let open = true;
    const detach = channel.data.listen((bytes) => {
      this.stirred = true;
      data.emit(bytes);
    });
    return {
      name,
      clock: this.clock,
      write: (bytes) => void (open && channel.write(Uint8Array.from(bytes))),
      onData: data.listen,
      onClose: closing.listen,
      ...(channel.setBaud && { setBaud: async (baud: number) => channel.setBaud?.(baud) }),
      async close() {
        if (!open) return;
        open = false;
        detach();
        closing.emit();
      },
    };
  }

  async drive<Result>(work: Promise<Result>, limitMs: number): Promise<Result> {
    const endMs = this.clock.nowMs() + limitMs;
    let settled = false;
    const settle = (): void => void (settled = true);
    work.then(settle, settle);
    for (;;) {
      // Code with no virtual timer running may be waiting for a file or a socket, so time must not race ahead.
      await (this.timers > 0 || this.stirred ? yieldToNode() : waitReal(1));
      if (settled) return work;
      if (this.clock.nowMs() > endMs) {
        const cause = `The work had not finished after ${limitMs} simulated ms.`;
        throw new BridgeError('sim-timeout', cause, 'Look for a wait that nothing ends, or allow more time.');
      }
      this.stirred = false;
      for (let ranMs = 0; ranMs < QUIET_RUN_MS && !this.stirred; ranMs += SLICE_MS) this.run(SLICE_MS);
    }
  }
}
