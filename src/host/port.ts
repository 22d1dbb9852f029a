/** Time as a port's far end sees it: the wall clock for hardware, a virtual one for the simulator. */
export interface Clock {
  nowMs(): number;
  /** Calls `action` once after the delay. Returns a function that cancels it. */
  after(delayMs: number, action: () => void): () => void;
}

/** A byte stream to a board or a RoboClaw. Code that takes its time from `clock` runs unchanged in the simulator. */
export interface Port {
  /** What to call it in messages, such as `/dev/ttyACM0`. */
  readonly name: string;
  readonly clock: Clock;
  /** Queues the bytes. After the port has closed they are dropped. */
  write(bytes: Uint8Array): void;
  /** Returns a function that removes the listener. */
  onData(listener: (bytes: Uint8Array) => void): () => void;
  /** Called once, with an error unless `close` was the cause. Returns a function that removes the listener. */
  onClose(listener: (error?: Error) => void): () => void;
  /** Absent where there is no baud rate to set, as over TCP. */
  setBaud?(baud: number): Promise<void>;
  /** Sends what is queued, then closes. */
  close(): Promise<void>;
}

export const wallClock: Clock = {
  nowMs: () => performance.now(),
  after(delayMs, action) {
    const timer = setTimeout(action, delayMs);
    return () => clearTimeout(timer);
  },
};

export function sleep(clock: Clock, delayMs: number): Promise<void> {
  return new Promise((resolve) => clock.after(delayMs, resolve));
}
