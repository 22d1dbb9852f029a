import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { REFERENCE_PAGE, referencePage } from '../../src/build/reference-page.js';
import * as commands from '../../src/protocol/commands/index.js';

describe('docs/packet-commands.md', () => {
  const page = readFileSync(REFERENCE_PAGE, 'utf8');

  it('is current', () => assert.ok(page === referencePage(page), 'Run: npx tsx src/build/reference-page.ts'));

  it('describes every command', () => {
    assert.deepEqual(
      Object.keys(commands).filter((name) => !page.includes(`| \`${name}\`<br>`)),
      [],
    );
  });
});
