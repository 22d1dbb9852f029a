import { parse } from 'acorn';
import { loadEspruinoPlugin } from './espruino-tools.js';

interface Pretokenise {
  tokenise(source: string): string;
}

const EVERYTHING = 2;

/**
 * The tokeniser drops all spaces, which would make `a - -b` into `a--b`, so a placeholder stands in for those.
 * Espruino keeps a function without its closing brace, and throws if it then ends in `return` with no semicolon.
 */
function separateTokens(source: string, placeholder: string): string {
  let held = '';
  let copied = 0;
  let previous = '';
  parse(source, {
    ecmaVersion: 2022,
    onToken({ start, end }) {
      const text = source.slice(start, end);
      const bareReturn = previous === 'return' && text === '}';
      if (bareReturn || (text === previous && (text === '+' || text === '-'))) {
        held += source.slice(copied, start) + (bareReturn ? ';' : placeholder);
        copied = start;
      }
      // A property may be named like a keyword.
      previous = previous === '.' ? '' : text;
    },
  });
  return held + source.slice(copied);
}

/** Turns keywords, strings and small integers into the byte codes that Espruino's lexer reads fastest. */
export function tokenise(source: string): Uint8Array {
  const core = { Env: { getBoardData: (): undefined => undefined }, Utils: { atob } };
  const plugin = loadEspruinoPlugin<Pretokenise>('pretokenise.js', 'Pretokenise', {
    Core: core,
    Config: { PRETOKENISE: EVERYTHING },
  });
  let placeholder = '$space$';
  while (source.includes(placeholder)) placeholder += '$';
  const tokens = plugin.tokenise(separateTokens(source, placeholder)).replaceAll(placeholder, ' ');
  return new Uint8Array(Buffer.from(tokens, 'latin1'));
}
