// Espruino finds a name by walking each scope from its start. So names are declared in the order of their use, and
// functions that have names to themselves get a small scope of their own, where a model of that walk says it pays.
import type { types } from '@babel/core';
import { assign, constantOf, isFunction, t, walk } from '../ast.js';
import type { Expression, Node, Program, Statement } from '../ast.js';
import { takeCensus, type Census } from './census.js';
import { heatOf, HOT } from './hot.js';
import { declaredIn, isGlobal } from './names.js';
import { undeclare, wholeStatements } from './undeclare.js';

// Costs, in names passed over.
/** Going on from one scope to the next. */
const HOP_COST = 12;
/** Calling a function that has a second scope to copy. */
const ENTRY_COST = 100;
/** The three variables of memory that such a function takes. */
const MEMORY_COST = 60;

/** A top-level statement. Only function declarations change their group. */
interface User {
  statement: Statement;
  heat: number;
  group: number;
}

interface Name {
  name: string;
  /** The weight of each user's look-ups. A function counts as a user of its own name. */
  users: Map<User, number>;
  weight: number;
  /** Its declaration, if that can move to an inner scope. */
  movable?: User;
}

const OUTER = 0;

function declaredBy(statement: Statement): { name: string; value?: Expression | null } | undefined {
  if (statement.type === 'FunctionDeclaration') {
    return { name: statement.id!.name, value: t.functionExpression(null, statement.params, statement.body) };
  }
  if (statement.type !== 'VariableDeclaration') return undefined;
  const [{ id, init }] = statement.declarations;
  return { name: (id as types.Identifier).name, value: init };
}

/** Whether a value is the same whenever it is worked out. */
function isTimeless(value: Node | null | undefined): boolean {
  if (t.isArrayExpression(value)) return value.elements.every(isTimeless);
  return !value || !!constantOf(value) || t.isRegExpLiteral(value);
}

/** The outer scope's names and the globals, most used first. */
function findNames(program: Program, users: User[], census: Census): Name[] {
  const outer = new Set(declaredIn(program));
  const names = new Map<string, Name>();
  for (const user of users) {
    const { statement } = user;
    const declared = declaredBy(statement);
    walk(statement, (node, ancestors) => {
      if (node.type !== 'Identifier' || node.name === 'undefined') return;
      if (!outer.has(node.name) && !isGlobal(node.name)) return;
      const entry: Name = names.get(node.name) ?? { name: node.name, users: new Map(), weight: 0 };
      names.set(node.name, entry);
      const declares = node.name === declared?.name && (ancestors.at(-1) as { id?: Node }).id === node;
      if (declares && census.get(node.name)!.declarations.length === 1) {
        // A variable that a function might use before this statement has to wait for it.
        if (isFunction(statement) || (isTimeless(declared.value) && entry.users.size === 0)) entry.movable = user;
        if (entry.movable && !isFunction(statement)) return;
      }
      const fn = ancestors.findLast(isFunction);
      const weight = fn && !declares ? heatOf(fn) : 0;
      entry.users.set(user, (entry.users.get(user) ?? 0) + weight);
      entry.weight += weight;
    });
  }
  return [...names.values()].sort((a, b) => b.weight - a.weight);
}

function groupOf({ movable, users }: Name): number {
  if (!movable) return OUTER;
  let group: number | undefined;
  for (const user of users.keys()) if (user.group !== (group ??= user.group)) return OUTER;
  return group ?? OUTER;
}

function costOf(names: Name[], globals: Name[], users: User[]): number {
  const sizes = new Uint32Array(users.length + 1);
  const groups = names.map(groupOf);
  let cost = 0;
  names.forEach(({ weight }, index) => (cost += weight * ++sizes[groups[index]]));
  const addMisses = ({ users: weights }: Name): void =>
    weights.forEach((weight, { group }) => {
      if (group !== OUTER && sizes[group]) cost += weight * (sizes[group] + HOP_COST);
    });
  names.forEach((name, index) => groups[index] === OUTER && addMisses(name));
  for (const name of globals) {
    addMisses(name);
    cost += name.weight * sizes[OUTER];
  }
  for (const { group, heat } of users) if (group !== OUTER && sizes[group]) cost += heat * ENTRY_COST + MEMORY_COST;
  return cost;
}

/** For each name in turn, joins the groups of its users, and keeps that if it lowers the cost. */
function formGroups(names: Name[], globals: Name[], users: User[]): void {
  let best = costOf(names, globals, users);
  for (let before = Infinity; best < before;) {
    before = best;
    for (const name of names.toReversed()) {
      const groups = new Set([...name.users.keys()].map(({ group }) => group));
      if (!name.movable || groups.size < 2 || groups.has(OUTER)) continue;
      const moved = users.filter(({ group }) => groups.has(group)).map((user) => ({ user, from: user.group }));
      for (const { user } of moved) user.group = moved[0].from;
      const cost = costOf(names, globals, users);
      if (cost < best) best = cost;
      else for (const { user, from } of moved) user.group = from;
    }
  }
}

function innerScope(own: Name[], members: User[]): Statement {
  const declarators = own.map(({ name, movable }) =>
    t.variableDeclarator(t.identifier(name), declaredBy(movable!.statement)!.value),
  );
  const shared = members
    .filter((member) => !own.some(({ movable }) => movable === member))
    .map(({ statement }) => declaredBy(statement)!)
    .map(({ name, value }) => t.expressionStatement(assign(name, value!)));
  const body = t.blockStatement([t.variableDeclaration('var', declarators), ...shared]);
  return t.expressionStatement(t.callExpression(t.functionExpression(null, [], body), []));
}

/** Expects each function to stand before the first statement that could call it. */
export function arrangeScopes(program: Program): void {
  const census = takeCensus(program);
  const users = program.body.map((statement, index): User => {
    // Hot functions stay outside: what they use is at the front there already.
    const free = isFunction(statement) && heatOf(statement) < HOT;
    return { statement, heat: heatOf(statement), group: free ? index + 1 : OUTER };
  });
  const found = findNames(program, users, census);
  const names = found.filter(({ name }) => !isGlobal(name));
  const globals = found.filter(({ name }) => isGlobal(name));
  formGroups(names, globals, users);

  const inner = names.filter((name) => groupOf(name) !== OUTER);
  program.body = users.flatMap((user) => {
    const own = inner.filter((name) => groupOf(name) === user.group);
    if (own.length === 0) return inner.some(({ movable }) => movable === user) ? [] : user.statement;
    const members = users.filter(({ group }) => group === user.group);
    return user === members[0] ? innerScope(own, members) : [];
  });

  // What only the boot uses stays where it is, and so comes last.
  const exported = ({ users: weights }: Name): boolean => [...weights.keys()].some(({ group }) => group !== OUTER);
  const outer = names.filter((name) => !inner.includes(name) && (name.weight > 0 || exported(name)));
  const first = wholeStatements(
    program,
    outer.map(({ name }) => name),
  );
  if (first.size === 0) return;
  undeclare(program, first, census);
  const declarators = [...first].map((name) => t.variableDeclarator(t.identifier(name)));
  program.body.unshift(t.variableDeclaration('var', declarators));
}
