import { BridgeError } from '../errors.js';
import { loadEspruinoPlugin } from './espruino-tools.js';

type Processor = (code: string, done: (code: string) => void) => void;

const REMEDY = 'Use the 16-bit Thumb forms, without the "s" suffix, on r0 to r7.';
const THREE_OPERANDS = /^(add|adds|sub|lsl|lsr|asr)\s/;

/** Rewrites one line into the spelling that the assembler encodes correctly. */
function normalise(line: string): string {
  const text = line
    .replace(/(;|\/\/).*/, '')
    .replace(/#0x[0-9a-f]+/gi, (hex) => `#${Number(hex.slice(1))}`)
    .trim();
  // Its patterns match the end of the operands, so it would drop a first operand that it does not expect.
  if (/^\w+\s+r\d+\s*,\s*r\d+\s*,/.test(text) && !THREE_OPERANDS.test(text)) {
    throw new BridgeError('assembly', `Too many operands in '${text}'.`, REMEDY);
  }
  if (/^(lsl|lsr|asr)\s+r\d\s*,\s*r\d\s*,\s*r/.test(text)) {
    throw new BridgeError('assembly', `A shift by a register takes two operands in '${text}'.`, REMEDY);
  }
  return text.replace(/^((?:adds?|sub)\s+r\d\s*,\s*r\d\s*,\s*)#/, '$1').replace(/^(pop\s.*)\bpc\b/, '$1lr');
}

/** Assembles ARM Thumb source: one instruction or `label:` a line, comments after `;` or `//`. */
export function assemble(source: string): Uint8Array {
  const lines = source.split('\n').map(normalise).join('\n');
  // The assembler only works on calls of E.asm, so it is handed the tokens of one.
  const tokens = ['E', '.', 'asm', '(', 'void()', ',', lines, ')', ''].map((text) => ({
    str: text,
    value: text,
    type: 'STRING',
    startIdx: 0,
    endIdx: 0,
  }));
  const processors: Record<string, Processor> = {};
  loadEspruinoPlugin<{ init(): void }>('assembler.js', 'Assembler', {
    addProcessor: (name: string, processor: Processor) => (processors[name] = processor),
    Core: {
      Utils: {
        isARMThumb: () => true,
        getLexer: (code: string) => ({ next: () => (code ? undefined : tokens.shift()) }),
      },
      Notifications: {
        error(message: string): never {
          throw new BridgeError('assembly', `${message}.`, REMEDY);
        },
      },
    },
  }).init();

  let call = '';
  processors.transformForEspruino('', (code) => (call = code));
  return new Uint8Array(Buffer.from(/atob\("(.*)"\)/.exec(call)![1], 'base64'));
}
