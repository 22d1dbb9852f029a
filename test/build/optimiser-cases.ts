export interface Case {
  source: string;
  /** Patterns for the optimised code, with the suffixes of its names removed. */
  has?: RegExp[];
  lacks?: RegExp[];
}

/** `input` hides a value from the optimiser. */
export const PRELUDE = `
  function input(value: any) { return JSON.parse(JSON.stringify(value)); }
  function hide(value: any) { return [value].pop(); }
  function show(value: any) { console.log(JSON.stringify(value)); return value; }
`;

export const CASES: Record<string, Case> = {
  'inlines a single return as an expression': {
    source: `/** @inline */ function scale(x, k) { return x * k + 1; }
      const a = input(3); show([scale(a, 2), scale(scale(a, a), a + 1)]);`,
    has: [/a \* 2 \+ 1/],
    lacks: [/scale/],
  },
  'inlines statements, with early returns as branches': {
    source: `let total = 0;
      /** @inline */ function add(x) { if (x < 0) return; if (x > 5) { show('big'); if (x > 8) return; } total += x; }
      for (const x of input([-1, 2, 6, 9])) add(x);
      show(total);`,
    lacks: [/add/],
  },
  'inlines a function with several results': {
    source: `/** @inline */ function sign(x) { const y = x * 2; if (y > 0) return 1; show(y); if (y < 0) return -1; }
      function use(x) { const s = sign(x); if (sign(-x) === 1) show('negative'); return s || 0; }
      show(input([2, 0, -2]).map(use));`,
    lacks: [/sign/],
  },
  'evaluates arguments once and in order': {
    source: `/** @inline */ function back(a, b) { return b + b - a; }
      let n = input(1);
      show([back(show(1), show(2)), back(n, n++), back(back(n++, 1), back(n++, 2)), n]);
      /** @inline */ function none(a) { show('none'); }
      none(show('kept'));`,
    lacks: [/back/],
  },
  'copies an argument that the body changes, even through a call': {
    source: `let n = input(1);
      function bump() { n++; }
      const hooks = input({}); hooks.bump = bump;
      /** @inline */ function direct(x) { n = 10; show(x); }
      /** @inline */ function called(x) { bump(); show(x); }
      /** @inline */ function hooked(x) { hooks.bump(); show(x); }
      /** @inline */ function own(x) { x++; show(x); }
      /** @inline */ function element(x) { list[0] = 5; show(x); }
      const list = input([1]);
      direct(n); called(n); hooked(n); own(n); own(1); element(list[0]); show(n);`,
  },
  "keeps an inlined body's names apart from the caller's": {
    source: `const k = input(2);
      /** @inline */ function times(x) { const y = x * k; show(y); }
      function caller(k, y) { times(y); times(k); return k + y; }
      show(caller(input(5), input(7)));`,
  },
  'leaves a call where statements cannot go': {
    source: `/** @inline */ function noisy(x) { show(x); return x < 2; }
      let i = 0; while (noisy(i)) i++;
      show(input(0) && noisy(9));`,
    has: [/while \(noisy/],
  },
  'moves hot locals out and declares the most used name first': {
    source: `let cold = input(1), busy = input(0);
      /** @hot */ function tick(x) { const a = x + busy; busy = a * a + busy; const b = busy * 2; show(b * b + busy); }
      tick(1); tick(2); show(cold++);`,
    has: [/^\(function \(\) {\s*var local, busy, show/],
    lacks: [/\b[ab] =/],
  },
  'starts a hot local afresh on each call and each round': {
    source: `/** @hot */ function tick(x) {
        let seen; if (x) seen = x; show(seen || 'none');
        const base = x + 1;
        for (const v of [1, 0]) { let last; if (v) last = base; const w = v + 3; show([last || 0, w]); }
        let both; if (x) both = 1; else both = 2; show(both);
      }
      tick(input(4)); tick(input(0));`,
  },
  'leaves a hot local that a closure holds': {
    source: `/** @hot */ function make(x) { const y = x + 1; return () => y; }
      const a = make(input(1)), b = make(input(2)); show([a(), b()]);`,
  },
  'unrolls short loops and turns their arrays into variables': {
    source: `const N = 2, SIGN = [1, -1], speed = new Float64Array(N);
      /** @inline */ function step(i, x) { const next = speed[i] + x; speed[i] = next * SIGN[i]; }
      function tick(x) { for (let i = 0; i < N; i++) step(i, x); }
      tick(input(2)); tick(input(0.5)); show([speed[0], speed[1], speed.length]);`,
    has: [/speed_1 = -\(speed_1 \+ x\)/],
    lacks: [/for \(|Float64Array|SIGN/],
  },
  'unrolls nested loops': {
    source: `for (let i = 0; i < 2; i++) for (let j = 0; j < 2; j++) { const k = input(i * 2 + j); show(k); }`,
    lacks: [/for \(/],
  },
  'keeps loops that are long, break or change their counter': {
    source: `for (let i = 0; i < 17; i++) show(i);
      for (let i = 0; i < 2; i++) { if (input(i)) break; show(i); }
      for (let i = 0; i < 2; i++) show(i++);
      for (var j = 0; j < 2; j++) show(j); show(j);`,
    has: [/(for \([^]*){4}/],
  },
  'gives each round of a loop its own closure': {
    source: `const all = input([]);
      for (let i = 0; i < 2; i++) all.push(() => i);
      for (let i = 0; i < 6; i++) { const j = i * 2; all.push(() => i + j); }
      show(all.map((f) => f()));`,
  },
  'folds constant elements only of arrays that nothing changes': {
    source: `const FIXED = [4, 5], changed = [1, 2], passed = [1, 2], pushed = [1];
      changed[input(0)] = 9; (function (a) { a[0] = 8; })(passed); pushed.push(3);
      show([FIXED[1], FIXED[input(0)], changed[0], passed[0], pushed.length]);`,
    has: [/\[5, FIXED/],
  },
  'folds constant objects and enums': {
    source: `const enum Kind { A, B = 4, C, D = B | 8 } enum Plain { X = 2 }
      const LIMITS = { low: 1, nested: { high: [7] } };
      const counter = { n: 1, next() { return ++this.n; } }; counter.next();
      show([Kind.A, Kind.C, Kind.D, LIMITS.nested.high[0], Plain[2], counter.n]);`,
    has: [/\[0, 5, 12, 7, /],
  },
  'drops neutral arithmetic, but not a conversion or a concatenation': {
    source: `const ONE = 1, ZERO = 0, x = input(3), text = input('7'), y = x * 2;
      show([x * ONE, y + ZERO, x * -ONE, x - x * -ONE, x + +text, text + ZERO, text * 1]);`,
    has: [/\[x, y, -x, /],
  },
  'drops constant branches and what only they used': {
    source: `const OFF = [false], MODE = 'b'; let unread = 0;
      function never() { show('never'); }
      if (OFF[0]) never(); else show(1);
      if (show(2) && OFF[0]) show(3);
      unread = show(4); unread++;
      switch (MODE as string) { case 'a': never(); break; case 'b': show('b'); case 'c': show('c'); break; default: never(); }`,
    lacks: [/never|unread|switch/],
  },
  'keeps a temporary whose value could change or be skipped before its use': {
    source: `let n = input(1); function bump() { return ++n; }
      function f(list) {
        const before = n * 2; show(bump() * before);
        const called = bump(); show(list.length > 9 && called);
        const first = list[0]; show([list.shift(), first]);
        const old = n; n = 0; return old;
      }
      show(f(input([7, 8])));`,
  },
  'spells hot branches and fractions the fast way': {
    source: `/** @hot */ function f(a, b) {
        if (a && b * 0.125 > a) { if (b > 50) show('far'); } else if (!b) show('none'); else show('near');
        if (a && b * 2 > 9 && a < 3) show('all');
      }
      for (const a of input([0, 1, 4])) for (const b of input([0, 5, 40, 60])) f(a, b);`,
    has: [/b \* number > a/, /if \(a\) {\s*if \(b \* 2 > 9\) {/],
  },
  'reads an operand before the next one changes it': {
    source: `let n = input(1); function bump() { n += 10; return 1; }
      show([n + bump(), n + n++, n < bump() + n - 10]); n += bump(); show(n);
      const list = input([0, 0]); let i = input(0); list[i] = ++i; show(list);
      const o = input({ x: 1 }); show(o.x + (o.x = 5)); o.x += (o.x = 2); show(o);`,
  },
  'inlines setters and functions that are called once': {
    source: `let level = input(1);
      function setLevel(next) { level = next; }
      function once(x) { if (x < 0) return 'low'; return x * level; }
      function twice(x) { show(x); show(x + level); show(x * level); }
      setLevel(2); show(once(input(4))); setLevel(3); twice(1); twice(2);`,
    has: [/twice/],
    lacks: [/setLevel|once/],
  },
  'starts an inlined local afresh on each round': {
    source: `function label(x) { let text; if (x) text = 'set'; show(text || 'unset'); }
      for (const x of input([1, 0])) label(x);`,
    lacks: [/label/],
  },
  'keeps a hot local across calls of other hot functions': {
    source: `/** @hot */ function inner(x) { const a = x * 2; show(a + a); return a; }
      /** @hot */ function named(x) { const b = x + 1; inner(x); show(b * b); }
      /** @hot */ function indirect(x, f) { const c = x + 2; f(x); show(c * c); }
      /** @hot */ function operand(x) { const d = x + 3; show(d * d + inner(x) + 1); }
      /** @hot */ function mapped(x) { const e = x + 4; new Uint8Array([x]).forEach(hide(inner)); show(e * e); }
      named(input(1)); indirect(input(2), hide(named)); operand(input(3)); mapped(input(4));`,
  },
  'shares one variable among hot locals that never meet': {
    source: `/** @hot */ function one(x) { const a = x * 2; return a * a; }
      /** @hot */ function two(x) { const b = x * 3; return b * b; }
      show([one(input(1)), two(input(2))]);`,
    has: [/var local\b/],
    lacks: [/var .*local.*local/],
  },
  'gives private names a scope of their own': {
    source: `${Array.from({ length: 80 }, (_, i) => `let n${i} = input(${i});`).join('')}
      /** @hot */ function all() { return ${Array.from({ length: 80 }, (_, i) => `n${i}++`).join(' + ')}; }
      let secret = 5;
      function step() { secret = secret * secret - secret + (secret % 3); return secret; }
      hide([step]).forEach((f) => show([f(), f(), all()]));`,
    has: [/\(function \(\) {\s*var secret = 5;/],
  },
  'takes built-ins and long fractions from variables': {
    source: `function f(x) { return Math.floor(x * 0.123456) + Math.floor(x / 0.123456); }
      show(input([10, 20]).map(f));`,
    has: [/floor\(x \* number\) \+ floor\(x \/ number\)/],
  },
  'drops operands that change nothing, and only those': {
    source: `const ON = true, a = input(2), text = input('7');
      function at(offset: number, loose) { return [offset + 2 * 0, loose + 2 * 0]; }
      show([a && ON && text, a > 1 || !ON, a && ON, hide(at)(a, text)]);`,
    has: [/a && text, a > 1, a && true/, /\[offset, loose \+ 0\]/],
  },
  'needs no hoisting': {
    source: `show(first());
      function first() { return second() + 1; } function second() { return input(1); }
      function branch(x) { if (x) { var v = 5; } return v || 'unset'; }
      function early() { w = input(2); var w; return w + inner(); function inner() { return input(1); } }
      show([branch(input(0)), branch(input(1)), early()]);
      { show(block()); function block() { return input(3); } }`,
  },
  'moves a default to the end of its switch': {
    source: `for (const x of input([1, 2, 3, 4])) {
        switch (x) { case 1: show('one'); default: show('other'); case 2: show('two'); break; case 3: show('three'); }
      }`,
  },
  'tokenises awkward text': {
    source: `const x = input(5), o = input({ default: 1, 0: 2, 'a b': 3, of: 4 });
      show([x - -1, x + +input('2'), -129, 40000, 1e6, o.default, o[0], o['a b'], o.of, '$space$', '{\\0}'.length]);
      show(\`\${x}\${x} and \${x + 1}\`); show(/a+\\/[{]/.test('aa/{')); show(x ** 2);`,
  },
};
