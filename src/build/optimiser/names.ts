import { isFunction, t, walk, type Node } from '../ast.js';

/** The name that a variable had in the source. */
export function sourceName(name: string): string {
  return name.replace(/(\$\d+)+$/, '') || name;
}

/** Once names are unique, only what the interpreter provides lacks a numbered suffix. */
export function isGlobal(name: string): boolean {
  return !/\$\d+$/.test(name);
}

/** The variables and functions declared under a node, leaving out those of the functions inside it. */
export function declaredIn(root: Node): string[] {
  const names: string[] = [];
  walk(root, (node) => {
    const declares = t.isVariableDeclarator(node) || t.isFunctionDeclaration(node) || t.isClassDeclaration(node);
    if (declares && t.isIdentifier(node.id)) names.push(node.id.name);
    return !isFunction(node);
  });
  return names;
}

function namesOpenedBy(node: Node): string[] | undefined {
  if (node.type === 'CatchClause') return t.isIdentifier(node.param) ? [node.param.name] : [];
  if (!isFunction(node)) return undefined;
  const own = node.type === 'FunctionExpression' && node.id ? [node.id] : [];
  return [...[...own, ...node.params].map((id) => (id as { name: string }).name), ...declaredIn(node.body)];
}

/** Gives every variable a name of its own, so that the passes can move code about without tracking scopes. */
export class Namer {
  private count = 0;

  fresh(name: string): string {
    return `${sourceName(name)}$${++this.count}`;
  }

  /** Renames the given variables and all those of inner functions. Returns the new names of the former. */
  renew(root: Node, names: string[]): Map<string, string> {
    const open = (declared: string[]): Map<string, string> => new Map(declared.map((name) => [name, this.fresh(name)]));
    const outermost = open(names);
    const scopes = new Map<Node, Map<string, string>>();
    const renames = new Map<{ name: string }, string>();
    walk(root, (node, ancestors) => {
      const opened = namesOpenedBy(node);
      if (opened) scopes.set(node, open(opened));
      if (node.type !== 'Identifier') return;
      const scope = ancestors.findLast(
        (outer) => scopes.get(outer)?.has(node.name) && !(t.isFunctionDeclaration(outer) && outer.id === node),
      );
      const name = (scope ? scopes.get(scope)! : outermost).get(node.name);
      if (name) renames.set(node, name);
    });
    for (const [node, name] of renames) node.name = name;
    return outermost;
  }
}
