import { loadEspruinoPlugin } from './espruino-tools.js';

interface Pretokenise {
  tokenise(source: string): string;
}

const EVERYTHING = 2;

/** Turns keywords, strings and small integers into the byte codes that Espruino's lexer reads fastest. */
export function tokenise(source: string): Uint8Array {
  const core = { Env: { getBoardData: (): undefined => undefined }, Utils: { atob } };
  const plugin = loadEspruinoPlugin<Pretokenise>('pretokenise.js', 'Pretokenise', {
    Core: core,
    Config: { PRETOKENISE: EVERYTHING },
  });
  return new Uint8Array(Buffer.from(plugin.tokenise(source), 'latin1'));
}
