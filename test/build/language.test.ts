import assert from 'node:assert/strict';
import { onPico } from '../support/engines.js';
import { FEATURES, PRELUDE } from './language-cases.js';
import { compileProgram, printedAsWritten, printedInNode, printedOnPico } from './support.js';

const built = new Map();

function build(source) {
  if (!built.has(source)) built.set(source, compileProgram({ 'main.ts': PRELUDE + source }));
  return built.get(source);
}

function compareAll(run) {
  for (const [title, source] of Object.entries(FEATURES)) {
    it(title, async () => {
      const expected = await printedAsWritten(PRELUDE + source);
      assert.notEqual(expected.length, 0);
      assert.deepEqual(await run(await build(source)), expected);
    });
  }
}

describe('language features of programs', () => {
  describe('lowered, in Node', () => compareAll(({ source }) => printedInNode(source)));

  onPico('lowered, on the real interpreter', () => {
    compareAll(({ bytes }) => printedOnPico(bytes));

    it('leaves nothing for the garbage collector after awaits', async () => {
      const { bytes } = await build(`
        async function inner(x: number) { try { await fail('no'); } catch { const held = later(x); return await held; } }
        process.memory();
        for (let i = 0; i < 20; i++) { await inner(i); await i; }
        show(process.memory().gc);`);
      assert.deepEqual(printedOnPico(bytes), ['[0]']);
    });
  });
});
