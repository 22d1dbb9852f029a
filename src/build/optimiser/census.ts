import type { types } from '@babel/core';
import { isFunction, ownerOf, t, walk, type Expression, type Node, type Program } from '../ast.js';
import { isGlobal } from './names.js';

/** A place where a variable is read: the two nodes around it. */
export interface Read {
  node: Node;
  parent: Node;
  grandparent?: Node;
}

export interface Variable {
  /** The function that declares it, or the program. */
  owner?: Node;
  declarations: Node[];
  inLoopHead?: boolean;
  reads: Read[];
  writes: number;
  /** Every value it is given. Null stands for one that is not known, such as an argument. */
  values: (Expression | null)[];
  /** The functions that mention it. */
  users: Set<Node>;
}

export type Census = Map<string, Variable>;

const ANY_NUMBER = t.numericLiteral(0);

export function isWritten(node: Node, parent: Node | undefined): boolean {
  switch (parent?.type) {
    case 'AssignmentExpression':
    case 'ForOfStatement':
    case 'ForInStatement':
      return parent.left === node;
    case 'UnaryExpression':
      return parent.operator === 'delete';
    default:
      return parent?.type === 'UpdateExpression';
  }
}

function isDeclared(node: Node, parent: Node): boolean {
  if (isFunction(parent))
    return (parent as { id?: Node }).id === node || parent.params.includes(node as types.Identifier);
  return parent.type === 'CatchClause' || (parent as { id?: Node }).id === node;
}

/** Counts what is done to each variable. */
export function takeCensus(program: Program): Census {
  const census: Census = new Map();
  walk(program, (node, ancestors) => {
    if (node.type !== 'Identifier' || isGlobal(node.name)) return;
    let variable = census.get(node.name);
    if (!variable) {
      variable = { declarations: [], reads: [], writes: 0, values: [], users: new Set() };
      census.set(node.name, variable);
    }
    const parent = ancestors.at(-1)!;
    const grandparent = ancestors.at(-2);
    const namesFunction = parent.type === 'FunctionDeclaration' && parent.id === node;
    const owner = ownerOf(namesFunction ? ancestors.slice(0, -1) : ancestors);
    variable.users.add(owner);

    if (isDeclared(node, parent)) {
      variable.owner = owner;
      variable.declarations.push(parent);
      variable.inLoopHead ||= t.isFor(ancestors.at(-3));
      const iterates = t.isForXStatement(ancestors.at(-3)) && isWritten(grandparent!, ancestors.at(-3));
      if (iterates) {
        variable.writes++;
        variable.reads.push({ node, parent }); // the loop needs it, used or not
      }
      const numeric = isFunction(parent) && isMarked(parent, `number ${parent.params.indexOf(node)}`);
      const init = parent.type === 'VariableDeclarator' && !iterates ? parent.init : null;
      variable.values.push(numeric ? ANY_NUMBER : (init ?? null));
    } else if (isWritten(node, parent)) {
      variable.writes++;
      if (parent.type === 'AssignmentExpression') variable.values.push(parent.operator === '=' ? parent.right : parent);
      else if (parent.type !== 'UpdateExpression') variable.values.push(null);
      const onlyStores = t.isAssignmentExpression(parent, { operator: '=' }) || t.isExpressionStatement(grandparent);
      if (!onlyStores || t.isFor(parent)) variable.reads.push({ node, parent, grandparent });
    } else {
      variable.reads.push({ node, parent, grandparent });
    }
  });
  return census;
}

export function neverChanges(variable: Variable | undefined): variable is Variable {
  return variable?.declarations.length === 1 && variable.writes === 0;
}

/** What a variable that never changes is declared with. */
export function initialiserOf(variable: Variable | undefined): Expression | undefined {
  if (!neverChanges(variable)) return undefined;
  const [declaration] = variable.declarations;
  return t.isVariableDeclarator(declaration) ? (declaration.init ?? t.identifier('undefined')) : undefined;
}

/** The function that a name always stands for. */
export function functionOf(name: string, census: Census): types.Function | undefined {
  const variable = census.get(name);
  if (!neverChanges(variable)) return undefined;
  const [declaration] = variable.declarations;
  if (t.isFunctionDeclaration(declaration) && declaration.id!.name === name) return declaration;
  const init = initialiserOf(variable);
  return init && isFunction(init) ? init : undefined;
}

/** The functions that running this code can lead to by name. */
export function calledFrom(root: Node, census: Census, found = new Set<Node>()): Set<Node> {
  walk(root, (node, ancestors) => {
    if (node.type !== 'Identifier' || !t.isCallExpression(ancestors.at(-1), { callee: node })) return;
    const fn = functionOf(node.name, census);
    if (fn && !found.has(fn)) calledFrom(fn.body, census, found.add(fn));
  });
  return found;
}

/** Whether a function carries a mark such as `@inline`, which the transpiler turns into directives. */
export function isMarked(node: Node, mark: 'inline' | 'chosen' | 'hot' | 'warm' | `number ${number}`): boolean {
  return (
    isFunction(node) && t.isBlockStatement(node.body) && node.body.directives.some(({ value }) => value.value === mark)
  );
}
