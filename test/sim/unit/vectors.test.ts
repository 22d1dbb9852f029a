import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { framesOf } from '../../../src/sim/unit/frames.js';
import { generationOf } from '../../../src/sim/unit/generation.js';
import { encodeReply, PacketParser } from '../../../src/sim/unit/packets.js';
import { Bench } from './bench.js';

const vectors: any[] = JSON.parse(readFileSync(new URL('../../fixtures/packet-vectors.json', import.meta.url), 'utf8'));
const FIRMWARE: Record<string, string[]> = {
  any: ['4.1.16', '4.1.34', '4.2.8', '4.3.6'],
  old: ['4.1.16', '4.1.34', '4.2.8'],
  new: ['4.3.6'],
  status16: ['4.1.16', '4.1.28'],
  status32: ['4.1.29', '4.2.8', '4.3.6'],
};
const bytesOf = (hex: string) => [...Buffer.from(hex, 'hex')];

function eachCase(check: (vector: any, firmware: string, label: string) => void) {
  assert.equal(vectors.length, 735);
  for (const vector of vectors) {
    for (const firmware of FIRMWARE[vector.layout]) {
      check(vector, firmware, `command ${vector.command} on ${firmware}: ${vector.request}`);
    }
  }
}

describe('simulated unit: recorded frames', () => {
  it('parses every request on its last byte, and encodes every reply', () => {
    eachCase((vector, firmware, label) => {
      const parser = new PacketParser(framesOf(generationOf(firmware, 'old', true)), (a) => a === vector.address);
      const results = bytesOf(vector.request).map((byte) => parser.push(byte));
      const request = results.pop();
      assert.ok(request && !results.some(Boolean), label);
      assert.equal(request.command, vector.command, label);
      assert.deepEqual(request.fields, vector.reply ? (vector.args ?? []) : vector.fields, label);
      assert.deepEqual(encodeReply(request, vector.text ?? vector.fields), bytesOf(vector.reply ?? 'ff'), label);
    });
  });

  it('answers each on its terminals, at the recorded length, and stays numerically sound', () => {
    eachCase((vector, firmware, label) => {
      const bench = new Bench({ firmware, mcpCommands: true, mode: 7 + vector.address - 0x80 });
      bench.uart(bytesOf(vector.request));
      bench.run(20);
      const length = vector.text ? 23 + firmware.length + 1 : (vector.reply ?? 'ff').length / 2;
      assert.equal(bench.sent.length, length, label);
      assert.ok(Math.abs(bench.m1.duty) <= 1 && Math.abs(bench.m2.duty) <= 1, label);
    });
  });

  it('accepts no write with a flipped bit in its fields or CRC', () => {
    eachCase((vector, firmware, label) => {
      if (vector.reply) return;
      const parser = new PacketParser(framesOf(generationOf(firmware, 'old', true)), () => true);
      const bytes = bytesOf(vector.request);
      for (let index = 2; index < bytes.length; index++) {
        parser.reset();
        assert.ok(!bytes.some((byte, i) => parser.push(i === index ? byte ^ (1 << (i % 8)) : byte)), label);
      }
    });
  });

  it('shares no code with the protocol that it checks', () => {
    const folder = new URL('../../../src/sim/unit/', import.meta.url);
    for (const file of readdirSync(folder)) {
      assert.doesNotMatch(readFileSync(new URL(file, folder), 'utf8'), /from '.*\/(protocol|firmware|config)\//, file);
    }
  });
});
