import { join, relative } from 'node:path';
import ts from 'typescript';
import { BridgeError } from '../../errors.js';
import { Inputs } from '../inputs.js';
import { ENTRY_POINTS, FIRMWARE, isOwn, modulePath, ROBOT } from '../paths.js';
import { findMissingFeatures } from './features.js';
import { programGlobals } from './globals.js';

const GLOBALS_FILE = join(FIRMWARE, 'program-globals.d.ts');
const MOST_SHOWN = 30;

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  // More than Espruino has, so that what is missing is refused by name and with a remedy.
  lib: ['lib.es2023.d.ts'],
  types: [],
  module: ts.ModuleKind.ES2022,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  isolatedModules: true,
  allowJs: true,
  allowImportingTsExtensions: true,
  noEmit: true,
  paths: Object.fromEntries(Object.entries(ENTRY_POINTS).map(([name, path]) => [name, [path]])),
};

const parsed = new Map<string, ts.SourceFile>();

function createProgram(main: string, pins: readonly string[], inputs: Inputs): ts.Program {
  const host = ts.createCompilerHost(OPTIONS);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  host.fileExists = (path) => inputs.has(path);
  host.readFile = (path) => inputs.read(path);
  host.directoryExists = undefined;
  host.getSourceFile = (path, version) => {
    const text = join(path) === GLOBALS_FILE ? programGlobals(pins) : inputs.read(path);
    if (text === undefined) return undefined;
    if (parsed.get(path)?.text !== text) parsed.set(path, ts.createSourceFile(path, text, version, true));
    return parsed.get(path);
  };
  // Where two of these declare one constant, the first counts.
  const declarations = (folder: string): string[] =>
    inputs.list(folder).flatMap((name) => (name.endsWith('.d.ts') ? join(folder, name) : []));
  return ts.createProgram([...declarations(ROBOT), GLOBALS_FILE, ...declarations(FIRMWARE), main], OPTIONS, host);
}

/** Throws, naming file and line, for type errors in the user's files and for all in them that cannot run on Espruino. */
export function checkProgram(main: string, pins: readonly string[], inputs = new Inputs()): void {
  if (!/\.[jt]s$/.test(main) || !inputs.has(main)) {
    const cause = `The program ${main} is not a TypeScript file that exists.`;
    throw new BridgeError('program', cause, 'Set "program" to the path of a .ts file, relative to the config.');
  }
  const program = createProgram(main, pins, inputs);
  const hasModule = (name: string): boolean => inputs.has(modulePath(name, main) ?? '');
  const lines: string[] = [];
  for (const file of program.getSourceFiles()) {
    if (file.isDeclarationFile || isOwn(file.fileName) || program.isSourceFileFromExternalLibrary(file)) continue;
    const found: [number, string][] = [];
    const unparsed = program.getSyntacticDiagnostics(file);
    for (const { start, messageText } of unparsed.length > 0 ? unparsed : program.getSemanticDiagnostics(file)) {
      found.push([start ?? 0, ts.flattenDiagnosticMessageText(messageText, '\n')]);
    }
    if (unparsed.length === 0) findMissingFeatures(file, program, hasModule, (...problem) => found.push(problem));
    for (const [position, message] of found.sort(([a], [b]) => a - b)) {
      const { line, character } = file.getLineAndCharacterOfPosition(position);
      lines.push(`${relative('.', file.fileName)}:${line + 1}:${character + 1}: ${message}`);
    }
  }
  if (lines.length === 0) return;
  const more = lines.length > MOST_SHOWN ? [`And ${lines.length - MOST_SHOWN} more.`] : [];
  const cause = [...lines.slice(0, MOST_SHOWN), ...more].join('\n');
  throw new BridgeError('program', cause, 'Correct the program, then build again.');
}
