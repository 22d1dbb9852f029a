import type { types } from '@babel/core';
import { breaksOut, clone, contains, literal, rewrite, t, type Program, type Statement } from '../ast.js';
import type { Census } from './census.js';
import { declaredIn, type Namer } from './names.js';

const MOST_ROUNDS = 16;

function unrolled(loop: types.ForStatement, census: Census, namer: Namer): Statement | undefined {
  const { init, test, update, body } = loop;
  // The user's loops carry this mark. Written out, they would only take more storage.
  if (contains(body, (node) => node.type === 'DebuggerStatement')) return undefined;
  if (!t.isVariableDeclaration(init) || init.declarations.length !== 1) return undefined;
  const [{ id, init: from }] = init.declarations;
  if (!t.isIdentifier(id) || !t.isNumericLiteral(from)) return undefined;
  const { name } = id;
  if (!t.isBinaryExpression(test, { operator: '<' }) || !t.isIdentifier(test.left, { name })) return undefined;
  if (!t.isUpdateExpression(update, { operator: '++' }) || !t.isIdentifier(update.argument, { name })) return undefined;
  if (!t.isNumericLiteral(test.right) || test.right.value - from.value > MOST_ROUNDS) return undefined;

  const staysInside = (local: string): boolean => {
    const variable = census.get(local);
    return (
      !!variable &&
      variable.declarations.every((declaration) => contains(loop, (node) => node === declaration)) &&
      variable.reads.every((read) => contains(loop, (node) => node === read.node))
    );
  };
  const counter = census.get(name);
  if (counter?.writes !== 1 || counter.users.size > 1 || !staysInside(name) || breaksOut([body])) return undefined;

  const locals = declaredIn(body).filter(staysInside);
  const rounds: Statement[] = [];
  for (let index = from.value; index < test.right.value; index++) {
    const round = t.blockStatement([clone(body)]);
    namer.renew(round, locals);
    rewrite(round, (node) => (t.isIdentifier(node, { name }) ? literal(index) : undefined));
    rounds.push(round);
  }
  return t.blockStatement(rounds);
}

/** Writes out counted loops of a few rounds, so that what they index becomes constant. */
export function unroll(program: Program, census: Census, namer: Namer): boolean {
  const stale = new Set<unknown>(); // the census does not know the copies made in this pass
  return rewrite(program, (node, ancestors) => {
    const rounds = node.type === 'ForStatement' && !stale.has(node) ? unrolled(node, census, namer) : undefined;
    if (rounds) for (const outer of ancestors) stale.add(outer);
    return rounds;
  });
}
