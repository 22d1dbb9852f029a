/** The name of one of Espruino's own objects: a pin or a serial device. */
class Global {
  constructor(readonly name: string) {
    if (!/^[A-Z][A-Za-z]*\d*$/.test(name)) throw new Error(`Not a pin or a device: ${JSON.stringify(name)}`);
  }
}

type Constant = number | string | boolean | null | undefined | Global | Constant[] | { [key: string]: Constant };
export type Constants = Record<string, Constant>;

export function global(name: string | undefined): Constant {
  return name === undefined ? undefined : new Global(name);
}

function code(value: Constant): string {
  if (value instanceof Global) return value.name;
  if (Array.isArray(value)) return `[${value.map(code).join(', ')}]`;
  // Espruino parses a number each time it meets one, at a cost for every digit.
  if (typeof value === 'number') return String(Number.isInteger(value) ? value : Number(value.toPrecision(7)));
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'undefined';
  const fields = Object.entries(value).map(([key, field]) => `${key}: ${code(field)}`);
  return `{ ${fields.join(', ')} }`;
}

export function moduleText(constants: Constants): string {
  return Object.entries(constants)
    .map(([name, value]) => `export const ${name} = ${code(value)};\n`)
    .join('');
}
