import { createUnit } from '../../src/protocol/unit.js';
import { ACK, type Transport } from '../../src/protocol/transport.js';
import { parseVersion } from '../../src/protocol/version.js';

/** A unit that acknowledges every write and answers the given reads, in hex. `log` has each request, in hex. */
export function scriptedUnit(firmware: string, replies: Record<number, string> = {}) {
  const log: string[] = [];
  const retried: boolean[] = [];
  const transport: Transport = {
    request(command, payload, replyBytes, mayRetry, done) {
      log.push(`${command} ${Buffer.from(payload).toString('hex')}`.trim());
      retried.push(mayRetry);
      if (replyBytes === ACK) return done(undefined, []);
      const reply = [...Buffer.from((replies[command] ?? '').replaceAll(' ', ''), 'hex')];
      // Shorter than the true reply, it is accepted: the worst that a CRC can let through.
      if (reply.length >= replyBytes) done(undefined, reply.slice(0, replyBytes));
      else done('no-reply', []);
    },
  };
  const state = { version: parseVersion(firmware) };
  return { unit: createUnit(transport, state), transport, state, log, retried };
}
