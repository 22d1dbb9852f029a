import babel, { type NodePath, type types } from '@babel/core';
import { BridgeError } from '../errors.js';
import { isFunction, parse, t, walk, type Node, type Program } from './ast.js';
import { hasGlobal, hasStatic, MISSING_METHODS, missingRegexFeature, REGEX_REMEDY, remedyFor } from './built-ins.js';

/** Something in a piece of JavaScript that Espruino would reject or run differently. */
export interface DialectProblem {
  cause: string;
  remedy: string;
  /** From 1. */
  line: number;
  /** From 0. */
  column: number;
  excerpt: string;
}

type Report = (node: Node, cause: string, remedy: string) => void;

const EXCERPT_LENGTH = 60;
const REWRITE = 'Write it out in ES5.';

const MISSING_SYNTAX: Partial<Record<Node['type'], string>> = {
  ArrayPattern: 'destructuring',
  ObjectPattern: 'destructuring',
  AssignmentPattern: 'default parameters',
  RestElement: 'rest parameters',
  SpreadElement: 'spread',
  LabeledStatement: 'labels',
  OptionalMemberExpression: '?.',
  OptionalCallExpression: '?.',
  TaggedTemplateExpression: 'tagged templates',
  PrivateName: 'private names',
  ClassProperty: 'fields of its own for each instance',
  StaticBlock: 'static blocks',
  MetaProperty: 'new.target',
  BigIntLiteral: 'BigInt',
  WithStatement: 'with',
  Import: 'import()',
};

function missingSyntax(node: Node): string | undefined {
  if (isFunction(node) && (node.async || node.generator)) return node.async ? 'async functions' : 'generators';
  if ((t.isObjectMember(node) || t.isClassMethod(node)) && node.computed) return 'computed keys';
  if (node.type === 'AssignmentExpression' && /^(\?\?|\|\||&&|\*\*)=$/.test(node.operator)) return node.operator;
  return t.isClassProperty(node, { static: true }) ? undefined : MISSING_SYNTAX[node.type];
}

function checkSyntax(node: Node, report: Report): void {
  const missing = missingSyntax(node);
  if (missing)
    report(
      node,
      `Espruino has no ${missing}.`,
      missing === 'labels' ? 'Use a flag, or return from a function.' : REWRITE,
    );
}

function checkNode(node: Node, report: Report, defined: Set<string>): void {
  checkSyntax(node, report);
  if (t.isBinaryExpression(node, { operator: '**' })) report(node, 'Espruino has no **.', 'Use Math.pow.');
  if (node.type === 'ArrayExpression' && node.elements.includes(null)) {
    report(node, 'Espruino cannot skip over an array with a hole.', 'Write undefined.');
  }
  if (node.type === 'SwitchStatement' && node.cases.slice(0, -1).some(({ test }) => !test)) {
    report(node, 'Espruino cannot parse a case after default.', 'Put default last.');
  }
  if (node.type === 'RegExpLiteral') {
    const feature = missingRegexFeature(node.pattern, node.flags);
    if (feature) report(node, `Espruino's regular expressions lack ${feature}.`, REGEX_REMEDY);
  }
  const method = node.type === 'CallExpression' ? propertyOf(node.callee) : '';
  if (MISSING_METHODS.has(method) && !defined.has(method)) {
    report(node, `Espruino has no .${method}().`, remedyFor(method));
  }
}

function propertyOf(node: Node): string {
  return t.isMemberExpression(node) && !node.computed && t.isIdentifier(node.property) ? node.property.name : '';
}

/** The property names that the code itself gives values to. */
function propertiesDefinedIn(program: Program): Set<string> {
  const names = new Set<string>();
  walk(program, (node) => {
    if (node.type === 'AssignmentExpression') names.add(propertyOf(node.left));
    else if ('key' in node && t.isIdentifier(node.key)) names.add(node.key.name);
  });
  return names;
}

function checkGlobal(path: NodePath<types.Identifier>, report: Report, assigned: Set<string>): void {
  const { node, parent } = path;
  if (t.isUnaryExpression(parent, { operator: 'typeof' }) || assigned.has(node.name)) return;
  const member = propertyOf(parent);
  if (!hasGlobal(node.name)) report(node, `Espruino has no ${node.name}.`, remedyFor(node.name));
  else if (member && !hasStatic(node.name, member)) {
    report(node, `Espruino has no ${node.name}.${member}.`, remedyFor(member));
  }
}

/** Whether a declaration is sure to have run before a use of its variable in the same function. */
function comesBefore(declaration: NodePath, use: NodePath): boolean {
  const statement = declaration.isVariableDeclarator() ? declaration.parentPath : declaration;
  const inLoopHead = statement.key === 'init' && statement.parentPath!.inList;
  const holder = inLoopHead ? statement.parentPath!.parentPath! : statement.parentPath!;
  return declaration.node.start! <= use.node.start! && !holder.isIfStatement() && holder.isAncestor(use);
}

function checkVariable(path: NodePath<types.Identifier>, report: Report, assigned: Set<string>): void {
  const { node } = path;
  const scope = path.key === 'id' && path.parentPath.isFunctionDeclaration() ? path.scope.parent! : path.scope;
  const binding = scope.getBinding(node.name);
  if (node.name === 'of') report(node, 'Espruino reserves the name "of".', 'Rename it.');
  if (!binding) return checkGlobal(path, report, assigned);
  if (binding.identifier === node) {
    if (binding.scope.path.isProgram() && hasGlobal(node.name)) {
      report(node, `${node.name} hides the built-in of that name.`, 'Rename it, or wrap the code in a function.');
    }
    return;
  }
  if (binding.kind === 'param' || binding.kind === 'local' || binding.path.isCatchClause()) return;
  const declarations = [binding.path, ...binding.constantViolations].filter(
    (one) => one.isVariableDeclarator() || one.isDeclaration(),
  );
  // A function is taken to run after the declarations around it, unless it is called by name before them.
  const owner = binding.scope.getFunctionParent();
  const runsAt = (use: NodePath, seen: Set<Node>): NodePath[] => {
    const fn = use.scope.getFunctionParent();
    if (fn === owner || !fn) return [use];
    if (!fn.path.isFunctionDeclaration() || seen.has(fn.block) || binding.kind !== 'hoisted') return [];
    const calls = fn.parent.getBinding(fn.path.node.id!.name)!.referencePaths.filter(({ key }) => key === 'callee');
    seen.add(fn.block);
    return calls.flatMap((call) => runsAt(call, seen));
  };
  const early = runsAt(path, new Set()).find((use) => !declarations.some((one) => comesBefore(one, use)));
  if (early) {
    const cause = `${node.name} may be used before its declaration has run, and Espruino hoists nothing.`;
    report(early.node, cause, 'Declare it earlier, outside any branch.');
  }
}

function collect(source: string, check: (report: Report) => void): DialectProblem[] {
  const problems: DialectProblem[] = [];
  check((node, cause, remedy) => {
    const excerpt = source.slice(node.start!, node.start! + EXCERPT_LENGTH).split('\n')[0];
    problems.push({ cause, remedy, line: node.loc!.start.line, column: node.loc!.start.column, excerpt });
  });
  return problems;
}

/** Only the syntax that the optimiser cannot take either. */
export function findMissingSyntax(program: Program, source: string): DialectProblem[] {
  return collect(source, (report) => walk(program, (node) => checkSyntax(node, report)));
}

/** Lists all that would go wrong on Espruino, which itself checks a function only when it runs. */
export function findDialectProblems(source: string): DialectProblem[] {
  const program = parse(source);
  const defined = propertiesDefinedIn(program);
  return collect(source, (report) => {
    walk(program, (node) => checkNode(node, report, defined));
    // Espruino's own modules often make a global by assigning to it.
    const assigned = new Set<string>();
    babel.traverse(t.file(program), {
      AssignmentExpression({ node: { operator, left }, scope }) {
        if (operator === '=' && t.isIdentifier(left) && !scope.getBinding(left.name)) assigned.add(left.name);
      },
      Identifier(path) {
        const named =
          (path.key === 'property' || path.key === 'key') && !(path.parent as types.MemberExpression).computed;
        if (!named && path.key !== 'label' && !t.isMetaProperty(path.parent)) checkVariable(path, report, assigned);
      },
    });
  });
}

export function dialectError(problems: DialectProblem[], place: (problem: DialectProblem) => string): BridgeError {
  const lines = problems.map((problem) => `${place(problem)}: ${problem.cause} ${problem.remedy}`);
  return new BridgeError('dialect', [...new Set(lines)].join('\n'), 'Change these, then build again.');
}
