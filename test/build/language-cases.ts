export const PRELUDE = `
  const show = (...values: unknown[]): void => console.log(JSON.stringify(values.map((v) => (v === undefined ? 'undefined' : v))));
  const hide = <T>(value: T): T => [value].pop()!;
  const later = <T>(value: T): Promise<T> => new Promise((resolve) => setTimeout(() => resolve(value), 1));
  const fail = async (text: string): Promise<never> => { await later(0); throw new Error(text); };
`;

/** Programs that must print the same on Espruino as in Node. */
export const FEATURES: Record<string, string> = {
  'a function that ends in a bare return': `
    const last = hide((x: number): void => { show(x); return; });
    const guarded = hide((x: number): void => { show(x); if (hide(x)) return; });
    last(1); guarded(2); show({ a: hide({ return: 3 }).return });`,
  'await in expressions and loops': `
    let total = 0;
    for (let i = 0; i < 5; i++) { if (i === 1) continue; if (i === 4) break; total += await later(i); }
    for (const x of [10, 20]) total += await x;
    while ((await later(total)) < 40) total += 4;
    do total++; while (await later(false));
    show(total, [await later(1), (await later(0)) || (await later(2))], { a: await later(3) });`,
  'await in a switch and a labelled loop': `
    outer: for (const a of [1, 2, 3]) for (const b of [1, 2]) {
      switch (await later(a * b)) { case 1: continue outer; default: show(await later('other')); break; case 4: break outer; }
    }`,
  'try, catch and finally around await': `
    async function attempt(how: string) {
      try {
        try { if (how === 'throw') await fail('inner'); if (how === 'return') return await later('early'); }
        finally { show(await later('inner finally')); }
      } catch (error) { show((error as Error).message); return 'caught'; }
      finally { show('outer finally'); }
      return 'end';
    }
    for (const how of ['throw', 'return', 'neither']) show(await attempt(how));
    for (const x of [1, 2, 3]) { try { if (x === 1) continue; if (x === 2) break; } finally { show(await later(x)); } }
    async function overridden() { try { await fail('lost'); } finally { return await later('kept'); } }
    show(await overridden());`,
  'rejections, and the order of async calls': `
    const sudden = async (): Promise<void> => { throw new Error('sudden'); };
    await sudden().catch((error: Error) => show(error.message));
    async function worker(name: string) { show(name, 'starts'); await later(0); return later(name); }
    const both = Promise.all([worker('a'), worker('b')]); show('started'); show(await both);
    const done = later(7); await done; show(await done, await Promise.all([]));
    try { await Promise.all([later(1), fail('one of all')]); } catch (error) { show((error as Error).message); }
    show(await { then(resolve: (value: number) => void) { resolve(5); } });`,
  'async methods and arrows keep this': `
    class Counter { n = 1; async add(by = 2, ...more: number[]) { const step = async () => (this.n += await later(by)); await step(); return this.n + more.length; } }
    show(await new Counter().add(), await new Counter().add(5, 0, 0));`,
  'try, catch and finally without await': `
    function f(x: number) { try { if (x) throw new Error('x'); return 'plain'; } catch { return 'caught'; } finally { show('finally'); } }
    function g() { try { try { throw new Error('a'); } finally { show('inner'); } } catch (e) { return (e as Error).message; } }
    function h() { for (const x of [1, 2, 3]) { try { if (x === 1) continue; if (x === 3) break; show(x); } finally { show('after', x); } } }
    function k() { try { throw new Error('a'); } catch { throw new Error('b'); } finally { show('still'); } }
    show(f(0), f(1), g()); h(); try { k(); } catch (e) { show((e as Error).message); }`,
  'switch inside loops and functions': `
    function name(x: number) { switch (x) { case 1: case 2: return 'low'; default: return 'other'; case 3: return 'three'; } }
    function count() { let n = 0; for (const x of hide([1, 2, 3, 4])) { switch (x) { case 1: continue; case 2: n += 10; case 3: break; default: n += 100; } n++; } return n; }
    show(hide([1, 3, 9]).map(name), count());`,
  destructuring: `
    const { a, b: { c = 5, d }, ...others } = hide({ a: 1, b: { c: undefined, d: [2, 3, 4] }, e: 6, f: 7 });
    let [first, , third = 0, fourth = 9] = d; const [, ...tail] = d;
    [first, third] = [third, first];
    const area = ({ w, h = 2 }: { w: number; h?: number }, [k] = [1]) => w * h * k;
    for (const [key, value] of Object.entries(others)) show(key, value);
    show(a, c, first, third, fourth, tail, area({ w: 3 }), area({ w: 3, h: 1 }, [5]));`,
  spread: `
    const list = hide([1, 2]), base = hide({ a: 1, b: 2 }), nothing = hide<object | undefined>(undefined);
    class Pair { constructor(public x = 0, public y = 0) {} }
    const copy = [...list]; copy.push(9);
    show([0, ...list, 3, ...[[4]]], list, { ...base, b: 3, ...nothing, ...{ c: 4 } }, Math.max(...list, 0));
    show([...new Uint8Array([7, 8])], [...hide('ab')], Math.min(...new Uint8Array([7, 8])), new Pair(...list).y);`,
  'default and rest parameters': `
    function f(a: number, b = a * 2, ...rest: number[]) { return [a, b, rest]; }
    const g = (...all: unknown[]) => all.length;
    show(f(1), f(1, undefined, 3, 4), f(1, 0), g(), g(undefined, 1));`,
  'optional chaining and nullish operators': `
    type Deep = { a?: { b: number; f?(): number; list?: number[] } | null };
    for (const o of hide<Deep[]>([{}, { a: null }, { a: { b: 0, f() { return this.b + 1; }, list: [4] } }])) {
      show(o.a?.b, o.a?.f?.(), o.a?.list?.[0], o.a?.b ?? 'none');
    }
    const o = hide<{ x?: number; y: number; z: number }>({ y: 0, z: 1 }); o.x ??= 1; o.y ||= 2; o.z &&= 3; show(o.x, o.y, o.z);`,
  'loops without braces or effects': `
    let n = hide(0); const makers: (() => number)[] = [];
    while (++n < 3); do n++; while (n < 5); debugger;
    for (let i = 0; i < 2; i++) makers.push(() => i);
    for (let i = 0; i < 2; i++) for (;;) if (++n % 2) break;
    show(n, makers.map((f) => f()));`,
  exponents: `let x = hide(2); x **= 3; show(x, x ** 2, 2 ** (3 ** 2), (-x) ** 3, hide(4) ** -1);`,
  'classes with fields, accessors and three levels': `
    abstract class A { items: number[] = []; protected v = 1; constructor(readonly id: string) {} who(): string { return 'A' + this.id; }
      get double() { return this.v * 2; } set double(x: number) { this.v = x / 2; } }
    class B extends A { bound = () => this.who(); override who() { return 'B' + super.who(); } }
    class C extends B { constructor() { super('c'); } override who() { return 'C' + super.who(); } }
    const one = new C(), two = new C(); one.items.push(1); one.double = 10; const { bound } = one;
    show(one.who(), bound(), two.items, one.double, two.double, one instanceof A, new B('b') instanceof C, one.constructor === C);`,
  statics: `
    class A { static count = 0; static label = 'a'; static make() { A.count++; return new this(); } static { A.count = 10; } }
    class B extends A { static override label = 'b'; } class C extends B {}
    const D = class { static x = 1; };
    show(C.make() instanceof C, A.count, C.count, A.label, C.label, D.x);`,
  'classes that extend Error': `
    class Stall extends Error { constructor(readonly motor: number) { super('stalled ' + motor); this.name = 'Stall'; } }
    class Hard extends Stall {} class Bare extends Error {}
    try { throw new Hard(2); } catch (e) {
      show(e instanceof Hard, e instanceof Stall, e instanceof Error, e instanceof Bare, (e as Hard).motor, (e as Hard).message, \`\${e}\`);
    }
    show(new Bare('b').message, new Bare().name);`,
  'template literals and computed keys': `
    const n = hide(3), key = hide('k'); const tag = (parts: TemplateStringsArray, x: number) => parts.join('|') + parts.raw[0] + x;
    show(\`\${n}\${n} a\\n\${\`in \${n + 1}\`} \${[1, 2]} \${null}\`, tag\`a\\t\${n}b\`, { [key + 1]: 1, n, m() {} }.n, { [key]: 2 });`,
  'closures in loops': `
    const all: (() => number)[] = [];
    for (let i = 0; i < 3; i++) { await later(0); all.push(() => i); }
    function plain() { for (let i = 0; i < 6; i++) { if (i === 1) continue; const j = i * 10; all.push(() => i + j); if (i === 3) return; } }
    plain(); show(all.map((f) => f()));`,
  'leaving a loop that has both closures and awaits': `
    async function find(how: string) {
      const seen: (() => number)[] = [];
      for (const x of [1, 2, 3, 4]) {
        seen.push(() => x); if (x === 1) continue;
        if ((await later(x)) < 3) continue;
        if (how === 'break') break; if (how === 'return') return 'at ' + x; await fail('thrown at ' + x);
      }
      return seen.map((f) => f());
    }
    for (const how of ['break', 'return', 'throw']) { try { show(await find(how)); } catch (e) { show((e as Error).message); } }`,
  'functions used before their declaration': `
    show(even(hide(4)));
    function even(n: number): boolean { return n === 0 || odd(n - 1); } function odd(n: number): boolean { return n !== 0 && even(n - 1); }
    function outer() { return inner(); function inner() { return 1; } } show(outer());`,
  enums: `enum Way { Left, Right = 5 } const enum Side { A = 'a', B = 'b' } show(Way.Right, Way[0], Side.B);`,
  'order of evaluation': `
    let n = hide(1); const bump = () => { n += 10; return 1; };
    n += bump(); show(n);
    class Box { v = 1; grow() { this.v = 50; return 1; } add() { this.v += this.grow(); return this.v; } } show(new Box().add());
    const rows = hide([[1, 2], [3, 4]]); let at = hide(0); const spoil = () => (rows[0][1] = 100);
    rows[at++][at] *= spoil(); show(rows, at);`,
};
