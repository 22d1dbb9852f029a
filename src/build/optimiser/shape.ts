// The last pass: of equivalent spellings, it picks the fastest in hot functions and the shortest elsewhere.
import type { types } from '@babel/core';
import { rewrite, statementsOf, t, walk, type FunctionNode, type Node, type Program, type Statement } from '../ast.js';
import { isPure } from './effects.js';

/** Espruino parses what it skips, unless it is in braces. Beyond this many nodes, they pay for themselves. */
const FEW_NODES = 4;

/** Outside hot functions, their two bytes count for more. */
const MANY_NODES = 7;

function isLong(root: Node, most = FEW_NODES): boolean {
  let count = 0;
  walk(root, () => ++count <= most);
  return count > most;
}

function branch(statement: Statement, hot: boolean): Statement {
  const statements = statementsOf(statement);
  if (statements.length === 0) return t.emptyStatement();
  return statements.length > 1 || isLong(statements[0], hot ? FEW_NODES : MANY_NODES)
    ? t.blockStatement(statements)
    : statements[0];
}

function shapeIf({ test, consequent, alternate }: types.IfStatement, hot: boolean): Statement {
  if (hot && !alternate && t.isLogicalExpression(test, { operator: '&&' })) {
    const { left, right } = test;
    if (isLong(right) || t.isLogicalExpression(left, { operator: '&&' })) {
      return shapeIf(t.ifStatement(left, shapeIf(t.ifStatement(right, consequent), hot)), hot);
    }
  }
  if (alternate && t.isUnaryExpression(test, { operator: '!' })) {
    return shapeIf(t.ifStatement(test.argument, alternate, consequent), hot);
  }
  return t.ifStatement(test, branch(consequent, hot), alternate && branch(alternate, hot));
}

function joinDeclarations(statements: Statement[]): Statement[] {
  const joined: Statement[] = [];
  for (const statement of statements) {
    const last = joined.at(-1);
    if (t.isVariableDeclaration(last) && t.isVariableDeclaration(statement)) {
      last.declarations.push(...statement.declarations);
    } else {
      joined.push(statement);
    }
  }
  return joined;
}

/** `a = a + b` as `a += b`, which looks `a` up once. */
function compound({ operator, left, right }: types.AssignmentExpression): Node | undefined {
  if (operator !== '=' || !t.isIdentifier(left) || !t.isBinaryExpression(right)) return undefined;
  const fits = /^[-+*/|&^]$/.test(right.operator) && t.isIdentifier(right.left, { name: left.name });
  return fits && isPure(right.right) ? t.assignmentExpression(`${right.operator}=`, left, right.right) : undefined;
}

function shapeNode(node: Node, hot: boolean): Node | undefined {
  if (node.type === 'IfStatement') return shapeIf(node, hot);
  if (node.type === 'AssignmentExpression') return compound(node);
  if (t.isLoop(node)) node.body = branch(node.body, hot);
  if (node.type === 'BlockStatement' || node.type === 'Program') node.body = joinDeclarations(node.body);
  if (node.type === 'ArrowFunctionExpression') {
    const [only] = (node.body as types.BlockStatement).body;
    if (t.isReturnStatement(only) && only.argument && statementsOf(node.body as Statement).length === 1)
      node.body = only.argument;
  }
}

export function shape(program: Program, hot: FunctionNode[]): void {
  rewrite(program, (node, ancestors) => {
    const shaped = shapeNode(
      node,
      hot.some(({ body }) => ancestors.includes(body)),
    );
    return shaped && Object.assign(shaped, { loc: node.loc });
  });
}
