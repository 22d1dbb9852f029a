// Espruino reads "010" as 8, "" and "1e" as numbers, and "1e999999999" for minutes. So the text is checked first.
const DECIMAL = /^[-+]*[0-9]*\.*[0-9]+$/;
const WHOLE_WITH_POINT = /^-*[0-9]+\.$/;
const EXPONENT = /^[-+]*[0-9]+$/;
const MAX_CHARACTERS = 30;
const MAX_EXPONENT = 40;

/** NaN for anything but a decimal number. */
export function parseNumber(word: string): number {
  if (word.length > MAX_CHARACTERS) return NaN;
  if (DECIMAL.test(word) || WHOLE_WITH_POINT.test(word)) return +(word + 'e0');
  const parts = word.toLowerCase().split('e');
  if (parts.length !== 2 || !DECIMAL.test(parts[0]) || !EXPONENT.test(parts[1])) return NaN;
  const exponent = +(parts[1] + 'e0');
  return exponent <= MAX_EXPONENT ? +(parts[0] + 'e' + Math.max(exponent, -MAX_EXPONENT)) : NaN;
}

/** Undefined unless every word is a number. */
export function parseNumbers(words: string[]): number[] | undefined {
  const values = words.map(parseNumber);
  return values.some(isNaN) ? undefined : values;
}
