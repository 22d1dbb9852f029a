// Espruino reads "010" as 8, "" and "1e" as numbers, and "1e999999999" for minutes. So the text is checked first.
const MANTISSA = /^[-+.\d]*\d\.*$/;
const EXPONENT = /^[-+]*\d+$/;
const MAX_CHARACTERS = 30;
const MAX_EXPONENT = 40;

function parsePlain(word: string): number {
  if (!MANTISSA.test(word)) return NaN;
  // A point rules out octal.
  return +(word.indexOf('.') < 0 ? word + '.' : word);
}

/** NaN for anything but a decimal number. */
export function parseNumber(word: string): number {
  if (word.length > MAX_CHARACTERS) return NaN;
  const whole = parseInt(word, 10);
  if ('' + whole === word) return whole;
  const parts = word.toLowerCase().split('e');
  const mantissa = parsePlain(parts[0]);
  if (parts.length === 1) return mantissa;
  const exponent = parts.length === 2 && EXPONENT.test(parts[1]) ? parsePlain(parts[1]) : NaN;
  return exponent <= MAX_EXPONENT ? mantissa * Math.pow(10, Math.max(exponent, -MAX_EXPONENT)) : NaN;
}

/** Undefined unless every word is a number. */
export function parseNumbers(words: string[]): number[] | undefined {
  const values = words.map(parseNumber);
  return values.some(isNaN) ? undefined : values;
}
