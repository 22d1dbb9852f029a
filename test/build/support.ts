import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { format } from 'node:util';
import { runInNewContext } from 'node:vm';
import ts from 'typescript';
import { compile } from '../../src/build/compile.js';
import { FIRMWARE, PROGRAM_ENTRY } from '../../src/build/paths.js';
import { checkProgram } from '../../src/build/program/check.js';
import { runOnPico } from '../../src/sim/pico/run-script.js';

export const END = '<end>';

export const SCRATCH = mkdtempSync(join(tmpdir(), 'roboclaw-build-'));
process.on('exit', () => rmSync(SCRATCH, { recursive: true, force: true }));

/** Builds TypeScript texts as if they were firmware modules. */
export function compileFirmware(main: string, others: Record<string, string> = {}) {
  const files = Object.entries({ main, ...others }).map(([name, text]) => [`${FIRMWARE}/sample/${name}.ts`, text]);
  return compile({ entry: files[0][0], replacements: Object.fromEntries(files) });
}

/** The lines that a script prints in Node, once its promises have settled. */
export async function printedInNode(script: string): Promise<string[]> {
  const lines: string[] = [];
  const timers: (() => void)[] = [];
  const globals = {
    console: { log: (...values) => lines.push(format(...values)) },
    setTimeout: (run) => timers.push(run),
  };
  const result = runInNewContext(script, globals);
  do {
    timers.shift()?.();
    await new Promise(setImmediate);
  } while (timers.length > 0);
  await result;
  return lines.filter((line) => line !== END);
}

/** The same for TypeScript with nothing but its types removed: the reference for every comparison. */
export function printedAsWritten(source: string): Promise<string[]> {
  const { outputText } = ts.transpileModule(`(async () => { 'use strict'; ${source}\n})()`, {
    compilerOptions: { target: ts.ScriptTarget.ES2022 },
  });
  return printedInNode(outputText);
}

export function printedOnPico(bytes: Uint8Array): string[] {
  const output = runOnPico(bytes, { until: END, limitMs: 5000 });
  return output.slice(0, output.indexOf(END)).split(/\r?\n/).slice(0, -1);
}

/** Writes a program's files to a new folder and returns the path of its main.ts. */
export function writeProgram(files: Record<string, string | Buffer>): string {
  const folder = mkdtempSync(join(SCRATCH, 'program-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return join(folder, 'main.ts');
}

const RUN_ONCE = `runProgram().then(finish, (error) => { console.log('threw ' + error); finish(); })`;

/** Checks and builds a program, with a stand-in for the firmware that only starts it. */
export async function compileProgram(files: Record<string, string | Buffer>, start = RUN_ONCE) {
  const program = writeProgram(files);
  checkProgram(program, ['D2']);
  const entry = join(FIRMWARE, 'sample.ts');
  const main = `import { runProgram } from './program-entry.js'; const finish = () => console.log('${END}'); ${start};`;
  return compile({ entry, program, replacements: { [entry]: main, [PROGRAM_ENTRY]: '' } });
}
