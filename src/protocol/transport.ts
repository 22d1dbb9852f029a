/** `replyBytes` of a write, which is answered by an ack. */
export const ACK = 0;
/** `replyBytes` of the version read, whose reply ends at a NUL. */
export const TEXT = -1;

/**
 * Carries frames to one unit, one request at a time. It adds the address and, for a write, the CRC; it checks the
 * reply's CRC and strips it. Callbacks, since the board's bus has no promises.
 */
export interface Transport {
  /**
   * `replyBytes` counts data only. `mayRetry` is false when a second copy would act twice.
   * `done` gets an error name such as `no-reply`, or else the reply's data, which is empty for an ack.
   */
  request(
    command: number,
    payload: number[],
    replyBytes: number,
    mayRetry: boolean,
    done: (error: string | undefined, data: number[]) => void,
  ): void;
  /** Called before each field is converted. A long frame takes the board tens of ms, in which no watch can fire. */
  keepWatch?: () => void;
  /** Puts off the next step of a raw command, so that no one callback is long. */
  pause?: (step: () => void) => void;
}
