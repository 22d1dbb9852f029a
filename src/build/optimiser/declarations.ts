import { bodyOf, declare, isFunction, namesIn, ownerOf, t, walk } from '../ast.js';
import type { Node, Program, Statement } from '../ast.js';

/** The node that bounds where a declarator with these ancestors is sure to have run. */
export function reachOf(ancestors: Node[]): Node {
  const holder = ancestors.at(-2)!;
  if (t.isForStatement(holder) && holder.init === ancestors.at(-1) && t.isBlock(ancestors.at(-3))) {
    return ancestors.at(-3)!;
  }
  return t.isIfStatement(holder) ? ancestors.at(-1)! : holder;
}

/** Espruino hoists nothing: a `var` that may be used before its statement has run is declared again at the top. */
export function declareBeforeUse(program: Program): void {
  const owners = new Map<string, Node>();
  const parameters = new Set<string>();
  walk(program, (node, ancestors) => {
    if (isFunction(node)) for (const id of node.params) if (t.isIdentifier(id)) parameters.add(id.name);
    if (t.isVariableDeclarator(node) && t.isIdentifier(node.id)) owners.set(node.id.name, ownerOf(ancestors));
  });

  const reaches = new Map<string, Node[]>();
  const early = new Set<string>();
  walk(program, (node, ancestors) => {
    if (node.type === 'VariableDeclarator' && t.isIdentifier(node.id)) {
      reaches.set(node.id.name, [...(reaches.get(node.id.name) ?? []), reachOf(ancestors)]);
    }
    if (node.type !== 'Identifier' || !owners.has(node.name) || parameters.has(node.name)) return;
    const known = reaches.get(node.name);
    const deferred = ownerOf(ancestors) !== owners.get(node.name);
    if (known ? !known.some((reach) => ancestors.includes(reach)) : !deferred) early.add(node.name);
  });
  for (const name of early) bodyOf(owners.get(name)!).unshift(declare(name));
}

/** Moves each function ahead of the first statement that could call it, and no further, so that boot keeps its order. */
export function orderFunctions(program: Program): void {
  walk(program, (node) => {
    if (node.type !== 'Program' && node.type !== 'BlockStatement') return;
    const waiting = new Map(node.body.filter((item) => t.isFunctionDeclaration(item)).map((fn) => [fn.id!.name, fn]));
    if (waiting.size === 0) return;
    const ordered = new Set<Statement>();
    const placeNeedsOf = (statement: Statement): void => {
      for (const name of namesIn(statement)) {
        const fn = waiting.get(name);
        if (!fn) continue;
        waiting.delete(name);
        ordered.add(fn);
        placeNeedsOf(fn);
      }
    };
    for (const statement of node.body) {
      if (!t.isFunctionDeclaration(statement)) placeNeedsOf(statement);
      ordered.add(statement);
    }
    node.body = [...ordered];
  });
}
