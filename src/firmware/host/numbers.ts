// Espruino reads "010" as 8, "" and "1e" as numbers, and "1e999999999" for minutes. So the text is checked first.
import { toInteger } from '../builtins.js';
import { continueWith } from './reply.js';

const isNotANumber: (value: number) => boolean = isNaN;
const MANTISSA = /^[-+.\d]*\d\.*$/;
const EXPONENT = /^[-+]*\d+$/;
const MAX_CHARACTERS = 60;
const MAX_EXPONENT = 40;

let unparsed: string[];
let parsed: number[] | undefined;
let onParsed: (values: number[] | undefined) => void;

/** @warm */
function parsePlain(word: string): number {
  // A point rules out octal.
  return MANTISSA.test(word) ? +(word.indexOf('.') < 0 ? word + '.' : word) : NaN;
}

function parseScientific(word: string): number {
  const parts = word.toLowerCase().split('e');
  const exponent = parts.length === 2 && EXPONENT.test(parts[1]) ? parsePlain(parts[1]) : NaN;
  return exponent <= MAX_EXPONENT ? parsePlain(parts[0]) * Math.pow(10, Math.max(exponent, -MAX_EXPONENT)) : NaN;
}

/** @warm */
function parseWord(word: string): number {
  if (word[MAX_CHARACTERS]) return NaN;
  let value = toInteger(word);
  if ('' + value !== word) value = parsePlain(word);
  return isNotANumber(value) ? parseScientific(word) : value;
}

/** @warm */
function parseNext(): void {
  if (parsed && parsed.length < unparsed.length) {
    const value = parseWord(unparsed[parsed.length]);
    if (isNotANumber(value)) parsed = undefined;
    else parsed.push(value);
    continueWith(parseNext);
  } else onParsed(parsed);
}

/** A word at a step. `done` gets undefined unless every word is a decimal number. */
export function parseNumbers(words: string[], done: typeof onParsed): void {
  unparsed = words;
  parsed = [];
  onParsed = done;
  continueWith(parseNext);
}

/** @warm */
export function splitWords(line: string): string[] {
  const words = line.split(' ');
  return words.indexOf('') < 0 ? words : words.filter((word) => word !== '');
}
