// The files of a new project.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BOARDS } from '../../../board/index.js';
import type { BoardName } from '../../../board/types.js';
import { FIRMWARE } from '../../build/paths.js';
import { programGlobals } from '../../build/program/globals.js';
import type { ConfigFile } from '../../config/file.js';
import type { Mode } from '../../config/types.js';

export interface Choices {
  board: BoardName;
  mode: Mode;
  program: boolean;
}

export const PROGRAM_FILE = 'program.ts';
export const GLOBALS_FILE = 'espruino.d.ts';

const PINS: Record<BoardName, Required<Pick<ConfigFile, 'outputs' | 'safety'>>> = {
  'pi-pico': {
    outputs: {
      rc: { s1: 'D2', s2: 'D3' },
      analog: { s1: 'D4', s2: 'D5' },
      serial: { tx: 'D0' },
      packet: { tx: 'D0', rx: 'D1' },
    },
    safety: { stopLine: 'D10', button: 'D11' },
  },
  esp32: {
    outputs: {
      rc: { s1: 'D18', s2: 'D19' },
      analog: { s1: 'D32', s2: 'D33' },
      serial: { tx: 'D17' },
      packet: { tx: 'D17', rx: 'D16' },
    },
    safety: { stopLine: 'D23', button: 'D22' },
  },
  'espruino-pico': {
    outputs: {
      rc: { s1: 'B13', s2: 'B14' },
      analog: { s1: 'A6', s2: 'A7' },
      serial: { tx: 'A2' },
      packet: { tx: 'A2', rx: 'A3' },
    },
    safety: { stopLine: 'B3', button: 'B4' },
  },
};

export const PROGRAM = `// Runs on the board. It begins when you press P in \`roboclaw-bridge drive\`, or when a host sends \`start\`.
import { robot } from 'roboclaw-bridge/robot';

robot.log('forwards');
robot.duty(0.2, 0.2);
await robot.hold(1000);
await robot.stop();

robot.log('backwards');
robot.duty(-0.2, -0.2);
await robot.hold(1000);
await robot.stop();
`;

export const GITIGNORE = 'node_modules/\n*.bootcde\n*.vcd\n';

function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function robotJson({ board, mode, program }: Choices, schemaPath: string): string {
  const { outputs, safety } = PINS[board];
  return json({
    $schema: schemaPath,
    board,
    mode,
    outputs: { [mode]: outputs[mode] },
    safety,
    motors: ['left', 'right'].map((side) => ({ side, invert: false })),
    ...(program && { program: PROGRAM_FILE, start: { trigger: 'host' } }),
  });
}

export function packageJson(dependency: string): string {
  return json({ private: true, type: 'module', dependencies: { 'roboclaw-bridge': dependency } });
}

/** The options with which the build checks a program. */
export const TSCONFIG = json({
  compilerOptions: {
    strict: true,
    target: 'ES2022',
    lib: ['ES2023'],
    types: [],
    module: 'ES2022',
    moduleResolution: 'Bundler',
    moduleDetection: 'force',
    isolatedModules: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    noEmit: true,
  },
  include: [GLOBALS_FILE, PROGRAM_FILE],
});

/** In the order that the build reads them: where both declare one name, the first counts. */
export function globalsFile(board: BoardName): string {
  const heading = `// Espruino's globals on the ${BOARDS[board].title}, for your editor. The build does not read this file.`;
  return [heading, programGlobals(BOARDS[board].pins), readFileSync(join(FIRMWARE, 'espruino.d.ts'), 'utf8')].join(
    '\n\n',
  );
}
