import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { checkProgram } from '../../src/build/program/check.js';
import { onPico } from '../support/engines.js';
import { compileProgram, printedInNode, printedOnPico, writeProgram } from './support.js';

const MISTAKES: [string, RegExp][] = [
  ['new Map();', /Espruino has no Map\. Use a plain object/],
  ['/a(?=b)/.test("ab");', /regular expressions lack "\(\?"/],
  ['new RegExp("a", "m");', /lack the m flag/],
  ['const wrong: number = "one";', /Type 'string' is not assignable to type 'number'/],
  ['[[1]].flat();', /Array has no flat/],
  ['Math.trunc(1);', /no Math\.trunc/],
  ['[1].length = 0;', /cannot set an array's length/],
  ['function* counter() {}', /no generators/],
  ['class List extends Array {}', /cannot extend Array/],
  ['new Date(...([1] as [number]));', /cannot spread into new Date/],
  ['D3.set();', /Cannot find name 'D3'/],
  ['require("absent");', /The module "absent" is not built into Espruino/],
];

describe("a program's mistakes", () => {
  let report: string[];
  before(() => {
    const main = writeProgram({
      'main.ts': `import './other.js';\n${MISTAKES.map(([line]) => line).join('\n')}`,
      'other.ts': '\n\nexport const seen = new Set();',
    });
    assert.throws(
      () => checkProgram(main, ['D2']),
      (error: Error) => !!(report = error.message.split('\n')),
    );
  });
  const at = (place: string) => report.filter((line) => line.includes(place)).join('\n');

  MISTAKES.forEach(([source, message], index) => {
    it(`names the line of ${source}`, () => assert.match(at(`main.ts:${index + 2}:`), message));
  });

  it('names the imported file that is at fault', () => assert.match(at('other.ts:3:'), /no Set/));

  it('names the line in JavaScript, which only the final check can judge', () =>
    assert.rejects(
      compileProgram({ 'main.ts': 'require("old");', 'modules/old.js': '\n\nexports.all = new Map();' }),
      /old\.js:3: Espruino has no Map/,
    ));
});

describe('a built program', () => {
  it('stays in an endless loop that does nothing', async () => {
    const { source } = await compileProgram({
      'main.ts': 'function park(): void { for (;;); } park(); console.log("after");',
    });
    const printed: string[] = [];
    const globals = { console: { log: (line) => printed.push(line) } };
    assert.throws(() => runInNewContext(source, globals, { timeout: 200 }), /timed out/);
    assert.deepEqual(printed, []);
  });

  describe("with code in its strings and its files' names", () => {
    const TEXTS = [
      '"); reset(); ("',
      "'`${1}`\\",
      '*/ //# sourceMappingURL=x',
      '$space$ a - -b return}',
      "$& $' é\x01",
    ];
    const name = "it's $& `a` name;.ts";
    const codes = (text: string) => [...text].map((char) => char.charCodeAt(0)).join();
    let bundle;
    before(async () => {
      bundle = await compileProgram({
        [name]: `export const TEXTS = ${JSON.stringify(TEXTS)};`,
        'main.ts': `import { TEXTS } from ${JSON.stringify(`./${name}`)};
          for (const text of TEXTS) console.log(text.split('').map((char) => char.charCodeAt(0)).join());`,
      });
    });

    it('keeps them as text', async () => assert.deepEqual(await printedInNode(bundle.source), TEXTS.map(codes)));

    onPico('on the real interpreter', () => {
      it('keeps them as text', () => assert.deepEqual(printedOnPico(bundle.bytes), TEXTS.map(codes)));
    });
  });
});
