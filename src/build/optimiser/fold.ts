import type { types } from '@babel/core';
import { breaksOut, constantOf, jumps, literal, rewrite, statementsOf, t } from '../ast.js';
import type { Expression, Node, Primitive, Program, Statement } from '../ast.js';
import type { Census } from './census.js';
import { isMathCall, isNumeric, isPure } from './effects.js';
import { flatten } from './normalise.js';

// The operands may be any primitive: JavaScript's own coercions are the ones wanted.
const BINARY: Record<string, (a: number, b: number) => Primitive> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a == b,
  '!=': (a, b) => a != b,
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
};
const UNARY: Record<string, (a: number) => Primitive> = {
  '+': (a) => +a,
  '-': (a) => -a,
  '~': (a) => ~a,
  '!': (a) => !a,
  typeof: (a) => typeof a,
  void: () => undefined,
};

function finite(value: Primitive): Expression | undefined {
  return typeof value === 'number' && !Number.isFinite(value) ? undefined : literal(value);
}

function foldBinary(node: types.BinaryExpression, census: Census): Expression | undefined {
  const { operator, right } = node;
  const left = node.left as Expression;
  const [a, b] = [constantOf(left), constantOf(right)];
  if (a && b) return operator in BINARY ? finite(BINARY[operator](a.value as number, b.value as number)) : undefined;
  const [constant, other] = b ? [b.value, left] : [a?.value, right];
  if (operator === '*' || (operator === '/' && b)) {
    if (constant === 1) return other;
    if (constant === -1) return t.unaryExpression('-', other);
  }
  if (constant === 0 && (operator === '+' ? isNumeric(other, census) : operator === '-' && b)) return other;
  if (operator === '+' && t.isUnaryExpression(right, { operator: '-' }) && isNumeric(left, census)) {
    return t.binaryExpression('-', left, right.argument);
  }
  if (operator === '+' && b && t.isBinaryExpression(left, { operator }) && t.isStringLiteral(left.right)) {
    return t.binaryExpression('+', left.left, literal(left.right.value + b.value));
  }
}

/** Whether only the truth of a node matters. */
function isCondition(node: Node, ancestors: Node[], depth = 1): boolean {
  const parent = ancestors.at(-depth)!;
  if (t.isLogicalExpression(parent)) return parent.operator !== '??' && isCondition(parent, ancestors, depth + 1);
  if (t.isUnaryExpression(parent)) return parent.operator === '!';
  return !t.isSwitchCase(parent) && (parent as { test?: Node }).test === node;
}

function isBoolean(node: Node): boolean {
  if (t.isLogicalExpression(node)) return isBoolean(node.left) && isBoolean(node.right);
  if (t.isBinaryExpression(node)) return /^([<>]=?|[!=]==?)$/.test(node.operator);
  return t.isBooleanLiteral(node) || t.isUnaryExpression(node, { operator: '!' });
}

function foldLogical(node: types.LogicalExpression, ancestors: Node[]): Expression | undefined {
  const { left, operator, right } = node;
  const [a, b] = [constantOf(left), constantOf(right)];
  if (a) return (operator === '??' ? a.value != null : !!a.value === (operator === '||')) ? left : right;
  if (operator !== '??') {
    const isNeutral = (part: Node): boolean => t.isBooleanLiteral(part, { value: operator === '&&' });
    if (isNeutral(right) && isBoolean(left)) return left;
    if (t.isLogicalExpression(left, { operator }) && isNeutral(left.right)) {
      return t.logicalExpression(operator, left.left, right);
    }
  }
  if (!b || operator === '??' || !isCondition(node, ancestors)) return undefined;
  if (!!b.value === (operator === '&&')) return left;
  return isPure(left) ? right : undefined;
}

function foldMember({ object, property, computed }: types.MemberExpression): Expression | undefined {
  const key = computed ? constantOf(property)?.value : (property as types.Identifier).name;
  if (t.isIdentifier(object, { name: 'Math' }) && key === 'PI') return literal(Math.PI);
  if (t.isStringLiteral(object) && key === 'length') return literal(object.value.length);
}

function foldCall(node: types.CallExpression): Expression | undefined {
  const values = node.arguments.map((arg) => constantOf(arg)?.value);
  const { callee } = node;
  if (!t.isMemberExpression(callee) || callee.computed || values.includes(undefined)) return undefined;
  const { name } = callee.property as types.Identifier;
  const method = isMathCall(node) ? (Math[name as keyof Math] as unknown) : undefined;
  if (typeof method === 'function') return finite(method(...values) as number);
  if (t.isStringLiteral(callee.object) && name === 'charCodeAt')
    return finite(callee.object.value.charCodeAt(values[0] as number));
}

/** An expression whose value is not wanted, as statements, so that calls inside it can be inlined. */
function foldUnused(value: Expression): Statement | undefined {
  const run = (expression: Expression): Statement => foldUnused(expression) ?? t.expressionStatement(expression);
  if (isPure(value)) return t.emptyStatement();
  if (t.isSequenceExpression(value)) return t.blockStatement(value.expressions.map(run));
  if (t.isConditionalExpression(value)) return t.ifStatement(value.test, run(value.consequent), run(value.alternate));
  if (t.isLogicalExpression(value, { operator: '&&' })) return t.ifStatement(value.left, run(value.right));
  if (t.isAssignmentExpression(value) && t.isIdentifier(value.left)) {
    const unchanged = value.operator === '=' && t.isIdentifier(value.right, { name: value.left.name });
    const neutral = ({ '*=': 1, '/=': 1, '-=': 0 } as Record<string, number>)[value.operator];
    if (unchanged || (t.isNumericLiteral(value.right) && value.right.value === neutral)) return t.emptyStatement();
  }
}

function foldIf(node: types.IfStatement): Statement | undefined {
  const test = constantOf(node.test);
  if (test) return (test.value ? node.consequent : node.alternate) ?? t.emptyStatement();
  if (statementsOf(node.alternate).length === 0) node.alternate = null;
  if (statementsOf(node.consequent).length > 0) return undefined;
  if (node.alternate) return t.ifStatement(t.unaryExpression('!', node.test), node.alternate);
  return t.expressionStatement(node.test);
}

function foldSwitch({ discriminant, cases }: types.SwitchStatement): Statement | undefined {
  const subject = constantOf(discriminant);
  if (!subject || cases.some(({ test }) => test && !constantOf(test))) return undefined;
  const first = cases.findIndex(({ test }) => !test || constantOf(test)!.value === subject.value);
  const path = first < 0 ? [] : cases.slice(first).flatMap((clause) => clause.consequent);
  const end = path.findIndex((statement) => t.isBreakStatement(statement));
  const taken = end < 0 ? path : path.slice(0, end);
  return breaksOut(taken) ? undefined : t.blockStatement(taken);
}

function reachable(statements: Statement[]): Statement[] | undefined {
  const last = statements.findIndex(jumps);
  if (last < 0) return undefined;
  const kept = statements.filter((statement, index) => index <= last || t.isFunctionDeclaration(statement));
  return kept.length < statements.length ? kept : undefined;
}

function foldNode(node: Node, ancestors: Node[], census: Census): Node | undefined {
  flatten(node);
  switch (node.type) {
    case 'BinaryExpression':
      return foldBinary(node, census);
    case 'LogicalExpression':
      return foldLogical(node, ancestors);
    case 'UnaryExpression': {
      const { operator, argument } = node;
      const operand = constantOf(argument);
      if (constantOf(node)) return undefined;
      if (operand && operator in UNARY) return finite(UNARY[operator](operand.value as number));
      if (operator === '+' && isNumeric(argument, census)) return argument;
      const twice = operator === '!' && t.isUnaryExpression(argument, { operator });
      return twice && isCondition(node, ancestors) ? argument.argument : undefined;
    }
    case 'ConditionalExpression': {
      const test = constantOf(node.test);
      return test && (test.value ? node.consequent : node.alternate);
    }
    case 'MemberExpression':
      return foldMember(node);
    case 'CallExpression':
      return foldCall(node);
    case 'ExpressionStatement':
      return foldUnused(node.expression);
    case 'IfStatement':
      return foldIf(node);
    case 'SwitchStatement':
      return foldSwitch(node);
    case 'WhileStatement':
      return constantOf(node.test) && !constantOf(node.test)!.value ? t.emptyStatement() : undefined;
    case 'TryStatement':
      return node.block.body.length === 0 ? (node.finalizer ?? t.emptyStatement()) : undefined;
    case 'BlockStatement': {
      const body = reachable(node.body);
      return body && t.blockStatement(body, node.directives);
    }
    case 'SwitchCase': {
      const body = reachable(node.consequent);
      return body && t.switchCase(node.test, body);
    }
  }
}

/** Works out what is constant, and drops what cannot run. */
export function fold(program: Program, census: Census): boolean {
  return rewrite(program, (node, ancestors) => foldNode(node, ancestors, census));
}
