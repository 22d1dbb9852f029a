// Writes the tables of docs/faults.md. Run it after a change to src/faults.ts.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { FAULTS, PROGRAM_ERRORS, REFUSALS, WARNINGS } from '../../src/faults.js';

export const FAULTS_PAGE = new URL('../../docs/faults.md', import.meta.url);
export const REGENERATE = 'npx tsx test/program/faults-page.ts';

const MARKER = `<!-- Generated from src/faults.ts by: ${REGENERATE} -->`;
const SECTIONS = { Faults: FAULTS, Warnings: WARNINGS, Refusals: REFUSALS, 'Program errors': PROGRAM_ERRORS };

/** The page as it should be, given the page as it is. */
export function faultsPage(present: string): string {
  const sections = Object.entries(SECTIONS).map(([title, names]) => {
    const rows = Object.keys(names)
      .sort()
      .map((name) => `| \`${name}\` | ${names[name].cause} | ${names[name].remedy} |`);
    return [`## ${title}`, '', '| Name | Cause | Remedy |', '|---|---|---|', ...rows].join('\n');
  });
  const parts = [MARKER, '<!-- prettier-ignore-start -->', ...sections, '<!-- prettier-ignore-end -->'];
  return `${present.split(MARKER)[0]}${parts.join('\n\n')}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(FAULTS_PAGE, faultsPage(readFileSync(FAULTS_PAGE, 'utf8')));
}
