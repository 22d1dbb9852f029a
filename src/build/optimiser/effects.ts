import { constantOf, contains, isFunction, t, type Node } from '../ast.js';
import { calledFrom, functionOf, initialiserOf, isWritten, type Census } from './census.js';
import { isGlobal } from './names.js';

const BUFFER = /^((Ui|I)nt(8|16|32)Array|Float(32|64)Array|ArrayBuffer|DataView)$/;
const TEXT_METHOD = /^(substr|indexOf|lastIndexOf|split|trim|toLowerCase|charCodeAt)$/;

export function isMathCall(node: Node): boolean {
  if (!t.isCallExpression(node) || !t.isMemberExpression(node.callee)) return false;
  return (
    t.isIdentifier(node.callee.object, { name: 'Math' }) && !t.isIdentifier(node.callee.property, { name: 'random' })
  );
}

/** Whether leaving an expression out changes nothing. A named property may be a getter, so reading one counts. */
export function isPure(node: Node | null): boolean {
  if (!node || isFunction(node)) return true;
  switch (node.type) {
    case 'Identifier':
    case 'ThisExpression':
      return true;
    case 'UnaryExpression':
      return node.operator !== 'delete' && isPure(node.argument);
    case 'BinaryExpression':
    case 'LogicalExpression':
      return isPure(node.left) && isPure(node.right);
    case 'ConditionalExpression':
      return [node.test, node.consequent, node.alternate].every(isPure);
    case 'ArrayExpression':
      return node.elements.every(isPure);
    case 'ObjectExpression':
      return node.properties.every((property) => !t.isObjectProperty(property) || isPure(property.value));
    case 'MemberExpression':
      if (node.computed) return isPure(node.object) && isPure(node.property) && !t.isStringLiteral(node.property);
      if (t.isIdentifier(node.object) && isGlobal(node.object.name)) return true;
      return t.isIdentifier(node.property) && /^(length|buffer)$/.test(node.property.name) && isPure(node.object);
    case 'NewExpression':
      return t.isIdentifier(node.callee) && BUFFER.test(node.callee.name) && node.arguments.every(isPure);
    case 'CallExpression': {
      const { callee } = node;
      if (!node.arguments.every(isPure)) return false;
      if (isMathCall(node) || t.isIdentifier(callee, { name: 'atob' })) return true;
      if (!t.isMemberExpression(callee) || !t.isIdentifier(callee.property, { name: 'bind' })) return false;
      return isPure(t.isMemberExpression(callee.object) ? callee.object.object : callee.object);
    }
    default:
      return t.isLiteral(node);
  }
}

/** Whether an expression is sure to be a number. */
export function isNumeric(node: Node | null, census: Census, assumed = new Set<string>()): boolean {
  const numeric = (inner: Node | null): boolean => isNumeric(inner, census, assumed);
  switch (node?.type) {
    case 'NumericLiteral':
    case 'UpdateExpression':
      return true;
    case 'UnaryExpression':
      return '+-~'.includes(node.operator);
    case 'BinaryExpression':
    case 'AssignmentExpression':
      if (node.operator === '=') return numeric(node.right);
      if (node.operator[0] === '+') return numeric(node.left) && numeric(node.right);
      return /^([-*/%&|^]|<<|>>>?)=?$/.test(node.operator);
    case 'ConditionalExpression':
      return numeric(node.consequent) && numeric(node.alternate);
    case 'Identifier':
      if (assumed.has(node.name)) return true;
      assumed.add(node.name);
      return census.get(node.name)?.values.every(numeric) ?? false;
    default:
      return !!node && isMathCall(node);
  }
}

/** Whether a call goes straight to the interpreter, by name or through a bound alias, and hands it no callback. */
function callsBuiltIn(callee: Node, args: Node[], census: Census): boolean {
  if (args.some((arg) => isFunction(arg) || (t.isIdentifier(arg) && functionOf(arg.name, census)))) return false;
  if (t.isMemberExpression(callee)) return callsBuiltIn(callee.object, [], census);
  if (t.isCallExpression(callee) || t.isNewExpression(callee)) {
    return isPure(callee) && callsBuiltIn(callee.callee, [], census);
  }
  if (!t.isIdentifier(callee)) return !!constantOf(callee);
  const init = initialiserOf(census.get(callee.name));
  return isGlobal(callee.name) || (!!init && callsBuiltIn(init, [], census));
}

/** Whether a node is a call that might run any of the bundle's functions. */
export function mayCallUnknown(node: Node, census: Census): boolean {
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return false;
  const { callee } = node;
  if (t.isIdentifier(callee)) {
    const original = initialiserOf(census.get(callee.name)) ?? callee;
    if (functionOf(callee.name, census) || t.isIdentifier(original, { name: 'setTimeout' })) return false;
  }
  const method = t.isMemberExpression(callee) && !callee.computed && t.isIdentifier(callee.property) && callee.property;
  if (method && TEXT_METHOD.test(method.name)) return false;
  // Any variable might hold a callback, unless the built-in is one that takes none.
  if (method && !isMathCall(node)) return true;
  return !callsBuiltIn(callee, node.arguments, census);
}

/** Whether running this code might assign the variable, directly or through a call. */
export function mayAssign(code: Node, name: string, census: Census): boolean {
  const variable = census.get(name);
  const shared = (variable?.users.size ?? 0) > 1;
  const assigns = (node: Node, ancestors: Node[]): boolean => {
    if (node.type === 'Identifier') return node.name === name && isWritten(node, ancestors.at(-1));
    if (!shared || (node.type !== 'CallExpression' && node.type !== 'NewExpression')) return false;
    if (t.isIdentifier(node.callee) && functionOf(node.callee.name, census)) return false;
    return !callsBuiltIn(node.callee, node.arguments, census);
  };
  return [code, ...calledFrom(code, census)].some((root) => contains(root, assigns));
}

/** The part of a node that is evaluated before all the rest of it. */
export function firstPartOf(node: Node): Node | null | undefined {
  switch (node.type) {
    case 'ExpressionStatement':
      return node.expression;
    case 'VariableDeclaration':
      return node.declarations[0].init;
    case 'ReturnStatement':
    case 'UnaryExpression':
      return node.argument;
    case 'IfStatement':
    case 'ConditionalExpression':
      return node.test;
    case 'BinaryExpression':
    case 'LogicalExpression':
      return constantOf(node.left) && node.type === 'BinaryExpression' ? node.right : node.left;
    case 'AssignmentExpression':
      return node.operator === '=' && t.isIdentifier(node.left) ? node.right : undefined;
  }
}

/** Whether this node itself, rather than one of its parts, may change something. */
export function isEffect(node: Node): boolean {
  if (t.isUnaryExpression(node, { operator: 'delete' })) return true;
  return /^(Call|New|Assignment|Update)Expression$/.test(node.type) && !isMathCall(node);
}
