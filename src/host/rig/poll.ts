import { BridgeError } from '../../errors.js';
import { decodeReply, encodeRequest } from '../../protocol/index.js';
import type { LinkedUnit } from '../unit/connect.js';
import type { Pair } from './types.js';

export const POLL_MS = 3;
const READ_DUTIES = 48;
const REPLY_BYTES = 6;
const FULL_DUTY = 32767;

/**
 * Reads the duties again and again until `take` returns true. Each reading is timed as it arrives and the next is
 * sent from a timer, with no promise in between, so the pace holds whatever else is waiting to run.
 */
export async function pollDuties(
  { link, place, firmware }: LinkedUnit,
  firstAfterMs: number,
  take: (duties: Pair) => boolean,
): Promise<void> {
  const { port, clock } = link;
  const request = encodeRequest(place.address, READ_DUTIES, [], firmware);
  const lost = new BridgeError(
    'unit-lost',
    `The unit stopped answering on ${port.name}.`,
    'Check its power and its USB cable.',
  );
  if (link.closed) throw lost;
  let cancelTimer = (): void => undefined;
  let stopListening = (): void => undefined;
  let open = true;
  const stopWatching = port.onClose(() => (open = false));
  link.detach();
  try {
    await new Promise<void>((resolve, reject) => {
      let reply: number[] | undefined;
      let failures = 0;
      const ask = (): void => {
        reply = [];
        port.write(request);
        cancelTimer = clock.after(link.timeoutMs, () => (++failures > link.retries ? reject(lost) : ask()));
      };
      const decode = (bytes: number[]): Pair | undefined => {
        try {
          return (decodeReply(request, Uint8Array.from(bytes), firmware) as number[]).map(
            (raw) => raw / FULL_DUTY,
          ) as Pair;
        } catch {
          return undefined;
        }
      };
      stopListening = port.onData((bytes) => {
        // A damaged reply is left to the timeout.
        const duties = reply?.push(...bytes) === REPLY_BYTES && decode(reply);
        if (!duties) return;
        cancelTimer();
        [reply, failures] = [undefined, 0];
        try {
          if (take(duties)) resolve();
          else cancelTimer = clock.after(POLL_MS, ask);
        } catch (error) {
          reject(error);
        }
      });
      cancelTimer = clock.after(firstAfterMs, ask);
    });
  } finally {
    cancelTimer();
    stopListening();
    stopWatching();
    if (open) link.attach(port);
  }
}
