import assert from 'node:assert/strict';
import fc from 'fast-check';
import { RP2040 } from 'rp2040js';
import { STOP } from '../../../src/sim/pico/jit/layout.js';
import { Translator } from '../../../src/sim/pico/jit/translator.js';

const START = 0x10000100;
const RAM = 0x20000000;
const UDF = 0xde00;
const RAM_USED = 0x1000;

const bits = (base, count) => fc.nat({ max: 2 ** count - 1 }).map((low) => [base | low]);
/** Every class of instruction but those that stop or put the core to sleep. */
const instruction = fc.oneof(
  bits(0x0000, 13),
  bits(0x2000, 13),
  { weight: 4, arbitrary: bits(0x4000, 10) },
  bits(0x4400, 10),
  bits(0x4800, 11),
  bits(0x5000, 12),
  bits(0x6000, 13),
  bits(0x8000, 13),
  bits(0xa000, 12),
  fc.constantFrom([0xb000, 8], [0xb200, 8], [0xb400, 9], [0xba00, 7], [0xbc00, 9]).chain(([a, b]) => bits(a, b)),
  bits(0xc000, 12),
  {
    weight: 2,
    arbitrary: fc
      .tuple(fc.nat(13), fc.integer({ min: -8, max: 6 }))
      .map(([c, to]) => [0xd000 | (c << 8) | (to & 0xff)]),
  },
  fc.integer({ min: -4, max: 4 }).map((to) => [0xe000 | (to & 0x7ff)]),
  fc.constantFrom(
    [0xb672],
    [0xb662],
    [0xbf00],
    [0xf3bf, 0x8f5f],
    [0xf3ef, 0x8210],
    [0xf381, 0x8810],
    [0xf000, 0xf801],
    [0xf7ff, 0xfffb],
  ),
);
const register = fc.oneof(
  fc.constantFrom(0, 1, 31, 32, 33, 0x100, 0x7fffffff, 0x80000000, 0xffffffff),
  fc.nat({ max: 0xffffffff }),
  fc.nat(16).map((word) => 4 * word),
  { weight: 3, arbitrary: fc.nat(64).map((word) => RAM + 4 * word) },
  fc.nat(16).map((word) => START + 4 * word),
);

/** Two chips, one of them on the translator's memory. Peripherals are left out: both would use the same ones. */
function chips() {
  const translator = new Translator();
  const [plain, fast] = [new RP2040(), new RP2040()];
  translator.attach(fast);
  translator.flash.fill(0xff);
  for (const mcu of [plain, fast]) {
    mcu.logger = { debug() {}, info() {}, warn() {}, error() {} };
    mcu.findPeripheral = () => undefined as any;
    for (let address = 0; address < 0x400; address += 4) mcu.bootrom[address / 4] = address * 0x01010101;
  }
  return { translator, plain, fast };
}

function load(mcu, start, program, registers, flags) {
  [...Array(16).fill(UDF), ...program, ...Array(16).fill(UDF)].forEach((halfword, index) =>
    mcu.flashView.setUint16(start - 0x10000000 - 32 + 2 * index, halfword, true),
  );
  for (let index = 0; index < RAM_USED; index++) mcu.sram[index] = index * 37 + (index >> 8);
  mcu.core.registers.set([...registers, RAM + 0x800, start + 1, start]);
  mcu.core.APSR = flags << 28;
  mcu.core.PM = false;
}

const stateOf = ({ core, sram }) => ({
  registers: [...core.registers],
  flags: [core.N, core.Z, core.C, core.V, core.PM],
  ram: Buffer.from(sram.subarray(0, RAM_USED)).toString('hex'),
});

describe('Thumb translator', () => {
  it("matches rp2040js's core on random programs, in registers, flags, memory and cycles", () => {
    const { translator, plain, fast } = chips();
    let start = START;
    let instructions = 0;
    fc.assert(
      fc.property(
        fc.array(instruction, { minLength: 1, maxLength: 12 }),
        fc.array(register, { minLength: 13, maxLength: 13 }),
        fc.nat(15),
        fc.integer({ min: 1, max: 80 }),
        (program, registers, flags, budget) => {
          start += 130;
          for (const mcu of [plain, fast]) load(mcu, start, program.flat(), registers, flags);
          translator.translate(start);
          const spent = translator.run(fast.core, budget);
          let cycles = 0;
          for (; cycles < spent; instructions++) {
            assert.ok(cycles < budget, 'an instruction began after the budget was spent');
            cycles += plain.core.executeInstruction();
          }
          assert.equal(spent, cycles);
          assert.deepEqual(stateOf(fast), stateOf(plain));
        },
      ),
      { seed: 1, numRuns: 6000 },
    );
    assert.ok(instructions > 15_000, `only ${instructions} instructions were compared`);
  });

  it('leaves a peripheral access to rp2040js, with the state as it was before that instruction', () => {
    const { translator, fast } = chips();
    // movs r0, #5; ldr r0, [r1]
    load(fast, START, [0x2005, 0x6808], [0, 0x40054028, ...Array(11).fill(0)], 0);
    translator.translate(START);
    assert.equal(translator.run(fast.core, 100), 1);
    assert.deepEqual([translator.stop, fast.core.PC, fast.core.registers[0]], [STOP.interpretNext, START + 2, 5]);
  });
});
