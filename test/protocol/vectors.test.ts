import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { wireTable } from '../../src/build/wire-table.js';
import { typeName } from '../../src/protocol/bytes.js';
import { crc16, decodeReply, encodeRequest } from '../../src/protocol/index.js';
import { sendRaw } from '../../src/protocol/raw.js';
import { wireLayouts } from '../../src/protocol/table.js';
import { ACK, TEXT } from '../../src/protocol/transport.js';
import { parseVersion } from '../../src/protocol/version.js';

interface Vector {
  command: number;
  address: number;
  layout: 'any' | 'old' | 'new' | 'status16' | 'status32';
  request: string;
  reply?: string;
  fields?: number[];
  args?: number[];
  types?: string;
  text?: string;
}

const VECTORS: Vector[] = JSON.parse(readFileSync(new URL('../fixtures/packet-vectors.json', import.meta.url), 'utf8'));
const FIRMWARE = {
  any: ['4.1.16', '4.1.34', '4.2.8', '4.3.6'],
  old: ['4.1.16', '4.1.34', '4.2.8'],
  new: ['4.2.8', '4.3.0', '4.4.2'],
  status16: ['4.1.16', '4.1.28'],
  status32: ['4.1.29', '4.2.8', '4.3.6'],
};
/** These have no read by which 4.2 could be asked. */
const NEW_ONLY_FROM_4_3 = [125, 126, 127];

const bytes = (hex: string) => Uint8Array.from(Buffer.from(hex, 'hex'));
const requestFields = (vector: Vector) => (vector.reply ? (vector.args ?? []) : vector.fields!);
const cases = VECTORS.flatMap((vector) =>
  FIRMWARE[vector.layout]
    .filter(
      (firmware) => !(firmware === '4.2.8' && vector.layout === 'new' && NEW_ONLY_FROM_4_3.includes(vector.command)),
    )
    .map((firmware) => ({ vector, firmware, label: `${vector.request} on ${firmware}` })),
);

describe('frames recorded from the vendor libraries', () => {
  it('are all here', () => assert.equal(VECTORS.length, 735));

  it('come out of encodeRequest', () => {
    for (const { vector, firmware, label } of cases) {
      assert.deepEqual(
        encodeRequest(vector.address, vector.command, requestFields(vector), firmware),
        bytes(vector.request),
        label,
      );
    }
  });

  it('are read by decodeReply', () => {
    for (const { vector, firmware, label } of cases) {
      const expected = vector.reply ? (vector.text ?? vector.fields) : [];
      assert.deepEqual(decodeReply(bytes(vector.request), bytes(vector.reply ?? 'ff'), firmware), expected, label);
    }
  });

  it('are refused with any one bit flipped, a byte short or a byte long', () => {
    for (const vector of VECTORS) {
      const reply = bytes(vector.reply ?? 'ff');
      const firmware = FIRMWARE[vector.layout].filter((version) => version !== '4.2.8')[0];
      const damaged = [reply.subarray(0, -1), Uint8Array.from([...reply, 1])];
      for (let bit = 0; bit < reply.length * 8; bit += 3)
        damaged.push(reply.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte)));
      for (const bad of damaged)
        assert.throws(() => decodeReply(bytes(vector.request), bad, firmware), { code: 'bad-reply' });
    }
  });

  it('have the widths and signs of the table', () => {
    const spell = (types: number[]) => types.map(typeName).join(' ');
    for (const vector of VECTORS.filter(({ types }) => types !== undefined)) {
      const known = wireLayouts(vector.command).map((wire) => spell(wire.reply ?? wire.request));
      assert.ok(known.includes(vector.types!), `${vector.command}: ${vector.types} is not among ${known}`);
    }
  });

  it("pass through the board's raw layer", () => {
    const table = wireTable();
    for (const { vector, firmware, label } of cases.filter(({ firmware }) => firmware !== '4.2.8')) {
      const data = [...bytes(vector.reply ?? '').subarray(0, -2)];
      const sent: unknown[] = [];
      let result: unknown;
      // As probing a unit that agrees with the libraries would leave it.
      const unit = { version: parseVersion(firmware), probed: { 110: 1, 113: 1, 116: 0, 202: 0 } };
      const transport = {
        request(command: number, payload: number[], replyBytes: number, _: boolean, done: any) {
          sent.push([vector.address, command, ...payload], replyBytes);
          done(undefined, data);
        },
      };
      sendRaw(
        table,
        transport,
        unit,
        vector.command,
        requestFields(vector),
        (error, fields) => (result = error ?? fields),
      );
      const request = [...bytes(vector.request)];
      assert.deepEqual(
        sent,
        vector.reply ? [request, vector.text ? TEXT : data.length] : [request.slice(0, -2), ACK],
        label,
      );
      assert.deepEqual(result, vector.text ? data : vector.reply ? vector.fields : [], label);
    }
  });
});

describe('encodeRequest', () => {
  it('uses CRC-16/XMODEM', () => assert.equal(crc16(Buffer.from('123456789')), 0x31c3));

  const refused: [string, number, number, unknown[], string, string][] = [
    ['a value too large', 128, 32, [32768], '4.1.34', 'bad-argument'],
    ['a value too small', 128, 32, [-32769], '4.1.34', 'bad-argument'],
    ['a negative unsigned value', 128, 38, [-1, 0], '4.1.34', 'bad-argument'],
    ['a fraction', 128, 35, [1.5], '4.1.34', 'bad-argument'],
    ['NaN', 128, 35, [NaN], '4.1.34', 'bad-argument'],
    ['text', 128, 35, ['1'], '4.1.34', 'bad-argument'],
    ['a missing field', 128, 34, [0], '4.1.34', 'bad-argument'],
    ['an extra field', 128, 24, [0], '4.1.34', 'bad-argument'],
    ['the old frame on new firmware', 128, 57, [60, 340], '4.3.0', 'bad-argument'],
    ['an error limit beyond 16 bits', 128, 109, [65536, 0], '4.3.0', 'bad-argument'],
    ['an address below the eight', 127, 24, [], '4.1.34', 'bad-argument'],
    ['an address above the eight', 136, 24, [], '4.1.34', 'bad-argument'],
    ['a version that is none', 128, 24, [], 'latest', 'bad-argument'],
    ['a command that came later', 128, 14, [1], '4.1.16', 'unsupported'],
    ['a command that has gone', 128, 2, [0], '4.3.0', 'unsupported'],
    ['a number that is no command', 128, 84, [], '4.3.0', 'unsupported'],
  ];
  for (const [what, address, command, fields, firmware, code] of refused) {
    it(`refuses ${what}`, () =>
      assert.throws(() => encodeRequest(address, command, fields as number[], firmware), { code }));
  }
});
