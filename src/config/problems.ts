import { distance } from 'fastest-levenshtein';
import { BridgeError } from '../errors.js';

export type Path = readonly (string | number)[];

/** What a check found. Only a warning lets the build go on. */
export interface Finding {
  path: Path;
  cause: string;
  remedy: string;
  warning?: boolean;
}

export interface Position {
  line: number;
  column: number;
}

/** A finding as the user sees it. It has a position when the config came from a file. */
export interface Problem extends Partial<Position> {
  key: string;
  cause: string;
  remedy: string;
}

/** `motors[1].limit`. */
export function keyName(path: Path): string {
  const step = (part: string | number): string =>
    typeof part === 'number' ? `[${part}]` : `.${/^[\w$-]{1,40}$/.test(part) ? part : quote(part)}`;
  return path.map(step).join('').replace(/^\./, '');
}

/** A user's value, cut short and with nothing in it that a terminal would obey. */
export function quote(value: unknown): string {
  const text = (typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? 'nothing')).replace(
    /[\p{C}\u00a0\u2028\u2029]/gu,
    (character) => `\\u${character.codePointAt(0)!.toString(16).padStart(4, '0')}`,
  );
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}

/** `a, b or c`. */
export function oneOf(choices: readonly (string | number)[]): string {
  return choices.length > 1 ? `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}` : choices.join('');
}

/** The choice that a word is most likely a slip for, if any is close. */
export function nearest(word: string, choices: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');
  const typed = plain(word);
  const cost = (choice: string): number =>
    Math.min(distance(typed, plain(choice)), typed.length > 3 && plain(choice).includes(typed) ? 1 : Infinity);
  const [best] = choices.toSorted((a, b) => cost(a) - cost(b));
  return best !== undefined && cost(best) <= Math.max(typed.length > 3 ? 2 : 1, typed.length / 3) ? best : undefined;
}

/** Findings in the order of the file, where there is one to find them in. */
export function problemsOf(findings: Finding[], locate?: (path: Path) => Position): Problem[] {
  return findings
    .map(({ path, cause, remedy }) => ({ ...locate?.(path), key: keyName(path), cause, remedy }))
    .sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0));
}

/** `robot.json:4:12: outputs.rc.s1: cause`, which editors and terminals turn into a link. */
export function problemHeading({ line, column, key, cause }: Problem, file?: string): string {
  const place = file && (line ? `${file}:${line}:${column}` : file);
  return [place, key, cause].filter(Boolean).join(': ');
}

const MOST_SHOWN = 50;

export class ConfigError extends BridgeError {
  constructor(
    readonly problems: readonly Problem[],
    file?: string,
  ) {
    const shown = problems.slice(0, MOST_SHOWN).map((each) => `${problemHeading(each, file)}\n  ${each.remedy}`);
    if (problems.length > MOST_SHOWN) shown.push(`And ${problems.length - MOST_SHOWN} more.`);
    const count = problems.length === 1 ? 'this problem' : `these ${problems.length} problems`;
    super('bad-config', shown.join('\n'), `Fix ${count} and try again.`);
  }
}
