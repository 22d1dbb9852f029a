import ts from 'typescript';
import type { Mapped } from './ast.js';
import { isOwn } from './paths.js';
import { keepLoops } from './program/keep-loops.js';
import { globalsLinker, linker } from './program/link.js';
import { wrapModule, wrapProgram } from './program/wrap.js';

const { factory } = ts;
const MARKS = new Set(['inline', 'hot', 'warm']);

/** Comments and types do not survive bundling, so the marks become directives inside their functions. */
function withMarks(node: ts.FunctionDeclaration, original: ts.Node, trustTypes: boolean): ts.Node {
  const tags = ts.getJSDocTags(original).map(({ tagName }) => tagName.text);
  const numbers = node.parameters.flatMap(({ type, questionToken }, index) =>
    trustTypes && type?.kind === ts.SyntaxKind.NumberKeyword && !questionToken ? `number ${index}` : [],
  );
  const marks = [...tags.filter((tag) => MARKS.has(tag)), ...numbers];
  if (marks.length === 0 || !node.body) return node;
  const directives = marks.map((mark) => factory.createExpressionStatement(factory.createStringLiteral(mark)));
  const body = factory.updateBlock(node.body, [...directives, ...node.body.statements]);
  const { modifiers, asteriskToken, name, typeParameters, parameters, type } = node;
  return factory.updateFunctionDeclaration(
    node,
    modifiers,
    asteriskToken,
    name,
    typeParameters,
    parameters,
    type,
    body,
  );
}

/** One file at a time, TypeScript cannot fold a `const enum`. As a constant object, the optimiser can. */
function asConstantObject(node: ts.EnumDeclaration): ts.Node {
  const values = new Map<string, ts.Expression>();
  const resolve = (part: ts.Node): ts.Node => {
    const own = ts.isPropertyAccessExpression(part) && part.expression.getText() === node.name.text;
    if (ts.isPropertyAccessExpression(part) && !own) return part;
    const earlier = own ? values.get(part.name.text) : ts.isIdentifier(part) && values.get(part.text);
    return earlier || ts.visitEachChild(part, resolve, undefined);
  };
  let next: ts.Expression = factory.createNumericLiteral(0);
  for (const { name, initializer } of node.members) {
    const value: ts.Expression = initializer ? (resolve(initializer) as ts.Expression) : next;
    values.set((name as ts.Identifier).text, value);
    next = ts.isNumericLiteral(value)
      ? factory.createNumericLiteral(Number(value.text) + 1)
      : factory.createAdd(value, factory.createNumericLiteral(1));
  }
  const members = [...values].map(([name, value]) =>
    factory.createPropertyAssignment(factory.createStringLiteral(name), value),
  );
  const declaration = factory.createVariableDeclaration(
    node.name,
    undefined,
    undefined,
    factory.createObjectLiteralExpression(members),
  );
  const modifiers = node.modifiers?.filter(({ kind }) => kind !== ts.SyntaxKind.ConstKeyword);
  return factory.createVariableStatement(
    modifiers,
    factory.createVariableDeclarationList([declaration], ts.NodeFlags.Const),
  );
}

const prepare =
  (trustTypes: boolean): ts.TransformerFactory<ts.SourceFile> =>
  (context) =>
  (file) => {
    const visit = (original: ts.Node): ts.Node => {
      if (ts.isEnumDeclaration(original) && ts.getCombinedModifierFlags(original) & ts.ModifierFlags.Const) {
        return asConstantObject(original);
      }
      const node = ts.visitEachChild(original, visit, context);
      return ts.isFunctionDeclaration(node) ? withMarks(node, original, trustTypes) : node;
    };
    return ts.visitEachChild(file, visit, context);
  };

/** Firmware keeps to Espruino's dialect by itself. A program, the libraries it imports and Espruino modules need not. */
export type Role = 'firmware' | 'program' | 'library' | 'module';

/** Strips the types. All but firmware is also rewritten to ES5 that imports its helpers from `tslib`. */
export function transpile(path: string, source: string, role: Role, supervised = false): Mapped {
  const lower = role !== 'firmware';
  const text = role === 'program' ? wrapProgram(source) : role === 'module' ? wrapModule(source) : source;
  const imports = new Set<string>();
  const { outputText, sourceMapText } = ts.transpileModule(text, {
    fileName: path.endsWith('.js') ? 'module.js' : 'module.ts',
    compilerOptions: {
      target: lower ? ts.ScriptTarget.ES5 : ts.ScriptTarget.ES2020,
      module: ts.ModuleKind.ES2022,
      moduleDetection: ts.ModuleDetectionKind.Force,
      importHelpers: true,
      sourceMap: true,
      newLine: ts.NewLineKind.LineFeed,
    },
    transformers: {
      before: [
        ...(supervised ? [globalsLinker(imports)] : []),
        prepare(!lower),
        ...(isOwn(path) ? [] : [keepLoops]),
        ...(lower ? [linker(imports)] : []),
      ],
    },
  });
  const code = outputText.replace(/\/\/# sourceMappingURL=.*\s*$/, '') + [...imports].join('\n');
  return {
    // Both comments are of one length, so the map still holds.
    code: isOwn(path) ? code.replaceAll('/** @class */', '/*@__PURE__*/') : code,
    map: JSON.stringify({ ...JSON.parse(sourceMapText!), sources: [path] }),
  };
}
