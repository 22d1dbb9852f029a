import assert from 'node:assert/strict';

import { onPico } from '../support/engines.js';
import { CASES, PRELUDE } from './optimiser-cases.js';
import { compileFirmware, END, printedAsWritten, printedInNode, printedOnPico } from './support.js';

const whole = (source) => `${PRELUDE}${source}\nconsole.log('${END}');`;
const plain = (code) => code.replace(/\$\d+/g, '');

describe('optimiser', () => {
  for (const [title, { source, has = [], lacks = [] }] of Object.entries(CASES)) {
    it(title, async () => {
      const bundle = await compileFirmware(whole(source));
      assert.deepEqual(await printedInNode(bundle.source), await printedAsWritten(whole(source)));
      for (const pattern of has) assert.match(plain(bundle.readable), pattern);
      for (const pattern of lacks) assert.doesNotMatch(plain(bundle.readable), pattern);
    });
  }

  it('inlines and folds across modules, and drops a module that is not used', async () => {
    const { readable } = await compileFirmware(
      `import { twice, Kind, ON } from './a.js'; import { other } from './b.js';
       console.log(twice(getTime()), Kind.B); if (!ON) other();`,
      {
        a: `export const ON = true; export const enum Kind { A, B }
            /**\n * Doubles.\n * @inline\n */\nexport function twice(x: number): number { return x * 2; }`,
        b: `print('loaded'); export function other(): void { print('other'); }`,
      },
    );
    assert.doesNotMatch(readable, /twice|Kind|print/);
    assert.match(readable, /\* 2\), 1\)/);
  });

  for (const [source, message] of [
    ['/** @inline */ function f(x) { if (x) f(x - 1); print(x); }', /f is marked @inline, but it calls itself/],
    ['/** @inline */ function f(x) { while (x--) if (getTime()) return; }', /returns from inside a loop/],
    ['/** @inline */ function f(x) { setTimeout(() => print(x), 1); }', /a function inside it uses x/],
    [
      '/** @hot */ function f(x) { if (x) g(x); } function g(x) { print(x); f(x - 1); }',
      /f is marked @hot, but it can call/,
    ],
    ['\n\nfunction f(...all) { print(all); }', /main\.ts:3: Espruino has no rest parameters/],
    ['\nfunction f(x) { print(Math.hypot(x, 1)); }', /main\.ts:2: Espruino has no Math\.hypot/],
  ] as const) {
    it(`refuses with "${message.source}"`, () =>
      assert.rejects(compileFirmware(`${source} f(getTime());`), { message }));
  }

  onPico('on the real interpreter', () => {
    for (const [title, { source }] of Object.entries(CASES)) {
      it(title, async () => {
        const { bytes } = await compileFirmware(whole(source));
        assert.deepEqual(printedOnPico(bytes), await printedAsWritten(whole(source)));
      });
    }
  });
});
