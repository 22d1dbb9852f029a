// Some things cost more to spell out than to take from a variable.
import { declare, isFunction, literal, ownerOf, rewrite, t, walk } from '../ast.js';
import type { Expression, Node, Program } from '../ast.js';
import { hasStatic } from '../built-ins.js';
import { initialiserOf, isWritten, type Census } from './census.js';
import { heatOf } from './hot.js';
import type { Namer } from './names.js';

/** Built-ins that every board has, and that need no `this`. */
const PLAIN_FUNCTION = new RegExp(
  '^((set|clear)(Timeout|Interval)|getTime|parse(Int|Float)|isNaN|isFinite|pinMode|(digital|analog)(Read|Write)|' +
    'Math\\.[a-z]\\w*|JSON\\.stringify|E\\.(clip|toString|CRC32))$',
);

/** Espruino reads these digit by digit each time it meets them. */
const SLOW_NUMBER = /\.\d\d|e|00000$/;
const VERY_SLOW_NUMBER = /\.\d{4}|e|0{9}$/;

/** A global, or a property of one, as it is written. */
function spelling(node: Node | undefined): string {
  if (node?.type === 'Identifier') return node.name;
  if (node?.type !== 'MemberExpression' || node.computed || node.object.type !== 'Identifier') return '';
  return `${node.object.name}.${spelling(node.property)}`;
}

/** Takes slow numbers from variables: in hot functions all, elsewhere the longest and those that are there anyway. */
export function poolNumbers(program: Program, namer: Namer): void {
  const pool = new Map<number, string>();
  walk(program, (node, ancestors) => {
    if (node.type !== 'NumericLiteral' || pool.has(node.value) || !ancestors.some(isFunction)) return;
    const slow = heatOf(ownerOf(ancestors)) > 1 ? SLOW_NUMBER : VERY_SLOW_NUMBER;
    if (slow.test(String(node.value))) pool.set(node.value, namer.fresh('number'));
  });
  rewrite(program, (node, ancestors) => {
    const name = node.type === 'NumericLiteral' && ancestors.some(isFunction) && pool.get(node.value);
    return name ? t.identifier(name) : undefined;
  });
  program.body.unshift(...[...pool].map(([value, name]) => declare(name, literal(value))));
}

/** A built-in is found only after every scope has been searched, so those in frequent use get one alias each. */
export function aliasBuiltIns(program: Program, census: Census, namer: Namer): boolean {
  const heats = new Map<string, number>();
  const replaced = new Set<string>();
  const note = (node: Node | undefined, heat: number): void => {
    const [text, [object, member]] = [spelling(node), spelling(node).split('.')];
    if (PLAIN_FUNCTION.test(text) && (!member || hasStatic(object, member))) {
      heats.set(text, (heats.get(text) ?? 0) + heat);
    }
  };
  walk(program, (node, ancestors) => {
    if (isWritten(node, ancestors.at(-1))) replaced.add(spelling(node));
    if (node.type === 'CallExpression' && ancestors.some(isFunction)) note(node.callee, heatOf(ownerOf(ancestors)));
  });
  for (const variable of census.values()) note(initialiserOf(variable), Infinity);

  const aliases = new Map<string, string>();
  for (const [text, heat] of heats) {
    const parts = text.split('.');
    if (heat > 1 && !replaced.has(text) && !replaced.has(parts[0])) aliases.set(text, namer.fresh(parts.at(-1)!));
  }
  const originals = new Map<string, Expression>();
  const changed = rewrite(program, (node) => {
    const name = aliases.get(spelling(node));
    if (!name) return undefined;
    originals.set(name, node as Expression);
    return t.identifier(name);
  });
  program.body.unshift(...[...originals].map(([name, original]) => declare(name, original)));
  return changed;
}
