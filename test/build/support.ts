import { format } from 'node:util';
import { runInNewContext } from 'node:vm';
import ts from 'typescript';
import { compile } from '../../src/build/compile.js';
import { FIRMWARE } from '../../src/build/plugins.js';
import { runOnPico } from '../../src/sim/pico/run-script.js';

export const END = '<end>';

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
  const { outputText } = ts.transpileModule(source, { compilerOptions: { target: ts.ScriptTarget.ES2022 } });
  return printedInNode(`(async () => { 'use strict'; ${outputText} })()`);
}

export function printedOnPico(bytes: Uint8Array): string[] {
  const output = runOnPico(bytes, { until: END, limitMs: 5000 });
  return output.slice(0, output.indexOf(END)).split(/\r?\n/).slice(0, -1);
}

export const onPico = (title, body) => describe(title, body);
