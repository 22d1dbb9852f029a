import type { types } from '@babel/core';
import { assign, breaksOut, constantOf, literal, mentions, rewrite, statementsOf, t, walk } from '../ast.js';
import type { Expression, Node, Statement } from '../ast.js';
import type { Census } from './census.js';
import { flatten } from './normalise.js';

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
export function undeclare(root: Node, names: Set<string>, census: Census): void {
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

/** The given variables, less those declared in one statement with a variable that is not among them. */
export function wholeStatements(root: Node, names: string[]): Set<string> {
  const chosen = new Set(names);
  walk(root, (node) => {
    const together =
      node.type === 'VariableDeclaration' ? node.declarations.map(({ id }) => (id as types.Identifier).name) : [];
    if (!together.every((name) => chosen.has(name))) for (const name of together) chosen.delete(name);
    if (node.type === 'ClassDeclaration') chosen.delete(node.id!.name);
  });
  return chosen;
}
