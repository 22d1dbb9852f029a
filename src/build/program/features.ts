import ts from 'typescript';
import { BUILT_IN_MODULES, hasGlobal, hasMethod, hasStatic, missingRegexFeature } from '../built-ins.js';
import { REGEX_REMEDY, remedyFor } from '../built-ins.js';
import { ERROR_CLASS, isRequire, isSpreadNew } from './link.js';

function regexProblem(pattern: string, flags: string): string | undefined {
  const feature = missingRegexFeature(pattern, flags);
  return feature && `Espruino's regular expressions lack ${feature}. ${REGEX_REMEDY}`;
}

function syntaxProblem(node: ts.Node): string | undefined {
  if (ts.isFunctionLike(node) && 'asteriskToken' in node && node.asteriskToken) {
    return 'Espruino has no generators. Return an array, or use an async function.';
  }
  if (ts.isForOfStatement(node) && node.awaitModifier) return 'Espruino has no "for await". Await inside the loop.';
  if (ts.isPrivateIdentifier(node)) return 'Espruino has no #private names. Use the "private" keyword.';
  if (ts.isBigIntLiteral(node)) return 'Espruino has no BigInt. Use a number.';
  if (ts.isDecorator(node)) return 'Espruino has no decorators. Call the function yourself.';
  if (ts.isVariableDeclarationList(node) && node.flags & ts.NodeFlags.Using) {
    return 'Espruino has no "using". Use try and finally.';
  }
  if (node.kind === ts.SyntaxKind.ImportKeyword || (ts.isMetaProperty(node) && node.name.text === 'meta')) {
    return 'The board has no files to import at run time. Use an import statement.';
  }
  if (ts.isPropertyAccessExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword) {
    const called = ts.isCallExpression(node.parent) && node.parent.expression === node;
    if (!called) return 'Only methods can be reached through super. Make this a method.';
  }
  if (ts.isRegularExpressionLiteral(node)) {
    const end = node.text.lastIndexOf('/');
    return regexProblem(node.text.slice(1, end), node.text.slice(end + 1));
  }
  if (ts.isNewExpression(node) && node.expression.getText() === 'RegExp') {
    const [pattern, flags] = (node.arguments ?? []).map((arg) => (ts.isStringLiteralLike(arg) ? arg.text : ''));
    return regexProblem(pattern ?? '', flags ?? '');
  }
}

function requireProblem(
  { arguments: [name] }: ts.CallExpression,
  hasModule: (name: string) => boolean,
): string | undefined {
  if (!name || !ts.isStringLiteralLike(name)) return 'The build has to know what is required. Give the name in quotes.';
  if (BUILT_IN_MODULES.has(name.text) || hasModule(name.text)) return undefined;
  const quoted = JSON.stringify(name.text);
  return `The module ${quoted} is not built into Espruino. Save it in the folder modules beside the program, with .js after its name.`;
}

function libraryProblem(name: ts.Identifier, program: ts.Program): string | undefined {
  const { parent, text } = name;
  const checker = program.getTypeChecker();
  const destructured = ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === name;
  const symbol =
    destructured && ts.isObjectBindingPattern(parent.parent)
      ? checker.getTypeAtLocation(parent.parent).getProperty(text)
      : checker.getSymbolAtLocation(name);
  const declaration = symbol?.valueDeclaration;
  if (!declaration || !program.isSourceFileDefaultLibrary(declaration.getSourceFile())) return undefined;

  if (!ts.isInterfaceDeclaration(declaration.parent)) {
    if (!destructured && !hasGlobal(text)) return `Espruino has no ${text}. ${remedyFor(text)}`;
    if (isSpreadNew(parent) && parent.expression === name)
      return `Espruino cannot spread into new ${text}. List the arguments.`;
    const extended = ts.isExpressionWithTypeArguments(parent) && text !== 'Object' && !ERROR_CLASS.test(text);
    return extended ? `Espruino cannot extend ${text}. Keep one in a field.` : undefined;
  }
  const type = declaration.parent.name.text;
  const owner = type.replace(/^Readonly|Constructor$/, '');
  if (/^(Math|JSON)$|Constructor$/.test(type)) {
    return hasStatic(owner, text) ? undefined : `Espruino has no ${owner}.${text}. ${remedyFor(text)}`;
  }
  if (!hasMethod(owner, text)) return `Espruino's ${owner} has no ${text}. ${remedyFor(text)}`;
  const use = parent.parent;
  const assigned = ts.isBinaryExpression(use) && use.left === parent && /^[-+]?=$/.test(use.operatorToken.getText());
  const stepped =
    (ts.isPostfixUnaryExpression(use) || ts.isPrefixUnaryExpression(use)) &&
    /\+\+|--/.test(ts.tokenToString(use.operator)!);
  if (text === 'length' && (assigned || stepped)) return "Espruino cannot set an array's length. Use splice.";
}

/** Reports what a file of the program uses that neither Espruino has nor the build can lower. */
export function findMissingFeatures(
  file: ts.SourceFile,
  program: ts.Program,
  hasModule: (name: string) => boolean,
  report: (position: number, message: string) => void,
): void {
  const visit = (node: ts.Node): void => {
    const extendsClause = ts.isHeritageClause(node.parent) && node.parent.token === ts.SyntaxKind.ExtendsKeyword;
    if (ts.isInterfaceDeclaration(node) || (ts.isTypeNode(node) && !extendsClause)) return;
    const message = isRequire(node)
      ? requireProblem(node, hasModule)
      : ts.isIdentifier(node)
        ? libraryProblem(node, program)
        : syntaxProblem(node);
    if (message) report(node.getStart(), message);
    ts.forEachChild(node, visit);
  };
  ts.forEachChild(file, visit);
}
