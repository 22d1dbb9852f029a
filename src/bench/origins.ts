import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import {
  LEAST_UPPER_BOUND,
  originalPositionFor,
  sourceContentFor,
  type SourceMapInput,
  TraceMap,
} from '@jridgewell/trace-mapping';
import { tokenizer, tokTypes } from 'acorn';
import ts from 'typescript';
import { PACKAGE_ROOT } from '../package-root.js';

export interface Origin {
  name: string;
  file: string;
  line: number;
}

/** Espruino's byte codes that are followed by raw data. */
const RAW = { string8: 0xd1, string16: 0xd2, int8: 0xd4, int16: 0xd5 };
/** Pretokenising keeps these characters as they are, in order. */
const LANDMARKS = '{};,';
const LONGEST_CONSTANT_BYTES = 200;

function landmarksInBytes(bytes: Uint8Array): number[] {
  const found: number[] = [];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === RAW.string8) at += 1 + bytes[at + 1];
    else if (byte === RAW.string16) at += 2 + bytes[at + 1] + 256 * bytes[at + 2];
    else if (byte === RAW.int8) at += 1;
    else if (byte === RAW.int16) at += 2;
    else if (LANDMARKS.includes(String.fromCharCode(byte))) found.push(at);
  }
  return found;
}

function landmarksInSource(source: string): number[] {
  const found: number[] = [];
  let previous = tokTypes.eof;
  for (const { type, start, end } of tokenizer(source, { ecmaVersion: 2020 })) {
    // The build puts a semicolon here.
    if (previous === tokTypes._return && type === tokTypes.braceR) found.push(start);
    previous = previous === tokTypes.dot ? tokTypes.name : type;
    if (type === tokTypes.string) continue;
    for (let at = start; at < end; at++) if (LANDMARKS.includes(source[at])) found.push(at);
  }
  return found;
}

/** For each byte of a pretokenised bundle, about where it is in the text. It is exact at each statement and brace. */
export function sourceIndexes(source: string, bytes: Uint8Array): number[] {
  const inBytes = [-1, ...landmarksInBytes(bytes), bytes.length];
  const inSource = [-1, ...landmarksInSource(source), source.length];
  if (inBytes.length !== inSource.length) throw new Error('The pretokenised bundle does not match its text.');
  const indexes: number[] = [];
  for (let mark = 1; mark < inBytes.length; mark++) {
    const [from, to] = [inBytes[mark - 1], inBytes[mark]];
    const scale = (inSource[mark] - inSource[mark - 1]) / (to - from);
    for (let at = from + 1; at <= to; at++) indexes.push(inSource[mark - 1] + Math.round((at - from) * scale));
  }
  return indexes;
}

function nameOf(node: ts.SignatureDeclaration): string {
  const { parent } = node;
  if (ts.isConstructorDeclaration(node)) return 'constructor';
  if (node.name) return node.name.getText();
  if (ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent)) return parent.name.getText();
  if (ts.isBinaryExpression(parent)) return parent.left.getText();
  return ts.isCallExpression(parent) ? `callback of ${parent.expression.getText().split(/\s/).at(-1)}` : 'anonymous';
}

export function isUsersFile(path: string): boolean {
  return !/^(src|board|node_modules)[\\/]/.test(relative(PACKAGE_ROOT, path));
}

function enclosingFunction(file: ts.SourceFile, position: number): Origin | undefined {
  // A program's main line is often in no function at all.
  let origin = isUsersFile(file.fileName) ? { name: 'top level', file: file.fileName, line: 1 } : undefined;
  const visit = (node: ts.Node): void => {
    if (position < node.getStart() || position >= node.end) return;
    if (ts.isFunctionLike(node)) {
      const { line } = file.getLineAndCharacterOfPosition(node.getStart());
      origin = { name: nameOf(node), file: file.fileName, line: line + 1 };
    }
    node.forEachChild(visit);
  };
  file.forEachChild(visit);
  return origin;
}

/** Finds the function in which a byte of the bundle was written, before any inlining. */
export function originFinder(bundle: {
  source: string;
  bytes: Uint8Array;
  map: SourceMapInput;
}): (offset: number) => Origin | undefined {
  const indexes = sourceIndexes(bundle.source, bundle.bytes);
  const map = new TraceMap(bundle.map);
  const files = new Map<string, ts.SourceFile>();
  const functionAt = (offset: number): Origin | undefined => {
    const lines = bundle.source.slice(0, indexes[offset]).split('\n');
    const generated = { line: lines.length, column: lines[lines.length - 1].length };
    const before = originalPositionFor(map, generated);
    const { source, line, column } = before.source
      ? before
      : originalPositionFor(map, { ...generated, bias: LEAST_UPPER_BOUND });
    if (source === null) return undefined;
    const file =
      files.get(source) ??
      ts.createSourceFile(
        source,
        sourceContentFor(map, source) ?? readFileSync(source, 'utf8'),
        ts.ScriptTarget.Latest,
        true,
      );
    files.set(source, file);
    return enclosingFunction(file, (file.getLineStarts()[line - 1] ?? 0) + column);
  };
  // A folded constant maps to its declaration, outside any function, so it counts with the code before it.
  return (offset) => {
    for (let at = offset; at >= Math.max(0, offset - LONGEST_CONSTANT_BYTES); at--) {
      const origin = functionAt(at);
      if (origin) return origin;
    }
    return undefined;
  };
}
