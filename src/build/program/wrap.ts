// Both wrappers keep each line where it was, so that errors and profiles point at the user's own lines.
import ts from 'typescript';

function staysOutside(statement: ts.Statement): boolean {
  if (ts.isImportDeclaration(statement) || ts.isImportEqualsDeclaration(statement)) return true;
  if (ts.isExportDeclaration(statement)) return !!statement.moduleSpecifier;
  return modifiersOf(statement).some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword);
}

function modifiersOf(statement: ts.Statement): readonly ts.Modifier[] {
  return (ts.canHaveModifiers(statement) && ts.getModifiers(statement)) || [];
}

/** Makes the top level of a program the body of `runProgram`, so that it waits for the start and can run again. */
export function wrapProgram(source: string): string {
  let body = source.replace(/^#!/, '//');
  const file = ts.createSourceFile('main.ts', body, ts.ScriptTarget.Latest, true);
  const overwrite = (start: number, end: number, text: string): void => {
    body =
      body.slice(0, start) + text + body.slice(start + text.length, end).replace(/[^\r\n]/g, ' ') + body.slice(end);
  };

  const outside: string[] = [];
  for (const statement of file.statements) {
    const start = statement.getStart();
    if (staysOutside(statement)) outside.push(statement.getText());
    if (staysOutside(statement) || ts.isExportDeclaration(statement)) {
      overwrite(start, statement.end, ';');
    } else if (ts.isExportAssignment(statement)) {
      overwrite(start, statement.expression.getStart(), ';0,');
    } else {
      const marks = modifiersOf(statement).filter(
        ({ kind }) => kind === ts.SyntaxKind.ExportKeyword || kind === ts.SyntaxKind.DefaultKeyword,
      );
      if (marks.length > 0) overwrite(start, marks.at(-1)!.end, ';');
    }
  }
  return [`async function program$() {${body}`, '}', 'export { program$ as runProgram };', ...outside].join('\n');
}

/** Makes an Espruino module a function that runs it the first time and returns its exports. */
export function wrapModule(source: string): string {
  return `function run(module, exports) {(function () {${source}
}).call(exports); return exports; }
var loaded;
export function load() {
  if (!loaded) {
    var first = {};
    loaded = { exports: first };
    var last = run(loaded, first);
    if (last !== first) loaded.exports = last;
  }
  return loaded.exports;
}`;
}
