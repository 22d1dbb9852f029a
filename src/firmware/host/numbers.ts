// Espruino reads "010" as 8, "" and "1e" as numbers, and "1e999999999" for minutes. So the text is checked first.
import { toInteger } from '../builtins.js';

const isNotANumber: (value: number) => boolean = isNaN;
const MANTISSA = /^[-+.\d]*\d\.*$/;
const EXPONENT = /^[-+]*\d+$/;
const MAX_CHARACTERS = 60;
const MAX_EXPONENT = 40;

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

/**
 * Undefined unless every word is a decimal number.
 * @warm
 */
export function parseNumbers(words: string[]): number[] | undefined {
  const values: number[] = [];
  for (const word of words) {
    if (word[MAX_CHARACTERS]) return undefined;
    let value = toInteger(word);
    if ('' + value !== word) value = parsePlain(word);
    if (isNotANumber(value) && isNotANumber((value = parseScientific(word)))) return undefined;
    values.push(value);
  }
  return values;
}

/** @warm */
export function splitWords(line: string): string[] {
  const words = line.split(' ');
  return words.indexOf('') < 0 ? words : words.filter((word) => word !== '');
}
