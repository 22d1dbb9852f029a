import ts from 'typescript';
import { BUILT_IN_MODULES } from '../built-ins.js';
import { MODULE_PREFIX } from '../paths.js';

export const ERROR_CLASS = /^(Type|Syntax|Reference)?Error$/;

export function isRequire(node: ts.Node): node is ts.CallExpression {
  return ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === 'require';
}

/** Points `require` at bundled modules and `extends Error` at a helper, and notes the imports that this takes. */
export function linker(imports: Set<string>): ts.TransformerFactory<ts.SourceFile> {
  const call = (exported: string, from: string, args: ts.Expression[]): ts.Expression => {
    const local = `${exported}$${Buffer.from(from).toString('hex')}$`;
    imports.add(`import { ${exported} as ${local} } from ${JSON.stringify(from)};`);
    return ts.factory.createCallExpression(ts.factory.createIdentifier(local), undefined, args);
  };
  return (context) => (file) => {
    const visit = (node: ts.Node): ts.Node => {
      if (isRequire(node)) {
        const [name] = node.arguments;
        const bundled = name && ts.isStringLiteralLike(name) && !BUILT_IN_MODULES.has(name.text);
        if (bundled) return call('load', MODULE_PREFIX + name.text, []);
      }
      if (ts.isHeritageClause(node) && node.token === ts.SyntaxKind.ExtendsKeyword) {
        const base = node.types[0].expression;
        if (ts.isIdentifier(base) && ERROR_CLASS.test(base.text)) {
          const helper = call('errorBase', 'tslib', [base, ts.factory.createStringLiteral(base.text)]);
          return ts.factory.updateHeritageClause(node, [ts.factory.createExpressionWithTypeArguments(helper, [])]);
        }
      }
      return ts.visitEachChild(node, visit, context);
    };
    return ts.visitEachChild(file, visit, context);
  };
}
