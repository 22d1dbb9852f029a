import { rewrite, t, walk, type Program } from '../ast.js';
import { splitAggregates } from './aggregates.js';
import { takeCensus, type Census } from './census.js';
import { chooseCalledOnce, chooseTiny } from './choose.js';
import { expandCompounds } from './compound.js';
import { declareBeforeUse, orderFunctions } from './declarations.js';
import { fold } from './fold.js';
import { hotFunctions } from './hot.js';
import { inlineExpressions, inlineStatements } from './inline.js';
import { shareLocals } from './locals.js';
import { Namer } from './names.js';
import { normalise } from './normalise.js';
import { aliasBuiltIns, poolNumbers } from './pool.js';
import { arrangeScopes } from './scopes.js';
import { shape } from './shape.js';
import { unroll } from './unroll.js';
import { forwardTemporaries, propagate, removeUnread } from './variables.js';

/** Returns whether it changed anything. */
type Pass = (program: Program, census: Census, namer: Namer) => boolean;

/** On the board, one would halt the loop with the motors running. */
function dropDebugger(program: Program): boolean {
  return rewrite(program, (node) => (node.type === 'DebuggerStatement' ? t.emptyStatement() : undefined));
}

/** Rewrites a bundle so that Espruino runs it faster, and needs no hoisting. The result is still readable. */
export function optimise(parsed: Program): Program {
  const namer = new Namer();
  const program = normalise(parsed, namer);
  let census = takeCensus(program);
  const run = (pass: Pass): boolean => {
    const changed = pass(program, census, namer);
    if (changed) census = takeCensus(program);
    return changed;
  };

  // Inlining waits until the rest has settled, so that it sees every argument that is constant.
  const settle = (): void => {
    do {
      while ([propagate, removeUnread, fold, unroll, splitAggregates].map(run).includes(true));
    } while (run(inlineStatements) || run(inlineExpressions) || run(forwardTemporaries));
  };
  settle();
  for (const choose of [chooseTiny, chooseCalledOnce]) {
    choose(program, census);
    settle();
  }
  [dropDebugger, expandCompounds, aliasBuiltIns, propagate, removeUnread, fold].forEach(run);

  declareBeforeUse(program);
  orderFunctions(program);
  const hot = hotFunctions(program, census);
  poolNumbers(program, namer);
  shareLocals(program, hot, namer);
  arrangeScopes(program);
  shape(program, hot);
  walk(program, (node) => {
    if (node.type === 'BlockStatement' || node.type === 'Program') node.directives = [];
  });
  // At the top level, a name such as E or D1 would hide the interpreter's own.
  const scope = t.functionExpression(null, [], t.blockStatement(program.body));
  return t.program([t.expressionStatement(t.callExpression(scope, []))]);
}
