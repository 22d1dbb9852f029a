// Commands outside the stream. They wait their turn, and one at a time rides in a tick's batch.
import { DISRUPTS, MOTION, SETS_COUNTS } from '../../protocol/flags.js';
import { ACK, TEXT, type Transport } from '../../protocol/transport.js';
import { later, now } from '../builtins.js';
import { DIRECT, isAtRest, kind } from '../motion.js';
import { armed, drive, pollButton } from '../supervisor.js';
import { crcOf, withCrc } from './frames.js';
import { connected, counters, disturb, dropLink } from './link.js';
import type { Unit } from './units.js';

const RETRIES = 2;
const MAX_WAITING = 16;
const FOR_EVER_S = 1e12;

export interface Request {
  unit: Unit;
  frame: string;
  seed: number;
  /** As on the wire: 1 for an ack, else the data and their CRC. */
  replyBytes: number;
  flags: number;
  retriesLeft: number;
  mayRetry: boolean;
  done(error: string | undefined, data: number[]): void;
}

const waiting: Request[] = [];
let inFlight: Request | undefined;
/** Until when passed-through moves are being ramped down; zero when they are not. */
export let windingUntilS: number = 0;

/** Streaming has ended with motors running. Moves wait until every unit has been told to ramp those down. */
export let handingOver: boolean = false;

export function endHandover(): void {
  handingOver = false;
}

export function setWinding(untilS: number): void {
  windingUntilS = untilS;
  disturb();
}

/** @inline */
export function hasRequests(): boolean {
  return !!inFlight || waiting.length > 0;
}

export function nextReplyBytes(): number {
  return waiting.length && waiting[0].replyBytes;
}

function settle(request: Request, error?: string, data?: number[]): void {
  if (request.flags & SETS_COUNTS) request.unit.adoptUntilS = now();
  // Later, so that the caller's work stays out of the tick and out of a stop.
  later(() => {
    if (request.flags & DISRUPTS && !armed) dropLink('link-lost');
    request.done(error, data || []);
  }, 0);
}

/** The next request to send, if the one before has been settled. */
export function takeRequest(): Request | undefined {
  while (!inFlight && waiting.length && !handingOver) {
    const request = waiting.shift() as Request;
    if (request.flags & MOTION && (kind !== DIRECT || windingUntilS)) settle(request, 'cancelled');
    else if (request.flags & DISRUPTS && armed) settle(request, 'armed');
    else {
      if (request.flags & SETS_COUNTS) {
        request.unit.irregular = true;
        request.unit.adoptUntilS = FOR_EVER_S;
      }
      return (inFlight = request);
    }
  }
}

export function completeRequest(data: number[]): void {
  settle(inFlight as Request, undefined, data);
  inFlight = undefined;
}

/** The reply is lost, and the unit may or may not have acted. */
export function abandonRequest(): void {
  const request = inFlight;
  inFlight = undefined;
  if (!request) return;
  if (!request.retriesLeft--) return settle(request, request.mayRetry ? 'no-reply' : 'unconfirmed');
  counters.retries++;
  waiting.unshift(request);
}

export function cancelRequests(error: string, withFlags?: number): void {
  for (const request of waiting.splice(0, waiting.length)) {
    if (withFlags && !(request.flags & withFlags)) waiting.push(request);
    else settle(request, error);
  }
}

function refusal(flags: number): string | undefined {
  if (!connected) return 'no-link';
  if (waiting.length >= MAX_WAITING) return 'busy';
  if (flags & DISRUPTS && armed) return 'armed';
  if (!(flags & MOTION)) return;
  const wasMoving = kind !== DIRECT && !isAtRest();
  const error = drive(DIRECT, []);
  if (error) return error;
  windingUntilS = 0;
  if (wasMoving) handingOver = true;
}

/** `flags` are those of the command to be sent. Motion needs the supervisor's leave, like any other. */
export function transportFor(unit: Unit, flags: number): Transport {
  return {
    keepWatch: pollButton,
    request(command, payload, replyBytes, mayRetry, done): void {
      // Only writes change anything: a command may be preceded by reads that find its layout.
      const effects = replyBytes === ACK ? flags : 0;
      const error = refusal(effects);
      if (error) return done(error, []);
      if (replyBytes === TEXT) {
        return done(
          undefined,
          unit.versionText
            .split('')
            .map((char) => char.charCodeAt(0))
            .slice(0, -1),
        );
      }
      const bytes = [unit.address, command].concat(payload);
      const repeatable = mayRetry && !(effects & DISRUPTS);
      waiting.push({
        unit,
        frame: replyBytes === ACK ? withCrc(bytes) : E.toString(bytes),
        seed: replyBytes === ACK ? 0 : crcOf(bytes),
        replyBytes: replyBytes === ACK ? 1 : replyBytes + 2,
        flags: effects,
        retriesLeft: repeatable ? RETRIES : 0,
        mayRetry: repeatable,
        done,
      });
      disturb();
    },
  };
}
