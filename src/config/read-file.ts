import { closeSync, openSync, readSync } from 'node:fs';
import { createScanner, getNodeValue, parseTree, printParseErrorCode } from 'jsonc-parser';
import type { Node, ParseError } from 'jsonc-parser';
import { ConfigError, quote } from './problems.js';
import type { Finding, Path, Position, Problem } from './problems.js';

export const MAX_BYTES = 64 * 1024;
const MAX_DEPTH = 16;

export interface ConfigSource {
  value: unknown;
  /** Faults that only the text shows, such as a key given twice. */
  findings: Finding[];
  /** The position of a key, or of the nearest enclosing one that the file has. */
  locate(path: Path): Position;
}

/** What a file is meant to be, for the remedies. */
export interface FileKind {
  name: string;
  howToStart: string;
}

const ROBOT_JSON: FileKind = { name: 'robot.json', howToStart: 'To start a project, run "roboclaw-bridge init".' };

function readFailure({ code, message }: NodeJS.ErrnoException, kind: FileKind): [cause: string, remedy: string] {
  if (code === 'ENOENT') return ['There is no such file.', `Check the path. ${kind.howToStart}`];
  if (code === 'EISDIR') return ['This is a folder.', `Name the ${kind.name} inside it.`];
  if (code === 'EACCES') return ['You may not read this file.', 'Check its permissions.'];
  return [`The file cannot be read (${message}).`, 'Check the path.'];
}

const SYNTAX_ERRORS: Record<string, [cause: string, remedy: string]> = {
  CommaExpected: ['A comma is missing before this.', 'Put one after the previous value.'],
  ColonExpected: ['A colon is missing.', 'Write "key": value.'],
  ValueExpected: ['A value is missing.', 'Add it, or remove the key or the stray comma.'],
  PropertyNameExpected: ['A key is missing.', 'Write "key": value, or remove the stray comma.'],
  CloseBraceExpected: ['An object is never closed.', 'Add the missing }.'],
  CloseBracketExpected: ['A list is never closed.', 'Add the missing ].'],
  EndOfFileExpected: ['There is more text after the config has ended.', 'Remove it, or the } that came too early.'],
  UnexpectedEndOfComment: ['A comment is never closed.', 'End it with */.'],
  UnexpectedEndOfString: ['A string is never closed.', 'End it with " on the same line.'],
  InvalidEscapeCharacter: ['A backslash starts an escape that JSON lacks.', 'In paths, write / or \\\\.'],
  InvalidUnicode: ['A \\u escape is incomplete.', 'In paths, write / or \\\\.'],
  InvalidCharacter: ['A string holds a control character.', 'Remove it.'],
};

function refuse(file: string, cause: string, remedy: string, position?: Position): never {
  throw new ConfigError([{ key: '', cause, remedy, ...position }], file);
}

/** Reads one byte past the limit at most, so a huge file or an endless pipe is refused at once. */
function readBytes(file: string, kind: FileKind): Buffer {
  const bytes = Buffer.alloc(MAX_BYTES + 1);
  let length = 0;
  try {
    const descriptor = openSync(file, 'r');
    try {
      for (let got = 1; got && length < bytes.length; length += got) {
        got = readSync(descriptor, bytes, length, bytes.length - length, null);
      }
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    refuse(file, ...readFailure(error as NodeJS.ErrnoException, kind));
  }
  if (length > MAX_BYTES) {
    refuse(file, `The file is over the limit of ${MAX_BYTES / 1024} kB.`, `Check that this is the ${kind.name}.`);
  }
  return bytes.subarray(0, length);
}

function decode(bytes: Buffer, file: string): string {
  const [first, second, third, fourth] = bytes;
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    refuse(file, 'The file is UTF-32, or not text.', 'Save it as UTF-8.');
  }
  // A config starts with ASCII, so a zero byte shows UTF-16 even without a byte-order mark.
  let encoding = 'utf-8';
  if ((first === 0xff && second === 0xfe) || second === 0) encoding = 'utf-16le';
  else if ((first === 0xfe && second === 0xff) || first === 0) encoding = 'utf-16be';
  return new TextDecoder(encoding).decode(bytes);
}

function positionAt(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** Checks the depth before the recursive parser runs, and blanks the odd spaces that pasting leaves between tokens. */
function prepare(text: string, file: string): string {
  // eslint-disable-next-line no-control-regex -- DOS editors end a file with Ctrl-Z.
  const blanks = /("(?:[^"\\\r\n]|\\.)*")|[\u00a0\u2000-\u200b\u202f\u3000\ufeff\x1a]/g;
  const tidy = text.replace(blanks, (_, string?: string) => string ?? ' ');
  const scanner = createScanner(tidy, true);
  const open: string[] = [];
  for (scanner.scan(); scanner.getTokenOffset() < tidy.length; scanner.scan()) {
    const character = tidy[scanner.getTokenOffset()];
    if (character === '{' || character === '[') open.push(character === '{' ? '}' : ']');
    else if (character === open.at(-1)) open.pop();
    if (open.length > MAX_DEPTH) {
      const position = positionAt(tidy, scanner.getTokenOffset());
      refuse(file, `Nesting is over the limit of ${MAX_DEPTH} levels.`, 'Check the brackets.', position);
    }
  }
  return tidy;
}

function explainSyntax(text: string, { error, offset, length }: ParseError): [cause: string, remedy: string] {
  const token = text.slice(offset, offset + length);
  const known = SYNTAX_ERRORS[printParseErrorCode(error)];
  if (known) return known;
  const cause = `${quote(token)} is not JSON.`;
  if (/^x[\da-f]+$/i.test(token)) return ['JSON has no hexadecimal numbers.', `Write "0${token}", with the quotes.`];
  if (/^['‘’“”„]/.test(token)) return [cause, 'Use straight double quotes.'];
  if (token.startsWith('```')) return [cause, 'Remove the Markdown fence.'];
  if (/^-?(NaN|Infinity)$/.test(token)) return [cause, 'Use a finite number.'];
  if (token.startsWith('#')) return [cause, 'Start a comment with //.'];
  if (/^[+-]?[.\d]/.test(token)) return [cause, 'Write numbers like 0.5, with a digit on each side of the point.'];
  return [cause, 'Put keys and text in double quotes. Write true and false in lower case.'];
}

function textFindings(node: Node, path: Path, text: string): Finding[] {
  if (node.type === 'string' && (node.value as string).includes('\ufffd')) {
    return [{ path, cause: 'This text is in a legacy code page.', remedy: 'Save the file as UTF-8.' }];
  }
  if (node.type === 'array')
    return node.children!.flatMap((child, index) => textFindings(child, [...path, index], text));
  const seen = new Map<string, Node>();
  return (node.children ?? []).flatMap(({ children }) => {
    const [key, value] = children!;
    const here = [...path, key.value as string];
    const earlier = seen.get(key.value as string);
    seen.set(key.value as string, key);
    if (!earlier) return textFindings(value, here, text);
    const cause = `This key is also given on line ${positionAt(text, earlier.offset).line}.`;
    return [{ path: here, cause, remedy: 'Keep one of the two.' }];
  });
}

function offsetOf(node: Node, [step, ...rest]: Path): number | undefined {
  if (node.type === 'array' && typeof step === 'number') {
    const item = node.children![step];
    return item && (offsetOf(item, rest) ?? item.offset);
  }
  const property =
    node.type === 'object' ? node.children!.findLast((each) => each.children![0].value === step) : undefined;
  return property && (offsetOf(property.children![1], rest) ?? property.offset);
}

/** Reads JSON as people save it: with comments, trailing commas, any line ending, in UTF-8 or UTF-16. */
export function readConfigFile(file: string, kind: FileKind = ROBOT_JSON): ConfigSource {
  const text = prepare(decode(readBytes(file, kind), file), file);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  // The parser's later complaints about a line follow from its first.
  const byLine = new Map<number, Problem>();
  for (const error of errors) {
    const position = positionAt(text, error.offset);
    const [cause, remedy] = explainSyntax(text, error);
    if (!byLine.has(position.line)) byLine.set(position.line, { key: '', cause, remedy, ...position });
    if (byLine.size === 20) break;
  }
  if (byLine.size) throw new ConfigError([...byLine.values()], file);
  if (!root) refuse(file, 'The file is empty.', kind.howToStart);
  return {
    value: getNodeValue(root),
    findings: textFindings(root, [], text),
    locate: (path) => positionAt(text, offsetOf(root, path) ?? root.offset),
  };
}
