// What is checked before a line is sent, and how long each kind of request may wait.
import { BridgeError } from '../../errors.js';
import { MOTION } from '../../protocol/flags.js';
import { wireLayouts } from '../../protocol/table.js';
import { RefusedError } from './errors.js';
import type { Request } from './exchange.js';
import type { ConnectOptions } from './types.js';

/** The board's limit of 256, less a checksum and the line's end. */
const MAX_CHARACTERS = 246;
/** Printable ASCII without `*`, so that one request can neither become two nor bring its own checksum. */
const ONE_LINE = /^[ -)+-~]+$/;
/** Node fires a longer timer at once. */
const MAX_TIMER_MS = 2 ** 30;

/** The board answers these only when a unit or a ramp has finished. */
const EXTRA_MS = new Map([
  ['arm', 4000],
  ['start', 4000],
  ['disarm', 10_000],
  ['stop', 10_000],
  ['mode', 1000],
  ['packet', 4000],
]);

export function checkedOptions({
  baud = 115_200,
  timeoutMs = 1000,
  connectTimeoutMs = 5000,
}: ConnectOptions): Required<Pick<ConnectOptions, 'baud' | 'timeoutMs' | 'connectTimeoutMs'>> {
  const options = { baud, timeoutMs, connectTimeoutMs };
  for (const [name, value] of Object.entries(options)) {
    if (typeof value !== 'number' || !(value > 0 && value <= MAX_TIMER_MS)) {
      const remedy = `Give a number above 0 and up to ${MAX_TIMER_MS}, or leave it out.`;
      throw new BridgeError('bad-option', `\`${name}\` is ${String(value)}.`, remedy);
    }
  }
  return options;
}

/** Rounds to `decimals`, since the board reads short numbers sooner. Without it, values must be whole. */
export function requestLine(name: string, values: number[], decimals?: number): string {
  const whole = decimals === undefined;
  if (!values.every(whole ? Number.isSafeInteger : Number.isFinite)) {
    throw new RefusedError([name, ...values.map(String)].join(' '), 'bad-argument', {
      cause: `Every value must be a ${whole ? 'whole' : 'finite'} number.`,
      remedy: 'Check how the values are worked out.',
    });
  }
  return [name, ...values.map((value) => Number(value.toFixed(decimals)))].join(' ');
}

export function isRead(line: string): boolean {
  return line === 'status' || line === 'info';
}

function isPacketMotion(code: number): boolean {
  return wireLayouts(code).some(({ command }) => command.flags & MOTION);
}

/** Whatever would keep motors going expires in the queue: sent late, it would stand in for a silent application. */
export function describeRequest(line: string, timeoutMs: number, commandTimeoutMs: number): Request {
  if (!ONE_LINE.test(line) || line.length > MAX_CHARACTERS) {
    throw new RefusedError(JSON.stringify(line.slice(0, 40)), 'bad-argument', {
      cause: `A request is one line of 1 to ${MAX_CHARACTERS} printable ASCII characters, without a star.`,
      remedy: 'Send each request by itself. The client adds checksums.',
    });
  }
  const [name, , code] = line.split(/ +/);
  const slot = ['duty', 'speed', 'twist'].includes(name) ? 'motion' : name === 'renew' ? name : undefined;
  const expires = slot || (name === 'packet' && isPacketMotion(Number(code)));
  return {
    line,
    timeoutMs: timeoutMs + (EXTRA_MS.get(name) ?? 0),
    slot,
    expiresAfterMs: expires ? commandTimeoutMs : undefined,
  };
}
