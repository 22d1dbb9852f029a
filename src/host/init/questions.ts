// Asks for the choices that the command line left open.
import { createInterface } from 'node:readline';
import { BOARDS } from '../../../board/index.js';
import type { BoardName } from '../../../board/types.js';
import type { Mode } from '../../config/types.js';
import { BridgeError } from '../../errors.js';
import type { Choices } from './templates.js';

const BOARD_TITLES: Record<BoardName, string> = {
  'pi-pico': BOARDS['pi-pico'].title,
  esp32: BOARDS.esp32.title,
  'espruino-pico': BOARDS['espruino-pico'].title,
};
const MODE_TITLES: Record<Mode, string> = {
  packet: 'two-way serial, with encoders, closed-loop speed and readings',
  serial: 'one-way serial',
  rc: 'servo pulses',
  analog: 'a voltage; needs a filter network',
};
const PROGRAM_TITLES = { no: 'a computer will drive it', yes: 'it will run TypeScript of your own' };

/** An empty answer takes the first choice. */
export async function askChoices(
  given: Partial<Choices>,
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
): Promise<Choices> {
  const terminal = createInterface({ input, output });
  const answers = terminal[Symbol.asyncIterator]();
  const ask = async <Name extends string>(question: string, titles: Record<Name, string>): Promise<Name> => {
    const names = Object.keys(titles) as Name[];
    output.write(names.map((name, index) => `  ${index + 1}  ${name.padEnd(14)} ${titles[name]}\n`).join(''));
    for (;;) {
      terminal.setPrompt(`${question} [${names[0]}] `);
      terminal.prompt();
      const line = await answers.next();
      if (line.done)
        throw new BridgeError('not-answered', 'Nothing was written.', 'Answer, or pass --board and --mode.');
      const answer = line.value.trim().toLowerCase() || '1';
      const chosen = names.find((name, index) => answer === String(index + 1) || name.startsWith(answer));
      if (chosen && names.filter((name) => name.startsWith(answer)).length < 2) return chosen;
    }
  };
  try {
    return {
      board: given.board ?? (await ask('Which board?', BOARD_TITLES)),
      mode: given.mode ?? (await ask('Which mode?', MODE_TITLES)),
      program: given.program ?? (await ask('A program on the board?', PROGRAM_TITLES)) === 'yes',
    };
  } finally {
    terminal.close();
  }
}
