import { createRequire } from 'node:module';
import babel, { type PluginItem, type types } from '@babel/core';
import { BABEL_OPTIONS, clone, constantOf, isFunction, literal, rewrite, statementsOf, t } from '../ast.js';
import type { Expression, Node, Program, Statement } from '../ast.js';
import { declareBeforeUse } from './declarations.js';
import { declaredIn, type Namer } from './names.js';

const blockScoping = createRequire(import.meta.url)('@babel/plugin-transform-block-scoping') as PluginItem;

function concatenation({ quasis, expressions }: types.TemplateLiteral): Expression {
  let text = literal(quasis[0].value.cooked);
  expressions.forEach((expression, index) => {
    text = t.binaryExpression('+', text, expression as Expression);
    const after = quasis[index + 1].value.cooked;
    if (after) text = t.binaryExpression('+', text, literal(after));
  });
  return text;
}

/** Espruino cannot parse a `case` after `default`, so the default's path is repeated at the end. */
function moveDefaultLast({ cases }: types.SwitchStatement): void {
  const index = cases.findIndex((clause) => !clause.test);
  if (index < 0 || index === cases.length - 1) return;
  const path = cases.slice(index).flatMap((clause) => clause.consequent.map(clone));
  const [removed] = cases.splice(index, 1);
  cases[index - 1]?.consequent.push(...removed.consequent);
  cases.at(-1)!.consequent.push(t.breakStatement());
  cases.push(t.switchCase(null, path));
}

/** A function declared in an inner block belongs to that block, from its start. */
function scopeFunctions(statements: Statement[]): Statement[] {
  const functions = statements
    .filter((node) => t.isFunctionDeclaration(node))
    .map(({ id, params, body }) =>
      t.variableDeclaration('let', [t.variableDeclarator(id!, t.functionExpression(null, params, body))]),
    );
  return [...functions, ...statements.filter((node) => !t.isFunctionDeclaration(node))];
}

function beforeScoping(node: Node, ancestors: Node[]): Node | undefined {
  if (node.type === 'TemplateLiteral') return concatenation(node);
  // Espruino cannot skip over a hole, and TypeScript writes one for each `try` around an `await`.
  if (node.type === 'ArrayExpression') node.elements = node.elements.map((element) => element ?? literal(undefined));
  if (node.type === 'ObjectProperty') node.shorthand = false;
  if (node.type === 'SwitchCase') node.consequent = scopeFunctions(node.consequent);
  if (node.type === 'BlockStatement' && !isFunction(ancestors.at(-1)!)) node.body = scopeFunctions(node.body);
  if (node.type === 'ArrowFunctionExpression' && t.isExpression(node.body)) {
    node.body = t.blockStatement([t.returnStatement(node.body)]);
  }
  if (node.type === 'BinaryExpression' && t.isExpression(node.left)) {
    const { left, operator, right } = node;
    if (operator === '**') {
      return t.callExpression(t.memberExpression(t.identifier('Math'), t.identifier('pow')), [left, right]);
    }
    // Written out like this, it is a conversion to a number, which folding must not take for arithmetic.
    if (
      constantOf(right)?.value === ({ '*': 1, '/': 1, '-': 0 } as Record<string, number>)[operator] &&
      t.isNumericLiteral(right)
    ) {
      return t.unaryExpression('+', left);
    }
    if (operator === '*' && constantOf(left)?.value === 1) return t.unaryExpression('+', right);
  }
}

function afterScoping(node: Node, ancestors: Node[]): Node | undefined {
  if (node.type === 'Identifier') return clone(node); // Babel may use one node in two places
  if (node.type === 'SwitchStatement') moveDefaultLast(node);
  if (node.type === 'VariableDeclaration' && node.declarations.length > 1 && !t.isFor(ancestors.at(-1))) {
    return t.blockStatement(node.declarations.map((declarator) => t.variableDeclaration('var', [declarator])));
  }
  flatten(node);
}

function isFiller({ type }: Statement): boolean {
  return type === 'BlockStatement' || type === 'EmptyStatement';
}

function flat(list: Statement[]): Statement[] {
  return list.some(isFiller) ? list.flatMap((item) => (isFiller(item) ? flat(statementsOf(item)) : item)) : list;
}

/** With only `var` left, a block inside a list of statements means nothing. */
export function flatten(node: Node): void {
  if (node.type === 'Program' || node.type === 'BlockStatement') node.body = flat(node.body);
  else if (node.type === 'SwitchCase') node.consequent = flat(node.consequent);
}

/**
 * Brings a bundle to the form that the passes expect: `var` only, one variable a statement, unique names, and each
 * declared before its use.
 */
export function normalise(parsed: Program, namer: Namer): Program {
  rewrite(parsed, beforeScoping);
  const options = { ...BABEL_OPTIONS, plugins: [blockScoping], ast: true, code: false };
  const { program } = babel.transformFromAstSync(parsed, undefined, options)!.ast!;
  rewrite(program, afterScoping);
  namer.renew(program, declaredIn(program));
  declareBeforeUse(program);
  return program;
}
