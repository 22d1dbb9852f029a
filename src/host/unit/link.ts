import { wireMs } from '../../config/timing.js';
import { frame, MAX_TEXT_BYTES, passesCrc } from '../../protocol/frames.js';
import { ACK, TEXT, type Transport } from '../../protocol/transport.js';
import { sleep, type Clock, type Port } from '../port.js';

/** Where a unit listens. `baud` is absent on a port that has none to set. */
export interface Place {
  address: number;
  baud?: number;
}

export interface LinkOptions {
  /** The longest wait for a reply to begin or go on, beyond wire time. Default 150, which allows for slow adapters. */
  timeoutMs?: number;
  /** Further attempts after a failure. Default 2. A queued move is never retried. */
  retries?: number;
}

interface Outcome {
  error?: string;
  data: number[];
}

/** A unit drops a half-received frame after 10 ms, and a USB adapter may hold bytes back for 16 ms. */
const SILENCE_MS = 25;
const FRAME_GAP_MS = 12;
/** A line that never falls silent must not hang the caller. */
const MAX_NOISE_MS = 1000;
const SLOWEST_BAUD = 2400;
const STANDARD_SERIAL_STOP = Uint8Array.of(0);
/** Reads that every firmware has and that change nothing, with their reply lengths. */
// prettier-ignore
const RESYNC_READS = [[24, 2], [25, 2], [82, 2], [99, 2], [91, 2], [47, 2], [48, 4], [49, 4], [60, 4], [78, 8], [79, 8]];

/**
 * Packet serial over a port, one request at a time, to any number of units.
 *
 * Replies carry no sequence number, so a late one could be taken for the next request's. The link therefore remembers
 * what went unanswered. Before it trusts an ack, or a reply to the same read, it makes a different read: replies keep
 * their order, so once that one passes its CRC nothing older is on its way.
 */
export class PacketLink {
  readonly counters = { timeouts: 0, badReplies: 0, retries: 0 };
  readonly timeoutMs: number;
  readonly retries: number;
  closed = false;

  private baud?: number;
  private queue: Promise<unknown> = Promise.resolve();
  /** In the order in which they failed. */
  private readonly unanswered = new Set<string>();
  private readonly heardAt = new Set<string>();
  private silentUntilMs = 0;
  private lastAckMs = -Infinity;
  private receiver?: { byte(value: number): void; abort(): void };
  private unsubscribe: (() => void)[] = [];

  constructor(
    public port: Port,
    options: LinkOptions = {},
  ) {
    this.timeoutMs = options.timeoutMs ?? 150;
    this.retries = options.retries ?? 2;
    this.attach(port);
  }

  get clock(): Clock {
    return this.port.clock;
  }

  /** Carries on over another port, as when a USB device has come back. */
  attach(port: Port): void {
    this.detach();
    this.port = port;
    this.baud = undefined;
    this.closed = false;
    this.unsubscribe = [
      port.onData((bytes) => bytes.forEach((byte) => this.take(byte))),
      port.onClose(() => this.detach()),
    ];
  }

  /** Stops listening and leaves the port open. Requests then fail with `port-closed`. */
  detach(): void {
    this.closed = true;
    this.unsubscribe.splice(0).forEach((remove) => remove());
    this.receiver?.abort();
  }

  /** `place` is read at each request, so it can follow a unit whose address or baud changes. */
  transport(place: Place, retries: number = this.retries): Transport {
    return {
      request: (command, payload, replyBytes, mayRetry, done) => {
        const at = { ...place };
        void this.enqueue(() => this.perform(at, command, payload, replyBytes, mayRetry ? retries : 0, mayRetry)).then(
          ({ error, data }) => done(error, data),
        );
      },
    };
  }

  /** Whether the port can be set to this baud. */
  offersBaud(baud?: number): Promise<boolean> {
    return this.enqueue(() => this.tune(baud));
  }

  /** Stops any standard-serial unit that is listening at this baud. Packet units ignore it. */
  sendStandardSerialStop(baud?: number): Promise<void> {
    return this.enqueue(async () => {
      if (await this.tune(baud)) this.writeStop();
      await this.awaitSilence();
    });
  }

  private enqueue<T>(job: () => Promise<T>): Promise<T> {
    const result = this.queue.then(job);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async perform(
    place: Place,
    command: number,
    payload: number[],
    replyBytes: number,
    retries: number,
    repeatable: boolean,
  ): Promise<Outcome> {
    if (!(await this.tune(place.baud))) return { error: this.closed ? 'port-closed' : 'bad-baud', data: [] };
    const isWrite = replyBytes === ACK;
    const request = frame(place.address, command, payload, isWrite);
    // A repeated ack byte must show itself before the next write can mistake it for its own.
    const ackGuardMs = this.lastAckMs + this.wireMs(2) + 1 - this.clock.nowMs();
    if (isWrite && ackGuardMs > 0) await sleep(this.clock, ackGuardMs);
    await this.awaitSilence();

    if (isWrite ? this.unanswered.size > 0 : this.unanswered.has(request.join())) {
      const error = await this.resync(place.address, retries);
      // A stop must still go out when only the return wire is broken, though no ack can be believed.
      if (error && isWrite && repeatable) await this.exchange(request, replyBytes);
      if (error) return { error, data: [] };
    }

    let outcome = await this.exchange(request, replyBytes);
    for (let retry = 0; outcome.error && !this.closed && retry < retries; retry++) {
      this.counters.retries++;
      outcome = await this.exchange(request, replyBytes);
    }
    if (isWrite && outcome.error === 'no-reply' && !(await this.resync(place.address, 0))) outcome.error = 'no-ack';
    return outcome;
  }

  private async tune(baud?: number): Promise<boolean> {
    if (this.closed) return false;
    if (baud === undefined || baud === this.baud || !this.port.setBaud) return true;
    await this.awaitSilence();
    try {
      await this.port.setBaud(baud);
    } catch {
      return false;
    }
    this.baud = baud;
    return true;
  }

  private async resync(address: number, retries: number): Promise<string | undefined> {
    let error: string | undefined;
    for (let attempt = 0; attempt <= retries; attempt++) {
      const failed = [...this.unanswered];
      const rank = ([command]: number[]): number => failed.indexOf(`${address},${command}`);
      // If all have failed, the oldest did so many timeouts ago.
      const [command, replyBytes] = RESYNC_READS.reduce((best, read) => (rank(read) < rank(best) ? read : best));
      this.unanswered.delete(`${address},${command}`);
      ({ error } = await this.exchange(Uint8Array.of(address, command), replyBytes));
      if (!error) break;
    }
    return error;
  }

  private async exchange(request: Uint8Array, replyBytes: number): Promise<Outcome> {
    await this.awaitSilence();
    if (this.closed) return { error: 'port-closed', data: [] };
    const key = replyBytes === ACK ? 'write' : request.join();
    const placeKey = `${request[0]}@${this.baud}`;
    const outcome = await new Promise<Outcome>((resolve) =>
      this.transmit(request, replyBytes, !this.heardAt.has(placeKey), resolve),
    );
    if (outcome.error) {
      this.counters[outcome.error === 'bad-reply' ? 'badReplies' : 'timeouts']++;
      this.unanswered.delete(key);
      this.unanswered.add(key);
      this.heardAt.delete(placeKey);
      this.holdSilence(outcome.error === 'bad-reply' ? this.wireMs(request.length) : 0);
    } else {
      this.heardAt.add(placeKey);
      if (replyBytes === ACK) this.lastAckMs = this.clock.nowMs();
      else if (!this.unanswered.has(key)) this.unanswered.clear();
    }
    return outcome;
  }

  private transmit(
    request: Uint8Array,
    replyBytes: number,
    isStranger: boolean,
    done: (outcome: Outcome) => void,
  ): void {
    const reply: number[] = [];
    const finish = (error?: string): void => {
      cancelTimeout();
      cancelStop?.();
      this.receiver = undefined;
      done({ error, data: error ? [] : reply.slice(0, -2) });
    };
    const expire = (): void => finish(reply.length ? 'bad-reply' : 'no-reply');
    const sendMs = this.wireMs(request.length);
    let cancelTimeout = this.clock.after(sendMs + this.wireMs(1) + this.timeoutMs, expire);
    // A unit in standard serial mode takes each byte of the request for a drive command, and keeps the last.
    const cancelStop = isStranger ? this.clock.after(sendMs + FRAME_GAP_MS, () => this.writeStop()) : undefined;

    this.receiver = {
      abort: () => finish('port-closed'),
      byte: (value) => {
        reply.push(value);
        if (replyBytes === ACK) return finish(value === 0xff ? undefined : 'bad-reply');
        const complete = replyBytes === TEXT ? reply.at(-3) === 0 : reply.length === replyBytes + 2;
        if (complete) return finish(passesCrc(request, reply) ? undefined : 'bad-reply');
        if (replyBytes === TEXT && reply.length >= MAX_TEXT_BYTES + 2) return finish('bad-reply');
        cancelTimeout();
        cancelTimeout = this.clock.after(this.wireMs(1) + this.timeoutMs, expire);
      },
    };
    this.port.write(request);
  }

  private take(byte: number): void {
    if (this.receiver) return this.receiver.byte(byte);
    this.unanswered.add('stray byte');
    this.holdSilence(0);
  }

  private writeStop(): void {
    this.port.write(STANDARD_SERIAL_STOP);
    this.holdSilence(0);
  }

  private holdSilence(extraMs: number): void {
    this.silentUntilMs = Math.max(this.silentUntilMs, this.clock.nowMs() + extraMs + this.wireMs(1) + SILENCE_MS);
  }

  private async awaitSilence(): Promise<void> {
    const limitMs = this.clock.nowMs() + MAX_NOISE_MS;
    const leftMs = (): number => Math.min(this.silentUntilMs, limitMs) - this.clock.nowMs();
    while (!this.closed && leftMs() > 0) await sleep(this.clock, Math.ceil(leftMs()));
  }

  private wireMs(bytes: number): number {
    return wireMs(bytes, this.baud ?? SLOWEST_BAUD);
  }
}
