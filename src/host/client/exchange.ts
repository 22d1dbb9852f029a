import { RefusedError, TimeoutError } from './errors.js';
import type { Lines } from './lines.js';

/** Replies carry no number, so only their order and their shape say what they answer. */
type Shape = 'info' | 'status' | 'plain';

export interface Request {
  line: string;
  timeoutMs: number;
  /** Waiting requests of the same slot give way to this one. */
  slot?: string;
  /** It is not sent after waiting this long. */
  expiresAfterMs?: number;
}

interface Waiting extends Request {
  sinceMs: number;
  /** With undefined if a later request took its place. */
  resolve(reply: string | undefined): void;
  reject(error: Error): void;
}

interface Sent {
  shape: Shape;
  /** Absent once nobody waits for the reply, which may still come. */
  pending?: { answer(reply: string): void; fail(error?: Error): void };
}

const MAX_WAITING = 256;
/** After these, the board may have heard more or fewer lines than were sent. */
const DAMAGED = /^err (checksum|too-long|overflow)$/;

function replyShape(reply: string): Shape {
  if (!reply.startsWith('ok {')) return 'plain';
  return reply.includes('"commandTimeoutMs":') ? 'info' : 'status';
}

function requestShape(line: string): Shape {
  return line === 'info' || line === 'status' ? line : 'plain';
}

/**
 * Pairs replies with requests, one at a time. A request that has timed out keeps its place, so its late reply is
 * thrown away. Since that reply may also never come, nothing more is sent until a marker, a read with a reply of
 * another shape, has come back behind it.
 */
export class Exchange {
  private waiting: Waiting[] = [];
  private sent: Sent[] = [];
  private ended?: Error;
  /** The marker that has gone unanswered. Asking the same one again keeps the other free to end the doubt. */
  private marker?: Shape;

  constructor(
    private readonly lines: Lines,
    private readonly markerTimeoutMs: number,
  ) {}

  send(request: Request): Promise<string | undefined> {
    return new Promise((resolve, reject) => {
      if (this.ended) return reject(this.ended);
      if (request.slot) this.supersede(request.slot);
      if (this.waiting.length >= MAX_WAITING) {
        const why = { cause: `${MAX_WAITING} requests are waiting.`, remedy: 'Await each reply before sending more.' };
        return reject(new RefusedError(request.line, 'busy', why));
      }
      this.waiting.push({ ...request, sinceMs: this.lines.port.clock.nowMs(), resolve, reject });
      this.next();
    });
  }

  /** Writes at once, whatever is waiting or unanswered. */
  sendNow(request: Request): Promise<string> {
    return new Promise((resolve, reject) => (this.ended ? reject(this.ended) : this.write(request, resolve, reject)));
  }

  /** Replies to `info` and to lines that were not sent through here may still be on their way. */
  distrust(): void {
    this.sent.push({ shape: 'info' });
  }

  supersede(slot: string): void {
    for (const request of this.take((each) => each.slot === slot)) request.resolve(undefined);
  }

  cancel(matches: (line: string) => boolean): void {
    const why = {
      cause: 'An `estop` overtook it, so it was not sent.',
      remedy: 'Send it again if it is still wanted.',
    };
    for (const { line, reject } of this.take((each) => matches(each.line))) {
      reject(new RefusedError(line, 'cancelled', why));
    }
  }

  /** Gives the reply to the earliest request that it could answer. Those before that one have lost theirs. */
  receive(reply: string): void {
    const refused = reply.startsWith('err ');
    const index = this.sent.findIndex(({ shape }) => refused || shape === replyShape(reply));
    // Only its own reply can vouch for a marker: a refusal may answer a line that nobody counted.
    if (index < 0 || (refused && this.sent.length === 1 && this.sent[0].shape === this.marker)) return;
    const [answered, ...lost] = this.sent.splice(0, index + 1).reverse();
    for (const { pending } of lost) pending?.fail();
    if (answered.shape === this.marker) {
      // This may have been the reply to a later copy of the marker, so it is not waited for.
      for (const { shape, pending } of this.sent) if (shape === this.marker) pending?.answer(reply);
      this.marker = undefined;
    }
    if (DAMAGED.test(reply) && !this.sent.length) this.sent.push({ shape: 'plain' });
    answered.pending?.answer(reply);
    this.next();
  }

  /** Fails every request, present and future. */
  end(error: Error): void {
    this.ended ??= error;
    for (const { reject } of this.take(() => true)) reject(error);
    for (const { pending } of this.sent.splice(0)) pending?.fail(error);
  }

  private take(matches: (request: Waiting) => boolean): Waiting[] {
    const taken = this.waiting.filter(matches);
    this.waiting = this.waiting.filter((request) => !taken.includes(request));
    return taken;
  }

  private next(): void {
    if (this.sent.some(({ pending }) => pending)) return;
    const nowMs = this.lines.port.clock.nowMs();
    for (const { line, reject } of this.take((each) => nowMs - each.sinceMs > (each.expiresAfterMs ?? Infinity))) {
      reject(new RefusedError(line, 'stale'));
    }
    if (!this.waiting.length) return;
    if (this.sent.length) return this.sendMarker();
    const request = this.waiting.shift() as Waiting;
    this.write(request, request.resolve, request.reject);
  }

  private sendMarker(): void {
    this.marker ??= this.sent.some(({ shape }) => shape === 'info') ? 'status' : 'info';
    const giveUp = (): void => {
      for (const { line, reject } of this.take(() => true)) reject(new TimeoutError(line, this.lines.port.name));
    };
    this.write({ line: this.marker, timeoutMs: this.markerTimeoutMs }, () => undefined, giveUp);
  }

  private write({ line, timeoutMs }: Request, resolve: (reply: string) => void, reject: (error: Error) => void): void {
    const { port } = this.lines;
    const sent: Sent = { shape: requestShape(line) };
    const settle = (): void => {
      cancelTimer();
      sent.pending = undefined;
    };
    sent.pending = {
      answer(reply) {
        settle();
        resolve(reply);
      },
      fail(error = new TimeoutError(line, port.name)) {
        settle();
        reject(error);
      },
    };
    const cancelTimer = port.clock.after(timeoutMs, () => {
      sent.pending?.fail();
      this.next();
    });
    this.sent.push(sent);
    this.lines.write(line);
  }
}
