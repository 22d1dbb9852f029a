import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { RP2040 } from 'rp2040js';
import { kernelCode } from '../../src/build/settings-packet.js';
import { onPico } from '../support/engines.js';
import { busConfig, DRIVE } from './bus.js';
import { assertNear, Robot } from './robot.js';

const RAM = 0x20000000;
const STACK = RAM + 0x2000;
const RETURN_ADDRESS = RAM + 0x3000;
const BUFFER_BYTES = 256;
const [CRC, SEAL] = [0, 2];
const RUNS = { seed: 1, numRuns: 300 };

/** CRC-16/XMODEM by its definition. */
function referenceCrc(bytes: Iterable<number>, crc = 0) {
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc;
}

describe('the Thumb kernel, on a bare Cortex-M0+', () => {
  const mcu = new RP2040();

  /** Also checks the calling convention, and that nothing outside the buffer and the stack has changed. */
  function call(entry: number, values: number[], buffer: Uint8Array, loadAt = 0x100) {
    const { core, sram } = mcu;
    const code = kernelCode();
    const bufferAt = loadAt + code.length;
    sram.fill(0xa5, 0, 0x1000).set(code, loadAt);
    sram.set(buffer, bufferAt);
    const before = sram.slice(0, 0x1000);
    const kept = [4, 5, 6, 7, 8, 9, 10, 11].map((register) => 0x01010101 * register);
    core.registers.set([...values, 0xdeadbeef, ...kept]);
    Object.assign(core, { SP: STACK, LR: RETURN_ADDRESS | 1, PC: RAM + loadAt + entry });
    for (let steps = 0; core.PC !== RETURN_ADDRESS; steps++) {
      assert.ok(steps < 10_000, 'the kernel does not return');
      core.executeInstruction();
    }
    assert.deepEqual([core.SP, ...core.registers.subarray(4, 12)], [STACK, ...kept]);
    const after = sram.slice(bufferAt, bufferAt + BUFFER_BYTES);
    before.set(after, bufferAt);
    assert.deepEqual(sram.subarray(0, 0x1000), before);
    return { result: core.registers[0], after };
  }

  const buffers = fc.uint8Array({ minLength: BUFFER_BYTES, maxLength: BUFFER_BYTES });
  const places = fc.nat(500).map((words) => 4 * words);

  it('gives the check value of CRC-16/XMODEM, as the reference does', () => {
    const text = Buffer.from('123456789');
    assert.deepEqual([call(CRC, [0, 9, 0], text).result, referenceCrc(text)], [0x31c3, 0x31c3]);
  });

  it('gives the CRC of any part of its buffer, from any seed, wherever it is loaded', () => {
    fc.assert(
      fc.property(buffers, fc.nat(255), fc.nat(256), fc.nat(0xffff), places, (buffer, offset, length, seed, loadAt) => {
        const part = buffer.subarray(offset, offset + length);
        const outcome = call(CRC, [offset, part.length, seed], buffer, loadAt);
        assert.deepEqual(outcome, { result: referenceCrc(part, seed), after: buffer });
      }),
      RUNS,
    );
  });

  it("seals duty and speed frames as the vendor's libraries do", () => {
    const vectors = JSON.parse(readFileSync(new URL('../fixtures/packet-vectors.json', import.meta.url), 'utf8'));
    const frames = vectors.filter(({ command }) => command === 34 || command === 37);
    assert.ok(frames.length >= 8);
    for (const { address, command, fields, request } of frames) {
      const { after } = call(SEAL, [(address << 8) | command, ...fields], new Uint8Array(BUFFER_BYTES));
      assert.equal(Buffer.from(after).toString('hex', 0, request.length / 2), request);
    }
  });

  it('seals any values, and leaves the rest of its buffer alone', () => {
    const headers = fc.tuple(fc.integer({ min: 128, max: 135 }), fc.constantFrom(34, 37));
    fc.assert(
      fc.property(buffers, headers, fc.integer(), fc.integer(), places, (buffer, [address, command], a, b, loadAt) => {
        const shifts = command === 37 ? [24, 16, 8, 0] : [8, 0];
        const frame = [address, command, ...[a, b].flatMap((value) => shifts.map((shift) => (value >> shift) & 255))];
        const expected = buffer.slice();
        expected.set([...frame, referenceCrc(frame) >> 8, referenceCrc(frame) & 255]);
        assert.deepEqual(call(SEAL, [(address << 8) | command, a, b], buffer, loadAt).after, expected);
      }),
      RUNS,
    );
  });
});

onPico("the kernel's check at boot, on the pico engine", () => {
  /** Each stands in for `E.nativeCall`; `real` is Espruino's own. */
  const stands = {
    'is sound': ['thumb', 'return real(at,type,code);'],
    'cannot be called': ['table', 'throw new Error("no machine code");'],
    'gives a wrong CRC': ['table', 'return at==1?function(){return 0;}:real(at,type,code);'],
    'seals no frame': ['table', 'return at==3?function(){}:real(at,type,code);'],
  };
  for (const [how, [crc, body]] of Object.entries(stands)) {
    it(`drives with the ${crc} CRC when the kernel ${how}`, async () => {
      const bootFiles = { '.boot1': `(function(real){E.nativeCall=function(at,type,code){${body}};})(E.nativeCall);` };
      const robot = await Robot.armed(busConfig('pi-pico', 1), { engine: 'pico', bootFiles });
      robot.stream(DRIVE, 100);
      robot.sim.run(900);
      robot.silence();
      assertNear(robot.motors[0].speedCps, 4000, 200, `after ${robot.events}, the speed`);
      const { link } = robot.status();
      assert.deepEqual([link.crc, link.timeouts, link.crcErrors], [crc, 0, 0]);
    });
  }
});
