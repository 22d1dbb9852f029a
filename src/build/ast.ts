import babel, { type types } from '@babel/core';

export const t = babel.types;
export type Node = types.Node;
export type Expression = types.Expression;
export type Statement = types.Statement;
export type Program = types.Program;
export type FunctionNode = types.Function;
export type Primitive = number | string | boolean | null | undefined;

/** Keeps Babel from reading the configuration of whatever project it runs in. */
export const BABEL_OPTIONS = {
  configFile: false,
  babelrc: false,
  browserslistConfigFile: false,
  sourceType: 'script',
  cloneInputAst: false,
  comments: false,
  compact: false,
} as const;

export function parse(source: string): Program {
  return babel.parseSync(source, { ...BABEL_OPTIONS, parserOpts: { attachComment: false } })!.program;
}

/** Code, with a source map in JSON if one was asked for. */
export interface Mapped {
  code: string;
  map?: string;
}

/** `origin` is what the program was parsed from. */
export function print(program: Program, origin: Mapped): Mapped {
  const maps = origin.map ? { sourceMaps: true, inputSourceMap: JSON.parse(origin.map) } : {};
  const { code, map } = babel.transformFromAstSync(program, origin.code, { ...BABEL_OPTIONS, ...maps })!;
  return { code: code!, map: map ? JSON.stringify(map) : undefined };
}

type Children = Record<string, Node | (Node | null)[] | null | undefined>;

/** Property names and labels are not variables, so no walk visits them. */
function isName(node: Node, key: string): boolean {
  return key === 'label' || ((key === 'property' || key === 'key') && !(node as { computed?: boolean }).computed);
}

/** Visits parents first. `ancestors` ends with the parent. Returning false skips the children. */
export function walk(node: Node, visit: (node: Node, ancestors: Node[]) => unknown, ancestors: Node[] = []): void {
  if (visit(node, ancestors) === false) return;
  ancestors.push(node);
  for (const key of t.VISITOR_KEYS[node.type]) {
    const child = (node as unknown as Children)[key];
    if (!child || isName(node, key)) continue;
    if (!Array.isArray(child)) walk(child, visit, ancestors);
    else for (const item of child) if (item) walk(item, visit, ancestors);
  }
  ancestors.pop();
}

/** Visits children first, puts what `replace` returns in the place of each node, and tells whether it did. */
export function rewrite(root: Node, replace: (node: Node, ancestors: Node[]) => Node | undefined | void): boolean {
  const ancestors: Node[] = [];
  let changed = false;
  function descend(node: Node): Node {
    const children = node as unknown as Children;
    ancestors.push(node);
    for (const key of t.VISITOR_KEYS[node.type]) {
      const child = children[key];
      if (!child || isName(node, key)) continue;
      if (!Array.isArray(child)) children[key] = descend(child);
      else for (let i = 0; i < child.length; i++) if (child[i]) child[i] = descend(child[i]!);
    }
    ancestors.pop();
    const replacement = replace(node, ancestors);
    if (replacement) changed = true;
    return replacement ?? node;
  }
  descend(root);
  return changed;
}

export function contains(root: Node, test: (node: Node, ancestors: Node[]) => boolean): boolean {
  let found = false;
  walk(root, (node, ancestors) => !(found ||= test(node, ancestors)));
  return found;
}

export function mentions(root: Node, name: string): boolean {
  return contains(root, (node) => node.type === 'Identifier' && node.name === name);
}

export function namesIn(root: Node): Set<string> {
  const names = new Set<string>();
  walk(root, (node) => {
    if (node.type === 'Identifier') names.add(node.name);
  });
  return names;
}

const FUNCTIONS = new Set(t.FLIPPED_ALIAS_KEYS.Function);

export function isFunction(node: Node): node is FunctionNode {
  return FUNCTIONS.has(node.type);
}

/** The function, or else the root, that a node with these ancestors runs in. */
export function ownerOf(ancestors: Node[]): Node {
  return ancestors.findLast(isFunction) ?? ancestors[0];
}

/** The statements of a program, or of a function with a block for its body. */
export function bodyOf(owner: Node): Statement[] {
  return t.isProgram(owner) ? owner.body : ((owner as FunctionNode).body as types.BlockStatement).body;
}

/** The value of a literal, boxed so that `undefined` can be one. */
export function constantOf(node: Node | null | undefined): { value: Primitive } | undefined {
  switch (node?.type) {
    case 'NumericLiteral':
    case 'StringLiteral':
    case 'BooleanLiteral':
      return { value: node.value };
    case 'NullLiteral':
      return { value: null };
    case 'Identifier':
      return node.name === 'undefined' ? { value: undefined } : undefined;
    case 'UnaryExpression':
      return node.operator === '-' && node.argument.type === 'NumericLiteral'
        ? { value: -node.argument.value }
        : undefined;
  }
}

export function literal(value: Primitive): Expression {
  return t.valueToNode(value) as Expression;
}

export function declare(name: string, init?: Expression | null): types.VariableDeclaration {
  return t.variableDeclaration('var', [t.variableDeclarator(t.identifier(name), init)]);
}

export function assign(name: string, value: Expression): types.AssignmentExpression {
  return t.assignmentExpression('=', t.identifier(name), value);
}

export function clone<T extends Node>(node: T): T {
  return t.cloneNode(node);
}

export function statementsOf(node: Statement | null | undefined): Statement[] {
  if (!node || node.type === 'EmptyStatement') return [];
  return node.type === 'BlockStatement' ? node.body : [node];
}

/** Whether control never reaches the statement after this one. */
export function jumps(node: Statement | null | undefined): boolean {
  if (t.isBlockStatement(node)) return node.body.some(jumps);
  if (t.isIfStatement(node)) return jumps(node.consequent) && jumps(node.alternate);
  return t.isCompletionStatement(node);
}

/** Whether a `break` or `continue` inside these statements leaves them. */
export function breaksOut(statements: Statement[]): boolean {
  return contains(
    t.blockStatement(statements),
    (node, ancestors) =>
      (node.type === 'BreakStatement' || node.type === 'ContinueStatement') &&
      !ancestors.some((outer) => t.isLoop(outer) || (t.isSwitchStatement(outer) && node.type === 'BreakStatement')),
  );
}
