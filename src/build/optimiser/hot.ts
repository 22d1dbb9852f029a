import type { types } from '@babel/core';
import { BridgeError } from '../../errors.js';
import { assign, breaksOut, constantOf, declare, literal, mentions, rewrite, statementsOf, t, walk } from '../ast.js';
import type { Expression, FunctionNode, Node, Program, Statement } from '../ast.js';
import { calledFrom, isMarked, takeCensus, type Census } from './census.js';
import { declaredIn, sourceName, type Namer } from './names.js';
import { flatten } from './normalise.js';

/** One use in a `@hot` function outweighs any number in `@warm` ones. */
const HOT_WEIGHT = 1e6;

/** Whether these statements give the variable a value before anything can read it. */
function setsFirst(statements: Statement[], name: string): boolean {
  const first = statements.find((statement) => mentions(statement, name));
  if (t.isExpressionStatement(first)) return stores(first.expression, name);
  if (!t.isIfStatement(first) || mentions(first.test, name)) return false;
  return [first.consequent, first.alternate].every(
    (branch) => setsFirst(statementsOf(branch), name) && !breaksOut(statementsOf(branch)),
  );
}

function stores(node: Node | undefined, name: string): boolean {
  return (
    t.isAssignmentExpression(node, { operator: '=' }) &&
    t.isIdentifier(node.left, { name }) &&
    !mentions(node.right, name)
  );
}

/** Whether every mention lies in a sequence that begins by storing it, as for an inlined argument. */
function isTemporary(root: Node, name: string): boolean {
  let strays = 0;
  walk(root, (node, ancestors) => {
    if (t.isIdentifier(node, { name }) && !t.isVariableDeclarator(ancestors.at(-1), { id: node })) strays++;
    return !(
      t.isSequenceExpression(node) &&
      stores(
        node.expressions.find((step) => mentions(step, name)),
        name,
      )
    );
  });
  return strays === 0;
}

/** Turns the declarations of these variables into assignments. */
function undeclare(root: Node, names: Set<string>, census: Census): void {
  const nameOf = ({ id }: types.VariableDeclarator): string => (id as types.Identifier).name;
  rewrite(root, (node, ancestors) => {
    flatten(node);
    if (node.type === 'FunctionDeclaration' && names.has(node.id!.name)) {
      return t.expressionStatement(assign(node.id!.name, t.functionExpression(null, node.params, node.body)));
    }
    if (node.type !== 'VariableDeclaration' || !node.declarations.every((one) => names.has(nameOf(one)))) return;
    const parent = ancestors.at(-1)!;
    const [declarator] = node.declarations;
    const name = nameOf(declarator);
    if (t.isForXStatement(parent) && parent.left === node) return declarator.id;
    const steps: Expression[] = node.declarations.map((one) => assign(nameOf(one), one.init ?? literal(undefined)));
    if (t.isForStatement(parent) && parent.init === node)
      return steps.length > 1 ? t.sequenceExpression(steps) : steps[0];

    const blank = !declarator.init || (constantOf(declarator.init) && constantOf(declarator.init)!.value === undefined);
    if (blank && t.isBlock(parent)) {
      const first = census.get(name)!.declarations[0] === declarator;
      const rest = parent.body.slice(parent.body.indexOf(node) + 1);
      const needless = t.isProgram(root) ? parent === root && first : setsFirst(rest, name) || isTemporary(root, name);
      if (needless || (!first && !declarator.init)) return t.emptyStatement();
    }
    return t.expressionStatement(steps[0]);
  });
}

/** Lets locals whose lives do not overlap share a variable, to keep the scope short. Returns those left. */
function share(fn: FunctionNode, names: Set<string>): string[] {
  const lives = new Map<string, { from: number; to: number; loops: Node[] }>();
  const spans = new Map<Node, { from: number; to: number }>();
  let position = 0;
  walk(fn.body, (node, ancestors) => {
    if (node.type !== 'Identifier' || !names.has(node.name)) return;
    position++;
    const life = lives.get(node.name) ?? { from: position, to: position, loops: [] };
    lives.set(node.name, life);
    life.to = position;
    // A loop comes round again, so what it mentions lives for all of it.
    const around = ancestors.filter((outer) => t.isLoop(outer));
    life.loops.push(...around);
    for (const loop of around) spans.set(loop, { from: spans.get(loop)?.from ?? position, to: position });
  });
  for (const life of lives.values()) {
    for (const loop of life.loops) {
      const { from, to } = spans.get(loop)!;
      Object.assign(life, { from: Math.min(life.from, from), to: Math.max(life.to, to) });
    }
  }

  const slots: { name: string; busyTo: number }[] = [];
  const renames = new Map<string, string>();
  for (const [name, { from, to }] of [...lives].sort(([, a], [, b]) => a.from - b.from)) {
    const slot = slots.find(({ busyTo }) => busyTo < from) ?? slots[slots.push({ name, busyTo: to }) - 1];
    slot.busyTo = to;
    renames.set(name, slot.name);
  }
  walk(fn.body, (node) => {
    if (node.type === 'Identifier') node.name = renames.get(node.name) ?? node.name;
  });
  return slots.map(({ name }) => name);
}

/** The given variables, less those declared in one statement with a variable that is not among them. */
function wholeStatements(root: Node, names: string[]): Set<string> {
  const chosen = new Set(names);
  walk(root, (node) => {
    const together =
      node.type === 'VariableDeclaration' ? node.declarations.map(({ id }) => (id as types.Identifier).name) : [];
    if (!together.every((name) => chosen.has(name))) for (const name of together) chosen.delete(name);
    if (node.type === 'ClassDeclaration') chosen.delete(node.id!.name);
  });
  return chosen;
}

/** Those marked `@hot` or `@warm`. */
export function hotFunctions(program: Program, census: Census): FunctionNode[] {
  const hot: FunctionNode[] = [];
  walk(program, (node) => {
    const mark = (['hot', 'warm'] as const).find((name) => isMarked(node, name));
    if (!mark) return;
    const fn = node as types.FunctionDeclaration;
    if (calledFrom(fn.body, census).has(fn)) {
      const cause = `${sourceName(fn.id!.name)} is marked @${mark}, but it can call itself.`;
      throw new BridgeError('hot', cause, 'Change that, or remove the mark.');
    }
    hot.push(fn);
  });
  return hot;
}

/** Espruino reads a fraction digit by digit each time it meets it, so hot code takes them from variables. */
export function poolNumbers(program: Program, hot: FunctionNode[], namer: Namer): void {
  const pool = new Map<number, string>();
  for (const fn of hot) {
    rewrite(fn.body, (node) => {
      if (node.type !== 'NumericLiteral' || !/\.\d\d|e|00000$/.test(String(node.value))) return undefined;
      if (!pool.has(node.value)) pool.set(node.value, namer.fresh('number'));
      return t.identifier(pool.get(node.value)!);
    });
  }
  program.body.unshift(...[...pool].map(([value, name]) => declare(name, literal(value))));
}

/**
 * Espruino makes each local afresh on each call, and finds a name by walking its scope from the start. So the locals
 * of `@hot` and `@warm` functions move to the outer scope, and all that those functions use there is declared first:
 * the hot names, then the warm.
 */
export function arrangeHotNames(program: Program, hot: FunctionNode[]): void {
  const census = takeCensus(program);
  const outer = new Set(declaredIn(program));
  for (const fn of hot) {
    const parameters = fn.params.map((id) => (id as types.Identifier).name);
    const own = declaredIn(fn.body).filter((name) => census.get(name)!.users.size === 1 && !parameters.includes(name));
    const locals = wholeStatements(fn.body, own);
    undeclare(fn.body, locals, census);
    for (const name of share(fn, locals)) outer.add(name);
  }

  const uses = new Map<string, number>();
  for (const fn of hot) {
    const weight = isMarked(fn, 'hot') ? HOT_WEIGHT : 1;
    walk(fn.body, (node) => {
      if (node.type === 'Identifier' && outer.has(node.name)) uses.set(node.name, (uses.get(node.name) ?? 0) + weight);
    });
  }
  const first = wholeStatements(
    program,
    [...uses.keys()].sort((a, b) => uses.get(b)! - uses.get(a)!),
  );
  if (first.size === 0) return;
  undeclare(program, first, census);
  program.body.unshift(
    t.variableDeclaration(
      'var',
      [...first].map((name) => t.variableDeclarator(t.identifier(name))),
    ),
  );
}
