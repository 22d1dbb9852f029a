/** WebAssembly bytes, nested freely. An expression leaves one i32 on the stack; a statement leaves nothing. */
export type Code = number | Code[];

// Node has WebAssembly, but its types come only with the DOM's.
export interface WasmMemory {
  buffer: ArrayBuffer;
}
export interface WasmTable {
  set(index: number, value: unknown): void;
}
export const wasm = (globalThis as unknown as { WebAssembly: unknown }).WebAssembly as {
  Memory: new (limits: { initial: number }) => WasmMemory;
  Table: new (limits: { initial: number; element: 'anyfunc' }) => WasmTable;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: { run: () => number } };
};

const I32 = 0x7f;
const VOID = 0x40;
const END = 0x0b;

function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -64 && value < 64 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

function binary(opcode: number): (a: Code, b: Code) => Code {
  return (a, b) => [a, b, opcode];
}

export const int = (value: number): Code => [0x41, signed(value | 0)];
export const get = (local: number): Code => [0x20, local];
export const set = (local: number, value: Code): Code => [value, 0x21, local];
export const tee = (local: number, value: Code): Code => [value, 0x22, local];
export const not = (value: Code): Code => [value, 0x45];
export const select = (condition: Code, yes: Code, no: Code): Code => [yes, no, condition, 0x1b];
export const [lessSigned, below, atLeast] = [0x48, 0x49, 0x4f].map(binary);
export const [add, sub, mul, and, or, xor] = [0x6a, 0x6b, 0x6c, 0x71, 0x72, 0x73].map(binary);
export const [shl, sar, shr, rotr] = [0x74, 0x75, 0x76, 0x78].map(binary);

export const LOAD = { word: 0x28, signedByte: 0x2c, byte: 0x2d, signedHalf: 0x2e, half: 0x2f };
export const STORE = { word: 0x36, byte: 0x3a, half: 0x3b };
export const load = (kind: number, address: Code, offset = 0): Code => [address, kind, 0, unsigned(offset)];
export const store = (kind: number, address: Code, value: Code, offset = 0): Code => [
  [address, value, kind, 0],
  unsigned(offset),
];

/** Branches name their target by how many constructs lie between. */
export const block = (...body: Code[]): Code => [0x02, VOID, body, END];
export const loop = (...body: Code[]): Code => [0x03, VOID, body, END];
export const when = (condition: Code, ...body: Code[]): Code => [condition, 0x04, VOID, body, END];
export const branch = (depth: number): Code => [0x0c, unsigned(depth)];
export const branchIf = (condition: Code, depth: number): Code => [condition, 0x0d, unsigned(depth)];
/** The last depth is the default. */
export const branchTable = (index: Code, depths: number[]): Code => [
  [index, 0x0e, unsigned(depths.length - 1)],
  depths.map(unsigned),
];
export const callTable = (index: Code): Code => [index, 0x11, 0, 0];

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') bytes.push(code);
  else for (const part of code) flatten(part, bytes);
  return bytes;
}

function sized(...code: Code[]): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

function name(text: string): Code {
  return sized([...Buffer.from(text)]);
}

/** A module that imports `chip.memory`, and `chip.table` if asked, and exports `body` as `run(): i32`. */
export function compile(body: Code, { locals, table = false }: { locals: number; table?: boolean }): object {
  const imports: Code[] = [[name('chip'), name('memory'), 2, 0, 0]];
  if (table) imports.push([name('chip'), name('table'), 1, 0x70, 0, 0]);
  const module = [
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    [1, sized(1, 0x60, 0, 1, I32)],
    [2, sized(imports.length, imports)],
    [3, sized(1, 0)],
    [7, sized(1, name('run'), 0, 0)],
    [10, sized(1, sized(1, locals, I32, body, END))],
  ];
  return new wasm.Module(Uint8Array.from(flatten(module)));
}
