import { Script } from 'node:vm';
import { parse, type AnyNode } from 'acorn';

/** Called at the top of every loop body, so that an endless loop can be ended. */
export const LOOP_HOOK = '$simLoop';
/** Called at the top of every `catch` and `finally`, so that a reset cannot be caught. */
export const CATCH_HOOK = '$simCatch';

const FIRST_TOKEN = 0x8a;
const TOKENS = `== === != !== <= << <<= >= >> >>> >>= >>>= += -= ++ -- *= /= %= &= && |= || ^= =>
  if else do while for break continue function return var let const this throw try catch finally true false null
  undefined new in instanceof switch case default delete typeof void debugger class extends super static of`.split(
  /\s+/,
);
const RAW = { nullish: 0xd0, string8: 0xd1, string16: 0xd2, zero: 0xd3, int8: 0xd4, int16: 0xd5 };
const ERASED = 0xff;
const CACHED_SCRIPTS = 32;

/** Turns pretokenised code back into text. Erased flash ends it, as it does on a board. */
function detokenise(code: string): string {
  const bytes = Buffer.from(code, 'latin1');
  let text = '';
  let quote = '';
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    const word = bytes[at + 1] | (bytes[at + 2] << 8);
    if (quote) {
      if (code[at] === quote) quote = '';
      text += code[at] === '\\' ? code[at] + code.charAt(++at) : code[at];
    } else if (byte === ERASED) {
      break;
    } else if (byte === RAW.string8 || byte === RAW.string16) {
      const start = at + (byte === RAW.string8 ? 2 : 3);
      const end = start + (byte === RAW.string8 ? word & 255 : word);
      text += JSON.stringify(code.slice(start, end));
      at = end - 1;
    } else if (byte === RAW.int8 || byte === RAW.int16) {
      const shift = byte === RAW.int8 ? 24 : 16;
      text += ` ${(word << shift) >> shift} `;
      at += byte === RAW.int8 ? 1 : 2;
    } else if (byte === RAW.zero || byte === RAW.nullish) {
      text += byte === RAW.zero ? ' 0 ' : '??';
    } else if (byte >= FIRST_TOKEN && byte < FIRST_TOKEN + TOKENS.length) {
      text += ` ${TOKENS[byte - FIRST_TOKEN]} `;
    } else {
      // A quote opens a string only if it closes on that line: it may be part of a regex or a comment.
      if (/["'`]/.test(code[at]) && isPlainString(code, at)) quote = code[at];
      text += code[at];
    }
  }
  return text;
}

function isPlainString(code: string, at: number): boolean {
  const literal = /(["'])(?:\\.|(?!\1)[^\\\n\xd1-\xd5])*\1|`(?:\\.|[^\\`])*`/y;
  literal.lastIndex = at;
  return literal.test(code);
}

function instrument(source: string): string {
  const inserts: [position: number, text: string][] = [];
  const visit = (node: AnyNode): void => {
    const loopBody = /^(For|ForIn|ForOf|While|DoWhile)Statement$/.test(node.type) && (node as { body: AnyNode }).body;
    if (loopBody) inserts.push([loopBody.start, `{${LOOP_HOOK}();`]);
    if (node.type === 'TryStatement') {
      for (const block of [node.handler?.body, node.finalizer]) {
        if (block) inserts.push([block.start + 1, `${CATCH_HOOK}();`]);
      }
    }
    for (const child of Object.values(node).flat() as (AnyNode | null)[]) {
      if (typeof child?.type === 'string') visit(child);
    }
    if (loopBody) inserts.push([loopBody.end, '}']);
  };
  visit(parse(source, { ecmaVersion: 2022 }));
  let copied = 0;
  let text = '';
  for (const [position, insert] of inserts.sort((a, b) => a[0] - b[0])) {
    text += source.slice(copied, position) + insert;
    copied = position;
  }
  return text + source.slice(copied);
}

const cache = new Map<string, Script>();

/** Compiles what a board would run. Files are cached, since a test may boot one bundle thousands of times. */
export function compile(code: string, filename?: string): Script {
  const script = cache.get(code) ?? new Script(instrument(detokenise(code)), { filename });
  if (filename) {
    if (cache.size >= CACHED_SCRIPTS) cache.clear();
    cache.set(code, script);
  }
  return script;
}
