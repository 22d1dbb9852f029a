import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { toHtml } from '../../src/host/rig/report/html.js';
import { toJunit } from '../../src/host/rig/report/junit.js';
import type { RigReport } from '../../src/host/rig/types.js';
import { inBrowser } from '../dashboard/browser.js';
import { example, scratch, simulatedRig } from './support.js';

const HOSTILE = `</dd><img src=x onerror="document.title='run'">&amp;]]>`;

describe("the rig's report", () => {
  let report: RigReport;

  before(async () => {
    report = await (await simulatedRig(example('pi-pico'), { defects: { stuckSelect: 'low' } })).run('5,6');
    report.unit.product = report.checks[0].measured = `${HOSTILE}\x01`;
  });

  it('writes text from a device as text', () => {
    for (const text of [toHtml(report), toJunit(report)]) assert.ok(!text.includes('<img') && !text.includes('\x01'));
  });

  inBrowser('in a browser', (browser) => {
    for (const width of [1280, 360]) {
      it(`shows the cause and the plots at ${width} px, without sideways scrolling or any other file`, async () => {
        const path = join(scratch(), 'report.html');
        writeFileSync(path, toHtml(report));
        const page = await browser().newPage({ viewport: { width, height: 800 } });
        const requests: string[] = [];
        page.on('request', (request) => requests.push(request.url()));
        await page.goto(pathToFileURL(path).href);
        assert.match(await page.innerText('#findings'), /select line is stuck low.*Mode 6/s);
        assert.ok((await page.innerText('dl')).includes(HOSTILE));
        assert.equal(await page.locator('#mode-5 figure').count(), 3);
        assert.equal(await page.locator('#mode-5 figure:nth-child(2) circle').count(), report.modes[0].sweep.length);
        assert.ok(await page.evaluate(`document.documentElement.scrollWidth <= ${width}`));
        assert.deepEqual([await page.title(), requests.length], ['RoboClaw rig: failed', 1]);
      });
    }

    it('gives JUnit XML that parses, with a case for each check and counts that agree', async () => {
      const page = await browser().newPage();
      const seen = await page.evaluate(`(() => {
        const root = new DOMParser().parseFromString(${JSON.stringify(toJunit(report))}, 'text/xml').documentElement;
        const all = (name) => [...root.querySelectorAll(name)];
        return {
          errors: all('parsererror').length,
          tests: [+root.getAttribute('tests'), all('testcase').length],
          failures: [+root.getAttribute('failures'), ...all('failure').map((each) => each.getAttribute('type'))],
        };
      })()`);
      const tests = report.checks.length + report.modes.flatMap(({ checks }) => checks).length;
      assert.deepEqual(seen, { errors: 0, tests: [tests, tests], failures: [1, 'select-stuck'] });
    });
  });
});
