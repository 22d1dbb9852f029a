import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadPicoImage, picoUnavailableReason } from '../../../src/sim/pico/image.js';

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const flash = Buffer.concat([Buffer.alloc(256, 1), words(0x20042000, 0x10000109), Buffer.alloc(248, 2)]);
const rom = Buffer.concat([Buffer.alloc(16), Buffer.from('Mu\x01\x03'), Buffer.alloc(0x4000 - 20, 3)]);

function uf2(family = 0xe48bff56) {
  return Buffer.concat(
    [0, 1].flatMap((index) => [
      words(0x0a324655, 0x9e5d5157, 0x2000, 0x10000000 + 256 * index, 256, index, 2, family),
      flash.subarray(256 * index, 256 * index + 256),
      Buffer.alloc(220),
      words(0x0ab16f30),
    ]),
  );
}

function elf() {
  const header = Buffer.alloc(52);
  header.write('\x7fELF');
  header.writeUInt32LE(52, 28);
  header.writeUInt16LE(32, 42);
  header.writeUInt16LE(2, 44);
  return Buffer.concat([header, words(1, 116, 0, 0, rom.length, 0, 0, 0), words(1, 0, 0, 0x50100400, 0, 0, 0, 0), rom]);
}

describe('pico engine files', () => {
  const names = ['ESPRUINO_PICO_IMAGE', 'RP2040_BOOTROM'];
  const saved = names.map((name) => process.env[name]);
  let folder;
  const supply = (...files) =>
    names.forEach((name, index) => {
      process.env[name] = join(folder, name);
      if (files[index]) writeFileSync(join(folder, name), files[index]);
    });

  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'pico-'))));
  afterEach(() => {
    rmSync(folder, { recursive: true });
    names.forEach((name, index) => (saved[index] ? (process.env[name] = saved[index]) : delete process.env[name]));
  });

  for (const [formats, files] of Object.entries({ '.bin files': [flash, rom], 'a .uf2 and an .elf': [uf2(), elf()] })) {
    it(`reads ${formats}`, () => {
      supply(...files);
      assert.equal(picoUnavailableReason(), undefined);
      assert.deepEqual(loadPicoImage(), { flash, rom });
    });
  }

  it('names a missing file and its variable', () => {
    supply(flash, undefined);
    assert.match(picoUnavailableReason()!, /^the RP2040 boot ROM is not at .*\(RP2040_BOOTROM\)$/);
    assert.throws(loadPicoImage, { code: 'pico-missing', remedy: /Set RP2040_BOOTROM/ });
  });

  for (const [title, files, message] of [
    ['swapped files', [rom, flash], /no RP2040 vector table/],
    ['an empty image', [Buffer.alloc(0), rom], /cut short/],
    ['half a .uf2', [uf2().subarray(0, 512), rom], /cut short/],
    ['an RP2350 .uf2', [uf2(0xe48bff59), rom], /another chip/],
    ['half an .elf', [flash, elf().subarray(0, 9000)], /cut short/],
    ['an image in place of the ROM', [flash, flash], /signature/],
  ] as const) {
    it(`refuses ${title}`, () => {
      supply(...files);
      assert.throws(loadPicoImage, { code: 'pico-image', message });
    });
  }
});
