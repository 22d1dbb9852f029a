import {
  clone,
  contains,
  isFunction,
  jumps,
  literal,
  statementsOf,
  t,
  type Expression,
  type Statement,
} from '../ast.js';

function returns(statement: Statement): boolean {
  return contains(statement, (node, ancestors) => node.type === 'ReturnStatement' && !ancestors.some(isFunction));
}

/** The same body with each `return` last on its path, or undefined if one sits in a loop, `switch` or `try`. */
export function withReturnsLast(body: Statement[]): Statement[] | undefined {
  const index = body.findIndex(returns);
  if (index < 0) return body;
  const [before, statement, rest] = [body.slice(0, index), body[index], body.slice(index + 1)];
  if (t.isReturnStatement(statement)) return [...before, statement];
  if (!t.isIfStatement(statement)) return undefined;
  const [yes, no] = [statement.consequent, statement.alternate].map((branch) =>
    withReturnsLast([...statementsOf(branch), ...(jumps(branch) ? [] : rest.map(clone))]),
  );
  return yes && no && [...before, t.ifStatement(statement.test, t.blockStatement(yes), t.blockStatement(no))];
}

/** Hands the value of each path through such a body to `deliver`. */
export function replaceReturns(body: Statement[], deliver: (value: Expression) => Statement): Statement[] {
  const last = body.at(-1);
  if (t.isReturnStatement(last)) return [...body.slice(0, -1), deliver(last.argument ?? literal(undefined))];
  if (!t.isIfStatement(last) || !returns(last)) return [...body, deliver(literal(undefined))];
  const [yes, no] = [last.consequent, last.alternate].map((branch) =>
    t.blockStatement(replaceReturns(statementsOf(branch), deliver)),
  );
  return [...body.slice(0, -1), t.ifStatement(last.test, yes, no)];
}

/** Such a body as one expression, if it does nothing but choose what to return. */
export function asExpression(body: Statement[]): Expression | undefined {
  const [only] = body;
  if (body.length !== 1) return only ? undefined : literal(undefined);
  if (t.isReturnStatement(only)) return only.argument ?? literal(undefined);
  if (!t.isIfStatement(only)) return undefined;
  const [yes, no] = [only.consequent, only.alternate].map((branch) => asExpression(statementsOf(branch)));
  return yes && no && t.conditionalExpression(only.test, yes, no);
}
