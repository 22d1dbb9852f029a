import assert from 'node:assert/strict';
import { assemble } from '../../src/build/assemble.js';

const halfwords = (source) => [...new Uint16Array(assemble(source).buffer)];

describe('assemble', () => {
  it('encodes instructions, labels and comments', () => {
    const source = `
      push {r4, lr}
      mov r4, #0x10   ; hexadecimal
    again:
      sub r4, #1      // decimal
      bne again
      pop {r4, pc}`;
    assert.deepEqual(halfwords(source), [0xb510, 0x2410, 0x3c01, 0xd1fd, 0xbd10]);
  });

  it('keeps the destination of a three-operand add or subtract', () => {
    assert.deepEqual(halfwords('add r0, r1, #2\nsub r0, r1, #2\nadd r0, r1, r2'), [0x1c88, 0x1e88, 0x1888]);
  });

  for (const line of ['frob r0', 'eor r0, r1, r2', 'lsl r0, r1, r2', 'mov r0, #256', 'b nowhere']) {
    it(`refuses ${line}`, () => assert.throws(() => assemble(line), { code: 'assembly' }));
  }
});
