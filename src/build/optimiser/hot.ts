import type { types } from '@babel/core';
import { BridgeError } from '../../errors.js';
import { walk, type FunctionNode, type Node, type Program } from '../ast.js';
import { calledFrom, isMarked, type Census } from './census.js';
import { sourceName } from './names.js';

export const HOT = 2000;
const WARM = 8;

/** Roughly how often a function runs, against one with no mark. */
export function heatOf(fn: Node): number {
  return isMarked(fn, 'hot') ? HOT : isMarked(fn, 'warm') ? WARM : 1;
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
