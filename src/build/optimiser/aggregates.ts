import type { types } from '@babel/core';
import { clone, constantOf, declare, literal, rewrite, t, type Expression, type Node, type Program } from '../ast.js';
import { initialiserOf, isWritten, type Census, type Read, type Variable } from './census.js';
import { sourceName, type Namer } from './names.js';

const MOST_ELEMENTS = 64;
const READING_METHODS = new Set(['indexOf', 'includes', 'join', 'slice', 'concat']);

interface Aggregate {
  isArray: boolean;
  members: Map<string, Expression>;
}

function aggregateOf(variable: Variable): Aggregate | undefined {
  const init = initialiserOf(variable);
  const array = (elements: Expression[]): Aggregate => ({
    isArray: true,
    members: new Map(elements.map((element, index) => [String(index), element])),
  });
  if (t.isArrayExpression(init) && init.elements.every((element) => t.isExpression(element)))
    return array(init.elements);
  if (t.isNewExpression(init) && t.isIdentifier(init.callee, { name: 'Float64Array' }) && t.isProgram(variable.owner)) {
    const [length] = init.arguments;
    if (!t.isNumericLiteral(length) || length.value > MOST_ELEMENTS) return undefined;
    return array(Array.from({ length: length.value }, () => literal(0)));
  }
  if (t.isObjectExpression(init) && init.properties.every((property) => t.isObjectProperty(property))) {
    const entries = init.properties.map(({ key, value }): [string, Expression] => [
      t.isIdentifier(key) ? key.name : String(constantOf(key)?.value),
      value as Expression,
    ]);
    const members = new Map(entries);
    return members.size === entries.length ? { isArray: false, members } : undefined;
  }
}

function accessOf({ node, parent }: Read): types.MemberExpression | undefined {
  return parent.type === 'MemberExpression' && parent.object === node ? parent : undefined;
}

function keyOf(read: Read): string | undefined {
  const access = accessOf(read);
  if (!access?.computed) return (access?.property as types.Identifier | undefined)?.name;
  const key = constantOf(access.property);
  return key && String(key.value);
}

function isCalled({ parent, grandparent }: Read): boolean {
  return t.isCallExpression(grandparent) && grandparent.callee === parent;
}

function leavesAlone(read: Read, { isArray }: Aggregate): boolean {
  if (t.isForOfStatement(read.parent)) return true;
  if (!accessOf(read) || isWritten(read.parent, read.grandparent)) return false;
  return !isCalled(read) || (isArray && READING_METHODS.has(keyOf(read)!));
}

function namesOneMember(read: Read, { isArray, members }: Aggregate): boolean {
  if (t.isUnaryExpression(read.grandparent, { operator: 'delete' })) return false;
  if (isArray && keyOf(read) === 'length') return !isWritten(read.parent, read.grandparent);
  return members.has(keyOf(read)!) && (isArray || !isCalled(read));
}

/**
 * An array or object that is only ever indexed by constants becomes one variable for each member. One that is also
 * indexed by variables, but never changed, still gives up its constant members.
 */
export function splitAggregates(program: Program, census: Census, namer: Namer): boolean {
  const replacements = new Map<Node, Node>();
  const splits = new Map<Node, [string, string][]>();
  for (const [name, variable] of census) {
    const aggregate = aggregateOf(variable);
    if (!aggregate || variable.reads.length === 0) continue;
    const { isArray, members } = aggregate;
    const whole = !variable.inLoopHead && variable.reads.every((read) => namesOneMember(read, aggregate));
    if (!whole && !variable.reads.every((read) => leavesAlone(read, aggregate))) continue;

    const parts = new Map<string, string>();
    if (whole) {
      for (const key of members.keys()) parts.set(key, namer.fresh(`${sourceName(name)}_${key.replace(/\W/g, '')}`));
      splits.set(variable.declarations[0], [...parts]);
    }
    for (const read of variable.reads) {
      const key = keyOf(read)!;
      if (isArray && key === 'length') replacements.set(read.parent, literal(members.size));
      else if (whole) replacements.set(read.parent, t.identifier(parts.get(key)!));
      else if (constantOf(members.get(key))) replacements.set(read.parent, clone(members.get(key)!));
    }
  }
  if (replacements.size === 0) return false;

  return rewrite(program, (node) => {
    const parts = node.type === 'VariableDeclaration' && splits.get(node.declarations[0]);
    if (!parts) return replacements.get(node);
    // The members are looked up again, since some may have just been replaced.
    const { members } = aggregateOf(census.get((node.declarations[0].id as types.Identifier).name)!)!;
    return t.blockStatement(parts.map(([key, part]) => declare(part, members.get(key))));
  });
}
