// Espruino makes each local afresh on each call, so those of `@hot` and `@warm` functions move to the outer scope.
import type { types } from '@babel/core';
import { contains, declare, t, walk, type FunctionNode, type Node, type Program } from '../ast.js';
import { calledFrom, takeCensus, type Census } from './census.js';
import { mayCallUnknown } from './effects.js';
import { heatOf } from './hot.js';
import { declaredIn, type Namer } from './names.js';
import { undeclare, wholeStatements } from './undeclare.js';

/** Positions in a walk of one function. */
interface Span {
  from: number;
  to: number;
}

interface Local extends Span {
  name: string;
  fn: FunctionNode;
  weight: number;
  /** The functions that may run while it holds a value. */
  outlasts: Set<Node> | 'all';
}

function spansIn(root: Node): Map<Node, Span> {
  const spans = new Map<Node, Span>();
  let position = 0;
  walk(root, (node, ancestors) => {
    spans.set(node, { from: ++position, to: position });
    for (const outer of ancestors) spans.get(outer)!.to = position;
  });
  return spans;
}

function overlap(a: Span, b: Span): boolean {
  return a.from <= b.to && b.from <= a.to;
}

function reachedBy(code: Node[], census: Census): Local['outlasts'] {
  const reached = new Set<Node>();
  for (const root of code) calledFrom(root, census, reached);
  const unknown = [...code, ...reached].some((root) => contains(root, (node) => mayCallUnknown(node, census)));
  return unknown ? 'all' : reached;
}

function localsOf(fn: FunctionNode, names: Set<string>, census: Census): Local[] {
  const spans = spansIn(fn.body);
  const lives = new Map<string, Span & { uses: number }>();
  const calls: { call: Node; span: Span }[] = [];
  walk(fn.body, (node, ancestors) => {
    if (node.type === 'CallExpression' || node.type === 'NewExpression') {
      // Espruino may read a variable only after a call to the right of it, so a call lasts for its whole expression.
      calls.push({ call: node, span: spans.get(ancestors.find((outer) => t.isExpression(outer)) ?? node)! });
    }
    if (node.type !== 'Identifier' || !names.has(node.name)) return;
    // A loop comes round again, so what it mentions lives for all of it.
    const { from, to } = spans.get(ancestors.find((outer) => t.isLoop(outer)) ?? node)!;
    const life = lives.get(node.name) ?? { from, to, uses: 0 };
    lives.set(node.name, { from: Math.min(life.from, from), to: Math.max(life.to, to), uses: life.uses + 1 });
  });
  return [...lives].map(([name, life]) => {
    const during = calls.filter(({ span }) => overlap(span, life)).map(({ call }) => call);
    return { ...life, name, fn, weight: life.uses * heatOf(fn), outlasts: reachedBy(during, census) };
  });
}

function clash(a: Local, b: Local): boolean {
  const outlasts = (one: Local, other: Local): boolean => one.outlasts === 'all' || one.outlasts.has(other.fn);
  return a.fn === b.fn ? overlap(a, b) : outlasts(a, b) || outlasts(b, a);
}

/** Locals that never hold a value at the same time share one variable, to keep the scope short. */
export function shareLocals(program: Program, hot: FunctionNode[], namer: Namer): void {
  const census = takeCensus(program);
  const locals = hot.flatMap((fn) => {
    const parameters = fn.params.map((id) => (id as types.Identifier).name);
    const own = declaredIn(fn.body).filter((name) => census.get(name)!.users.size === 1 && !parameters.includes(name));
    const names = wholeStatements(fn.body, own);
    undeclare(fn.body, names, census);
    return localsOf(fn, names, census);
  });

  const slots: { name: string; holders: Local[] }[] = [];
  const renames = new Map<string, string>();
  for (const local of locals.sort((a, b) => b.weight - a.weight)) {
    let slot = slots.find(({ holders }) => !holders.some((holder) => clash(holder, local)));
    if (!slot) slots.push((slot = { name: namer.fresh('local'), holders: [] }));
    slot.holders.push(local);
    renames.set(local.name, slot.name);
  }
  walk(program, (node) => {
    if (node.type === 'Identifier') node.name = renames.get(node.name) ?? node.name;
  });
  program.body.unshift(...slots.map(({ name }) => declare(name)));
}
