import assert from 'node:assert/strict';
import { findDialectProblems } from '../../src/build/dialect.js';

const REFUSED: [string, RegExp][] = [
  ['var [p, q] = [1, 2];', /no destructuring/],
  ['function f(p = 1) {}', /no default parameters/],
  ['print(...[1]);', /no spread/],
  ['async function f() {}', /no async functions/],
  ['function* f() {}', /no generators/],
  ['print(E?.x);', /no \?\./],
  ['print(2 ** 3);', /no \*\*/],
  ['print({ [1]: 2 });', /no computed keys/],
  ['out: for (;;) break out;', /no labels/],
  ['print([1, , 2]);', /array with a hole/],
  ['switch (1) { default: case 1: }', /case after default/],
  ['function f(of) {}', /reserves the name "of"/],
  ['new Map();', /no Map/],
  ['Buffer.from("");', /no Buffer/],
  ['Math.trunc(1);', /no Math\.trunc/],
  ['[].flat();', /no \.flat\(\)/],
  ['/a{2}/.test("");', /lack "\{2\}"/],
  ['var E = 1;', /E hides the built-in/],
  ['f(); function f() {}', /f may be used before its declaration/],
  ['function f() { g(); } f(); function g() {}', /g may be used before its declaration/],
  ['function f() { v = 1; var v; }', /v may be used before its declaration/],
  ['function f(p) { if (p) { var v = 1; } return v; }', /v may be used before its declaration/],
];

const ACCEPTED = [
  'function f() { return g(); } function g() {} f();',
  'for (var v of [1]) print(v, `${v}`, () => v);',
  'var list = { flat() {} }; list.flat();',
  'if (typeof Map === "undefined") D1.set();',
  'shared = 1; print(shared);',
];

describe('the check of the final code', () => {
  for (const [source, cause] of REFUSED) {
    it(`refuses ${source}`, () => {
      const [problem] = findDialectProblems(`print(0);\n${source}`);
      assert.match(problem.cause, cause);
      assert.equal(problem.line, 2);
    });
  }

  for (const source of ACCEPTED) it(`accepts ${source}`, () => assert.deepEqual(findDialectProblems(source), []));
});
