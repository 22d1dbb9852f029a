import ts from 'typescript';

const { factory } = ts;

/**
 * Rollup drops a loop that has no effect, even an endless one, and the code after it would then run. So each of the
 * user's loops starts with `debugger`, which rollup takes for an effect. The optimiser removes those.
 */
export const keepLoops: ts.TransformerFactory<ts.SourceFile> = (context) => (file) => {
  const visit = (original: ts.Node): ts.Node => {
    const node = ts.visitEachChild(original, visit, context);
    if (!ts.isForStatement(node) && !ts.isWhileStatement(node) && !ts.isDoStatement(node)) return node;
    const { statement } = node;
    const body = ts.isBlock(statement)
      ? factory.updateBlock(statement, [factory.createDebuggerStatement(), ...statement.statements])
      : factory.createBlock([factory.createDebuggerStatement(), statement]);
    return ts.visitEachChild(node, (child) => (child === statement ? body : child), context);
  };
  return ts.visitEachChild(file, visit, context);
};
