import { clone, constantOf, contains, isFunction, rewrite, t, walk } from '../ast.js';
import type { Expression, Node, Program, Statement } from '../ast.js';
import { initialiserOf, neverChanges, type Census, type Variable } from './census.js';
import { firstPartOf, isEffect, isPure } from './effects.js';

/** A longer string is stored once and shared, unless it is used once. */
const SHORT_STRING_LENGTH = 12;

function replacementFor(variable: Variable, census: Census): Expression | undefined {
  const init = initialiserOf(variable);
  const constant = constantOf(init);
  if (constant) {
    const long = typeof constant.value === 'string' && constant.value.length > SHORT_STRING_LENGTH;
    return long && (variable.reads.length > 1 || variable.users.size > 1) ? undefined : init;
  }
  // An alias of a built-in stays: it is found sooner than the built-in.
  return t.isIdentifier(init) && neverChanges(census.get(init.name)) ? init : undefined;
}

/** Puts constants, and the originals of copies, where they are read. */
export function propagate(program: Program, census: Census): boolean {
  const replacements = new Map<Node, Expression>();
  for (const variable of census.values()) {
    const replacement = replacementFor(variable, census);
    if (replacement) for (const { node } of variable.reads) replacements.set(node, replacement);
  }
  if (replacements.size === 0) return false;
  return rewrite(program, (node) => (replacements.has(node) ? clone(replacements.get(node)!) : undefined));
}

/** Removes variables and functions that nothing reads, keeping the effects of what was assigned to them. */
export function removeUnread(program: Program, census: Census): boolean {
  const unread = (id: Node | null | undefined): boolean =>
    id?.type === 'Identifier' && census.get(id.name)?.reads.length === 0;
  const effectsOnly = (value: Expression | null | undefined): Node =>
    value ? t.expressionStatement(value) : t.emptyStatement();

  return rewrite(program, (node, ancestors) => {
    switch (node.type) {
      case 'FunctionDeclaration':
        return unread(node.id) ? t.emptyStatement() : undefined;
      case 'VariableDeclaration': {
        const [{ id, init }] = node.declarations;
        return unread(id) && !t.isFor(ancestors.at(-1)) ? effectsOnly(init) : undefined;
      }
      case 'AssignmentExpression':
        return unread(node.left) ? node.right : undefined;
      case 'UpdateExpression':
        return unread(node.argument) ? t.numericLiteral(0) : undefined;
    }
  });
}

/** Whether `value` may be worked out at `use` instead of just before the statement that holds it. */
function canDelay(value: Expression, use: Node, statement: Statement): boolean {
  // A method taken from its object and then called would gain a `this`.
  if (contains(statement, (node) => t.isCallExpression(node) && node.callee === use)) return false;
  for (let part = firstPartOf(statement); part; part = firstPartOf(part)) if (part === use) return true;
  const head = firstPartOf(statement);
  if (!head || !isPure(value)) return false;
  let effects = false;
  let safe = false;
  rewrite(head, (node) => {
    if (node === use) safe = !effects;
    effects ||= isEffect(node);
  });
  return safe;
}

/** Does without a local that only carries a value to the next statement. */
export function forwardTemporaries(program: Program, census: Census): boolean {
  let changed = false;
  walk(program, (block) => {
    if (block.type !== 'BlockStatement') return;
    for (let index = block.body.length - 2; index >= 0; index--) {
      const [statement, next] = block.body.slice(index, index + 2);
      if (statement.type !== 'VariableDeclaration') continue;
      const variable = census.get((statement.declarations[0].id as { name: string }).name)!;
      const value = initialiserOf(variable);
      if (!value || isFunction(value) || variable.reads.length !== 1 || variable.users.size > 1) continue;
      const use = variable.reads[0].node;
      if (!canDelay(value, use, next)) continue;
      rewrite(next, (node) => (node === use ? value : undefined));
      block.body.splice(index, 1);
      changed = true;
    }
  });
  return changed;
}
