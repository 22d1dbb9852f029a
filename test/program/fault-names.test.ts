import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { explain, FAULTS, PROGRAM_ERRORS, REFUSALS, WARNINGS } from '../../src/faults.js';
import { FAULTS_PAGE, faultsPage, REGENERATE } from './faults-page.js';

const FIRMWARE = new URL('../../src/firmware/', import.meta.url);
/** Functions whose argument, or whose result, is latched. */
const LATCHES = /^(raiseFault|dropLink|motorFault|statusFault|judgeStatus)$/;
const REFUSES = /^(conclude|done|answer|settle|cancelRequests|reportRefusal|robotError|return)$/;

/** The function that a value is passed to, or else returned from or kept in. */
function destinations(node: ts.Node): string[] {
  const { parent } = node;
  const chooses = ts.isBinaryExpression(parent) && /^(\|\||&&|\?\?)$/.test(parent.operatorToken.getText());
  if (chooses || ts.isConditionalExpression(parent) || ts.isParenthesizedExpression(parent)) {
    return destinations(parent);
  }
  if (ts.isCallExpression(parent)) return [parent.expression.getText()];
  const within = ts.findAncestor(parent, ts.isFunctionDeclaration)?.name?.text ?? '';
  if (ts.isReturnStatement(parent)) return [within, 'return'];
  return ts.isVariableDeclaration(parent) ? [within] : [];
}

/** The names that the firmware's source can report, by kind. */
function namesInFirmware() {
  const found = { faults: new Set<string>(), warnings: new Set<string>(), codes: new Set<string>() };
  const visit = (node: ts.Node): void => {
    ts.forEachChild(node, visit);
    if (!ts.isStringLiteral(node)) return;
    const [, event, name] = /^(?:(warning|err) )?([a-z]+(?:-[a-z]+)*)(?: ?)$/.exec(node.text) ?? [];
    if (event) found[event === 'err' ? 'codes' : 'warnings'].add(name);
    if (name !== node.text) return;
    const to = destinations(node);
    if (to.some((each) => LATCHES.test(each))) found.faults.add(name);
    else if (name.includes('-') || to.some((each) => REFUSES.test(each))) found.codes.add(name);
  };
  for (const file of readdirSync(FIRMWARE, { recursive: true, encoding: 'utf8' })) {
    if (!file.endsWith('.ts')) continue;
    visit(ts.createSourceFile(file, readFileSync(new URL(file, FIRMWARE), 'utf8'), ts.ScriptTarget.Latest, true));
  }
  return found;
}

describe('the names of faults, warnings and error codes', () => {
  let firmware: ReturnType<typeof namesInFirmware>;
  before(() => void (firmware = namesInFirmware()));
  const sorted = (names: Iterable<string>) => [...names].sort();

  it('explain exactly the faults that the firmware latches', () => {
    assert.deepEqual(sorted(Object.keys(FAULTS)), sorted(firmware.faults));
  });

  it('explain exactly the warnings that it sends', () => {
    assert.deepEqual(sorted(Object.keys(WARNINGS)), sorted(firmware.warnings));
  });

  it('explain exactly the codes that it refuses with', () => {
    const listed = { ...REFUSALS, ...PROGRAM_ERRORS };
    const used = [...firmware.codes].filter((name) => name in listed || !(name in FAULTS));
    assert.deepEqual(sorted(Object.keys(listed)), sorted(used));
  });

  it('are all in docs/faults.md', () => {
    const page = readFileSync(FAULTS_PAGE, 'utf8');
    assert.ok(page === faultsPage(page), `Run: ${REGENERATE}`);
  });

  it('include a fallback for a name from newer firmware', () => {
    assert.equal(explain('still-moving'), WARNINGS['still-moving']);
    assert.match(explain('constructor').cause, /^The board reported "constructor"/);
  });
});
