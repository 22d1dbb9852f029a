// Picks functions to inline that carry no mark. Each one saves a call, a look-up and a name in the scope.
import type { types } from '@babel/core';
import { isFunction, ownerOf, t, walk, type Node, type Program } from '../ast.js';
import { functionOf, isMarked, type Census } from './census.js';
import { heatOf } from './hot.js';
import { asTemplate } from './inline.js';

// Sizes, in nodes.
/** No longer than its call: a setter, or a call passed on. */
const TINY = 9;
/** Espruino reads through a branch that it does not take. Up to here, that costs less than the call. */
const SMALL = 45;

function sizeOf(root: Node): number {
  let size = 0;
  walk(root, () => size++ + 1);
  return size;
}

function isBranch(node: Node): boolean {
  return t.isConditional(node) || t.isLogicalExpression(node) || t.isSwitchStatement(node);
}

/** Marks the outer scope's functions that are only ever called, and that `wanted` accepts. */
function choose(
  program: Program,
  census: Census,
  wanted: (size: number, fn: types.Function, calls: Node[][]) => boolean,
): void {
  const calls = new Map<string, Node[][]>();
  // Inlined, the closure would be kept in its own scope, which is cyclic garbage.
  const givenClosures = new Set<string>();
  walk(program, (node, ancestors) => {
    if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier') return;
    if (node.arguments.some((argument) => isFunction(argument))) givenClosures.add(node.callee.name);
    calls.set(node.callee.name, [...(calls.get(node.callee.name) ?? []), [...ancestors]]);
  });
  for (const [name, sites] of calls) {
    const fn = functionOf(name, census);
    const variable = census.get(name)!;
    if (!t.isFunctionDeclaration(fn) || variable.owner !== program || variable.reads.length > sites.length) continue;
    if (isMarked(fn, 'inline') || givenClosures.has(name) || !wanted(sizeOf(fn.body), fn, sites)) continue;
    // Early returns can make the template much longer than the function.
    const template = asTemplate(fn, census);
    if (typeof template !== 'string' && sizeOf(template.body) <= sizeOf(fn.body) + TINY) {
      fn.body.directives.push(t.directive(t.directiveLiteral('chosen')));
    }
  }
}

export function chooseTiny(program: Program, census: Census): void {
  choose(program, census, (size) => size <= TINY);
}

export function chooseCalledOnce(program: Program, census: Census): void {
  choose(program, census, (size, fn, [ancestors, another]) => {
    const caller = ownerOf(ancestors);
    // A hot function must not gain code to skip, nor its code lose its mark.
    if (another || heatOf(caller) > 1 || heatOf(fn) > 1) return false;
    if (isMarked(caller, 'inline')) return false;
    return size <= SMALL || !isFunction(caller) || !ancestors.slice(ancestors.indexOf(caller)).some(isBranch);
  });
}
