// What Espruino 2v29 has of the standard library, and what it adds, on all three boards unless a name is a board's own.

const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

const GLOBALS = words(`
  undefined NaN Infinity arguments global globalThis eval parseInt parseFloat isFinite isNaN btoa atob
  encodeURIComponent decodeURIComponent Array ArrayBuffer ArrayBufferView Boolean DataView Date Function JSON Math
  Number Object Promise RegExp String Error SyntaxError TypeError InternalError ReferenceError Uint8Array
  Uint8ClampedArray Int8Array Uint16Array Int16Array Uint24Array Uint32Array Int32Array Float32Array Float64Array
  console process require Modules E print trace dump load save reset echo getTime setTime getSerial setInterval
  setTimeout clearInterval clearTimeout changeInterval setBusyIndicator setSleepIndicator setDeepSleep HIGH LOW
  peek8 poke8 peek16 poke16 peek32 poke32 analogRead analogWrite digitalPulse digitalWrite digitalRead pinMode
  getPinMode shiftOut setWatch clearWatch Pin Serial SPI I2C OneWire Waveform USB LoopbackA LoopbackB ESP32`);

const PIN_OR_DEVICE = /^([A-DH]\d{1,2}|(LED|BTN)\d?|(Serial|SPI|I2C)[1-6])$/;

const STATICS: Record<string, Set<string>> = {
  Array: words('isArray'),
  ArrayBuffer: words(''),
  Date: words('now parse'),
  JSON: words('stringify parse'),
  Math: words(`E PI LN2 LN10 LOG2E LOG10E SQRT2 SQRT1_2 abs acos asin atan atan2 cos pow random randInt round sin tan
    sqrt ceil floor exp log clip wrap min max sign`),
  Number: words('NaN MAX_VALUE MIN_VALUE NEGATIVE_INFINITY POSITIVE_INFINITY'),
  Object: words(`keys getOwnPropertyNames values entries fromEntries create getOwnPropertyDescriptor
    getOwnPropertyDescriptors defineProperty defineProperties getPrototypeOf setPrototypeOf assign`),
  Promise: words('all resolve reject'),
  String: words('fromCharCode'),
  TypedArray: words(''),
};

const METHODS: Record<string, Set<string>> = {
  Array: words(`length indexOf includes join push pop map forEach filter find findIndex some every reduce splice shift
    unshift slice sort concat fill reverse`),
  ArrayBuffer: words('byteLength'),
  Date: words(`getTimezoneOffset getTime setTime getHours getMinutes getSeconds getMilliseconds getDay getDate getMonth
    getFullYear getUTCHours getUTCMinutes getUTCSeconds getUTCMilliseconds getUTCDay getUTCDate getUTCMonth
    getUTCFullYear setHours setMinutes setSeconds setMilliseconds setDate setMonth setFullYear toUTCString toISOString
    toJSON`),
  Function: words(''),
  Number: words('toFixed'),
  Object: words(''),
  Promise: words('then catch'),
  RegExp: words('exec test source flags lastIndex'),
  String: words(`length charAt charCodeAt indexOf lastIndexOf match replace replaceAll substring substr slice split
    toLowerCase toUpperCase trim concat startsWith endsWith includes repeat padStart padEnd`),
  TypedArray: words(`length buffer byteLength byteOffset set map subarray indexOf includes join sort forEach reduce fill
    filter find findIndex reverse slice some every`),
};

const ON_EVERYTHING = words('prototype constructor toString valueOf hasOwnProperty call apply bind');

/** Methods of the standard library that no Espruino class has, known by their name alone. */
export const MISSING_METHODS = words(`flat flatMap at reduceRight findLast findLastIndex copyWithin trimStart trimEnd
  matchAll codePointAt localeCompare toPrecision toExponential toLocaleString toSorted toReversed finally`);

/** Modules that `require` finds inside the interpreter, on at least one of the boards. */
export const BUILT_IN_MODULES = words('Storage Flash timer heatshrink crypto neopixel net http dgram tls Wifi fs');

const REMEDIES: Record<string, string> = {
  Map: 'Use a plain object.',
  Set: 'Use an array, or a plain object.',
  WeakMap: 'Keep the value in a property of the object.',
  Symbol: 'Use a string.',
  RangeError: 'Throw an Error.',
  from: 'Fill an array in a loop.',
  at: 'Use an index: a[a.length - 1].',
  finally: 'Use try and finally around an await.',
  race: 'Resolve one new Promise from each of them.',
  freeze: 'Use "as const".',
  trunc: 'Use x | 0.',
  hypot: 'Use Math.sqrt(x * x + y * y).',
  log2: 'Use Math.log(x) / Math.LN2.',
  log10: 'Use Math.log(x) / Math.LN10.',
  isInteger: 'Use x % 1 === 0.',
  isFinite: 'Use the global isFinite.',
  isNaN: 'Use the global isNaN.',
  flat: 'Use concat.',
  flatMap: 'Use map and concat.',
};

export function remedyFor(name: string): string {
  return Object.hasOwn(REMEDIES, name) ? REMEDIES[name] : 'Use what https://www.espruino.com/Reference lists.';
}

export function hasGlobal(name: string): boolean {
  return GLOBALS.has(name) || PIN_OR_DEVICE.test(name);
}

function has(table: Record<string, Set<string>>, owner: string, name: string): boolean {
  const key = /^((Ui|I)nt|Float)\d+(Clamped)?Array$/.test(owner) ? 'TypedArray' : owner;
  return !Object.hasOwn(table, key) || table[key].has(name) || ON_EVERYTHING.has(name);
}

/** False only for a member that a standard class is known to lack. */
export function hasStatic(owner: string, name: string): boolean {
  return has(STATICS, owner, name);
}

export function hasMethod(owner: string, name: string): boolean {
  return has(METHODS, owner, name);
}

/** The first feature of a regular expression that Espruino would silently fail to match. */
export function missingRegexFeature(pattern: string, flags: string): string | undefined {
  const flag = /[^gi]/.exec(flags)?.[0];
  if (flag) return `the ${flag} flag`;
  const tokens = pattern.match(/\\.|\[(?:\\.|[^\]])*\]|\{\d+,?\d*\}|\(\?|\)[*+]|[*+]\?|./gs) ?? [];
  const token = tokens.find((text) => /^(\\[bBkpP1-9]|\{.+|\(\?|\)[*+]|[*+]?\?)$/.test(text));
  return token && `"${token}"`;
}

export const REGEX_REMEDY =
  'It has classes, *, +, ^, $, plain groups and |. Write the rest out, or use string methods.';
