import ts from 'typescript';
import { BUILT_IN_MODULES } from '../built-ins.js';
import { GLOBALS, MODULE_PREFIX } from '../paths.js';

export const ERROR_CLASS = /^(Type|Syntax|Reference)?Error$/;

export function isRequire(node: ts.Node): node is ts.CallExpression {
  return ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === 'require';
}

export function isSpreadNew(node: ts.Node): node is ts.NewExpression {
  return ts.isNewExpression(node) && !!node.arguments?.some(ts.isSpreadElement);
}

const REPLACED = 'setTimeout setInterval setWatch clearTimeout clearInterval clearWatch console print'.split(' ');

/** Notes an import that hides those of Espruino's globals which would escape the program's run or block the loop. */
export function globalsLinker(imports: Set<string>): ts.TransformerFactory<ts.SourceFile> {
  return () => (file) => {
    const { locals } = file as unknown as { locals: Map<string, ts.Symbol> };
    const isReal = (node: ts.Declaration): boolean => !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient);
    const isOwnName = (name: string): boolean => !!locals.get(name)?.declarations?.some(isReal);
    imports.add(`import { ${REPLACED.filter((name) => !isOwnName(name)).join(', ')} } from '${GLOBALS.name}';`);
    return file;
  };
}

/** Points `require` at bundled modules, and error classes and spread `new` at helpers. Notes the imports needed. */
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
      if (isSpreadNew(node)) {
        const parts = [node.expression, ts.factory.createArrayLiteralExpression(node.arguments)];
        return ts.visitEachChild(call('construct', 'tslib', parts), visit, context);
      }
      if ((ts.isNewExpression(node) || ts.isCallExpression(node)) && ts.isIdentifier(node.expression)) {
        const { expression: type, arguments: args = [] } = node;
        if (ERROR_CLASS.test(type.text) && args.length < 2 && !args.some(ts.isSpreadElement)) {
          const message = args.map((arg) => visit(arg) as ts.Expression);
          return call('newError', 'tslib', [type, ts.factory.createStringLiteral(type.text), ...message]);
        }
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
