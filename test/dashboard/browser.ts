import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];
const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';

function findBrowser(): string | undefined {
  const { CHROMIUM_PATH, PATH = '' } = process.env;
  const system = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  const candidates = CHROMIUM_PATH ? [CHROMIUM_PATH] : [...system, MAC_CHROME, chromium.executablePath()];
  return candidates.find((path) => existsSync(path));
}

/** A `describe` with a headless Chromium. Without one its tests are skipped, or with REQUIRE_BROWSER they fail. */
export function inBrowser(title: string, tests: (browser: () => Browser) => void): void {
  const executablePath = findBrowser();
  const reason = process.env.CHROMIUM_PATH
    ? 'there is no file at CHROMIUM_PATH'
    : 'no Chromium or Chrome; set CHROMIUM_PATH, or run `npx playwright-core install chromium`';
  let browser: Browser;
  const suite = () => {
    before(async () => {
      if (!executablePath) throw new Error(reason);
      browser = await chromium.launch({ executablePath, args: ['--disable-gpu'] });
    });
    after(() => browser?.close());
    tests(() => browser);
  };
  if (executablePath || process.env.REQUIRE_BROWSER) describe(title, suite);
  else describe.skip(`${title} (skipped: ${reason})`, suite);
}
