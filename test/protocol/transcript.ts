// Runs both in Node and on the board, so that the two can be compared.
import { crc16 } from '../../src/protocol/crc.js';
import { sendRaw } from '../../src/protocol/raw.js';
import { ACK, TEXT, type Transport } from '../../src/protocol/transport.js';
import { createUnit } from '../../src/protocol/unit.js';
import { parseVersion } from '../../src/protocol/version.js';

/** Espruino prints the last digits of a fraction differently. */
function spell(value: any): string {
  if (typeof value === 'number') return Math.floor(value) + '+' + Math.floor((value - Math.floor(value)) * 1e6 + 0.3);
  if (typeof value !== 'object') return '' + value;
  return (
    '(' +
    Object.keys(value)
      .map((key) => key + ':' + spell(value[key]))
      .join(' ') +
    ')'
  );
}

/** Sends each `[firmware, command, args, rawFields]` by the typed API and the raw layer, and prints all that happens. */
export function transcribe(table: string, cases: any[][], print: (line: string) => void): void {
  const transport: Transport = {
    request: (command, payload, replyBytes, mayRetry, done) => {
      print([command, payload.join(), crc16(payload), replyBytes, mayRetry].join(' '));
      const data: number[] = replyBytes === TEXT ? [118, 52, 0] : [];
      for (let index = ACK; index < replyBytes; index++) data.push((command * 37 + index * 101) & 255);
      done(undefined, data);
    },
  };
  const next = (index: number): void => {
    if (index === cases.length) return print('end');
    const item = cases[index];
    const state = { version: parseVersion(item[0]) };
    sendRaw(table, transport, state, item[1].code, item[3], (error, fields) => print(error || fields.join()));
    const finish = (text: string): void => {
      print(text);
      setTimeout(() => next(index + 1), 0);
    };
    createUnit(transport, state)
      .send(item[1], item[2])
      .then(
        (result) => finish(spell(result).trim()),
        (error) => finish(error.message),
      );
  };
  next(0);
}
