import type { types } from '@babel/core';
import { BridgeError } from '../../errors.js';
import { assign, bodyOf, clone, constantOf, contains, declare, literal, ownerOf, rewrite, t, walk } from '../ast.js';
import type { Expression, Node, Program, Statement } from '../ast.js';
import { calledFrom, functionOf, isMarked, isWritten, neverChanges, type Census } from './census.js';
import { firstPartOf, isEffect, isPure, mayAssign } from './effects.js';
import { declaredIn, sourceName, type Namer } from './names.js';
import { asExpression, replaceReturns, withReturnsLast } from './returns.js';

interface Template {
  parameters: string[];
  body: types.BlockStatement;
}

interface Expansion {
  /** Arguments that have to be worked out first. */
  bindings: [string, Expression][];
  body: Statement[];
}

/** A function as a template, or the reason why it cannot be one. */
export function asTemplate(fn: types.Function, census: Census): Template | string {
  const parameters = fn.params.map((id) => (id as types.Identifier).name);
  if (calledFrom(fn.body, census).has(fn)) return 'it calls itself';
  if (contains(fn.body, (node) => t.isThisExpression(node) || t.isIdentifier(node, { name: 'arguments' }))) {
    return 'it uses this or arguments';
  }
  const captured = [...parameters, ...declaredIn(fn.body)].find((local) => census.get(local)!.users.size > 1);
  if (captured) return `a function inside it uses ${sourceName(captured)}`;
  const body = withReturnsLast(bodyOf(fn).map(clone));
  if (!body) return 'it returns from inside a loop, switch or try';
  // In a loop of the caller's, a local would keep its value from the round before.
  const blank = new Set(declaredIn(fn.body).filter((local) => !parameters.includes(local)));
  const block = t.blockStatement(body);
  walk(block, (node, ancestors) => {
    if (node.type !== 'VariableDeclarator' || t.isForXStatement(ancestors.at(-2))) return;
    const { name } = node.id as types.Identifier;
    const again = census.get(name)!.declarations.length > 1 && !blank.delete(name);
    if (!again && !parameters.includes(name)) node.init ??= literal(undefined);
  });
  return { parameters, body: block };
}

function templateOf(name: string, fn: types.Function, census: Census): Template {
  const template = asTemplate(fn, census);
  if (typeof template !== 'string') return template;
  const cause = `${sourceName(name)} is marked @inline, but ${template}.`;
  throw new BridgeError('inline', cause, 'Change that, or remove the mark.');
}

function findTemplates(census: Census): Map<string, Template> {
  const templates = new Map<string, Template>();
  for (const name of census.keys()) {
    const fn = functionOf(name, census);
    const trivial = fn && bodyOf(fn).length < 2 && constantOf(asExpression(bodyOf(fn)));
    if (fn && (trivial || isMarked(fn, 'inline'))) templates.set(name, templateOf(name, fn, census));
    const chosen = fn && isMarked(fn, 'chosen') && asTemplate(fn, census);
    if (chosen && typeof chosen !== 'string') templates.set(name, chosen);
  }
  return templates;
}

/** Whether an argument has the same value at each use of its parameter as at the call. */
function canSubstitute(argument: Expression, parameter: string, body: Node, later: Node[], census: Census): boolean {
  const effects = later.filter((other) => !isPure(other));
  let earlier: Node[] = [...effects];
  let uses = 0;
  let assigned = false;
  rewrite(body, (node, ancestors) => {
    if (t.isIdentifier(node, { name: parameter })) {
      const repeats = ancestors.some((outer) => t.isLoop(outer));
      assigned ||= isWritten(node, ancestors.at(-1));
      uses += repeats ? 2 : 1;
      earlier = [...earlier, ...effects, ...(repeats ? [body] : [])];
    } else if (isEffect(node)) {
      effects.push(node);
    }
  });
  if (assigned) return false;
  if (constantOf(argument)) return true;
  if (!t.isIdentifier(argument)) return uses < 2 && isPure(argument) && earlier.length === 0;
  const { name } = argument;
  return neverChanges(census.get(name)) || ![...new Set(earlier)].some((effect) => mayAssign(effect, name, census));
}

function expand(call: types.CallExpression, template: Template, census: Census, namer: Namer): Expansion {
  const args = call.arguments as Expression[];
  const body = clone(template.body);
  const names = namer.renew(body, [...template.parameters, ...declaredIn(body)]);
  const substitutes = new Map<string, Expression>();
  const bindings: Expansion['bindings'] = [];
  for (let index = 0; index < Math.max(args.length, template.parameters.length); index++) {
    const [argument, parameter] = [args[index] ?? literal(undefined), template.parameters[index]];
    const name = names.get(parameter) ?? namer.fresh('unused');
    if (canSubstitute(argument, parameter ?? name, template.body, args.slice(index + 1), census)) {
      substitutes.set(name, argument);
    } else {
      bindings.push([name, argument]);
    }
  }
  rewrite(body, (node) =>
    t.isIdentifier(node) && substitutes.has(node.name) ? clone(substitutes.get(node.name)!) : undefined,
  );
  return { bindings, body: body.body };
}

function spliceInto(statement: Statement, call: Node, { bindings, body }: Expansion, namer: Namer): Statement {
  const using = (value: Expression): Statement => {
    rewrite(statement, (node) => (node === call ? value : undefined));
    return statement;
  };
  const prologue = bindings.map(([name, value]) => declare(name, value));
  const expression = asExpression(body);
  if (expression) return t.blockStatement([...prologue, using(expression)]);
  if (t.isExpressionStatement(statement) && statement.expression === call) {
    return t.blockStatement([...prologue, ...replaceReturns(body, t.expressionStatement)]);
  }
  if (t.isReturnStatement(body.at(-1))) return t.blockStatement([...prologue, ...replaceReturns(body, using)]);
  const result = namer.fresh('result');
  const paths = replaceReturns(body, (value) => t.expressionStatement(assign(result, value)));
  return t.blockStatement([...prologue, declare(result), ...paths, using(t.identifier(result))]);
}

function templateFor(node: Node, templates: Map<string, Template>): Template | undefined {
  return node.type === 'CallExpression' && t.isIdentifier(node.callee) ? templates.get(node.callee.name) : undefined;
}

/** Expands calls of `@inline` functions that are the first thing their statement does. */
export function inlineStatements(program: Program, census: Census, namer: Namer): boolean {
  const templates = findTemplates(census);
  return rewrite(program, (node, ancestors) => {
    const parent = ancestors.at(-1);
    if (!t.isStatement(node) || (t.isFor(parent) && parent.body !== node)) return undefined;
    for (let part = firstPartOf(node); part; part = firstPartOf(part)) {
      const template = templateFor(part, templates);
      if (template) return spliceInto(node, part, expand(part as types.CallExpression, template, census, namer), namer);
    }
  });
}

/** Expands the other calls, where the function is one expression. Any that remain stay calls. */
export function inlineExpressions(program: Program, census: Census, namer: Namer): boolean {
  const templates = findTemplates(census);
  const temporaries: [Node, string][] = [];
  const changed = rewrite(program, (node, ancestors) => {
    const template = templateFor(node, templates);
    if (!template || !asExpression(template.body.body)) return undefined;
    const { bindings, body } = expand(node as types.CallExpression, template, census, namer);
    for (const [name] of bindings) temporaries.push([ownerOf(ancestors), name]);
    const steps = [...bindings.map(([name, value]) => assign(name, value)), asExpression(body)!];
    return steps.length > 1 ? t.sequenceExpression(steps) : steps[0];
  });
  for (const [owner, name] of temporaries) bodyOf(owner).unshift(declare(name));
  return changed;
}
