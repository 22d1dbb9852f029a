import type { types } from '@babel/core';
import { assign, bodyOf, clone, constantOf, contains, declare, ownerOf, rewrite, t } from '../ast.js';
import type { Expression, Node, Program } from '../ast.js';
import type { Census } from './census.js';
import { isEffect, isPure, mayAssign } from './effects.js';
import type { Namer } from './names.js';

/** In `a += b`, Espruino reads `a` after `b` has run. Where `b` may change it, this writes `a = a + b`. */
export function expandCompounds(program: Program, census: Census, namer: Namer): boolean {
  const temporaries: [Node, string][] = [];
  const changed = rewrite(program, (node, ancestors) => {
    if (node.type !== 'AssignmentExpression' || node.operator === '=' || isPure(node.right)) return undefined;
    const { left, right } = node;
    if (t.isIdentifier(left) ? !mayAssign(right, left.name, census) : !contains(right, isEffect)) return undefined;

    const steps: Expression[] = [];
    const once = (part: Expression): Expression => {
      if (constantOf(part)) return part;
      const name = namer.fresh('part');
      temporaries.push([ownerOf(ancestors), name]);
      steps.push(assign(name, part));
      return t.identifier(name);
    };
    if (t.isMemberExpression(left) && !(isPure(left.object) && isPure(left.property))) {
      left.object = once(left.object as Expression);
      if (left.computed) left.property = once(left.property as Expression);
    }
    const operator = node.operator.slice(0, -1) as types.BinaryExpression['operator'];
    const plain = t.assignmentExpression('=', left, t.binaryExpression(operator, clone(left) as Expression, right));
    return steps.length > 0 ? t.sequenceExpression([...steps, plain]) : plain;
  });
  for (const [owner, name] of temporaries) bodyOf(owner).unshift(declare(name));
  return changed;
}
