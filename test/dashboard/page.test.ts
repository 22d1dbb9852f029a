import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { BrowserContext, BrowserContextOptions, Page } from 'playwright-core';
import { rigConfig } from '../support/configs.js';
import { inBrowser } from './browser.js';
import { Bench, ROVER } from './support.js';

const PATIENCE_MS = 60_000;
const PHONE = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };

// The timeouts are so long that they cannot be what stops a motor here, however busy the machine is.
inBrowser('the dashboard in a browser', (browser) => {
  const config = rigConfig('pi-pico', ROVER);
  config.safety.commandTimeoutMs = 10 * PATIENCE_MS;
  let bench: Bench;
  let context: BrowserContext;
  let page: Page;
  let complaints: string[];
  let requests: string[];
  let stopTime: () => void;

  async function until(done: () => unknown) {
    for (const endMs = Date.now() + PATIENCE_MS; !(await done()); await sleep(10)) {
      assert.ok(
        Date.now() < endMs,
        `Waited in vain for ${done}. Duties ${bench.duties}; sent ${bench.sent.slice(-5)}.`,
      );
    }
  }
  const state = (name: string, tab = page) => until(async () => (await tab.textContent('#state')) === name);
  const duties = (...wanted: number[]) =>
    until(() => wanted.every((duty, motor) => Math.abs(bench.duties[motor] - duty) < (duty ? 0.03 : 1e-9)));
  const disarmed = () => until(() => bench.atRest && !bench.sim.stopLineHigh);

  async function newTab() {
    const tab = await context.newPage();
    await tab.goto(bench.dashboard.url);
    return tab;
  }

  async function open(options: BrowserContextOptions = {}, prepare?: () => void) {
    context = await browser().newContext({ viewport: { width: 1200, height: 800 }, ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    context.on('weberror', (error) => complaints.push(String(error.error())));
    context.on('console', (line) => /Security Policy|Trusted/.test(line.text()) && complaints.push(line.text()));
    context.on('request', (request) => requests.push(request.url()));
    if (prepare) await context.addInitScript(prepare);
    page = await newTab();
    await state('Disarmed');
  }

  async function arm() {
    await page.click('#arm');
    await state('Armed');
  }

  async function driveOff() {
    await arm();
    await page.keyboard.down('w');
    await duties(0.25, 0.25);
  }

  /** Outlasts several of the page's own periods, then checks that it has commanded nothing. */
  async function staysStill() {
    const lines = bench.motionLines.length;
    await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 400)));
    assert.equal(bench.motionLines.length, lines);
    assert.ok(bench.atRest);
  }

  async function centreOf(selector: string) {
    const { x, y, width, height } = (await page.locator(selector).boundingBox())!;
    return { x: x + width / 2, y: y + height / 2 };
  }

  beforeEach(async () => {
    [complaints, requests] = [[], []];
    bench = await Bench.start(config, { silenceMs: 10 * PATIENCE_MS });
    stopTime = bench.sim.runRealTime();
  });
  afterEach(async () => {
    await context?.close();
    stopTime();
    await bench.close();
    assert.deepEqual(complaints, []);
  });

  it('drives by keyboard, plots it, and stops when the keys come up', async () => {
    await open();
    await driveOff();
    await until(async () => /M1 speed\s*[23]\d{3} cps/.test(await page.innerText('.motion figcaption')));
    await until(async () => /^x (?!0\.00)\d/.test(await page.innerText('#pose')));
    assert.match(await page.innerText('.battery figcaption'), /1[12]\.\d V/);
    await page.keyboard.up('w');
    await page.keyboard.down('ArrowLeft');
    await duties(-0.25, 0.25);
    await page.keyboard.up('ArrowLeft');
    await duties(0, 0);
    assert.ok(bench.sim.stopLineHigh);
    assert.equal(await page.inputValue('#power'), '25');

    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#save')]);
    const [heading, ...rows] = (await text(await download.createReadStream())).split('\n').map((row) => row.split(','));
    assert.ok(rows.some((row) => row[heading.indexOf('m1_command_percent')] === '25.0'));
    assert.ok(requests.length > 2 && requests.every((url) => url.startsWith(bench.dashboard.url)), 'works offline');
  });

  it('stops on the e-stop button, and a key that is still down moves nothing after arming again', async () => {
    await open();
    await driveOff();
    await page.click('#estop');
    await disarmed();
    await state('Fault');
    assert.match(await page.innerText('#notices'), /estop[^]*safe to go on/);
    await page.click('#clear');
    await arm();
    await page.keyboard.down('w');
    await staysStill();
  });

  it('stops on the space bar, which does not press the button that has the focus', async () => {
    await open();
    await driveOff();
    await page.keyboard.press('Space');
    await disarmed();
    await state('Fault');
    await page.focus('#clear');
    await page.keyboard.press('Space');
    await until(() => bench.sent.filter((line) => line === 'estop').length === 2);
    await staysStill();
    assert.ok(!bench.sent.includes('clear'));
  });

  it('disarms when the tab is closed mid-drive', async () => {
    await open();
    await driveOff();
    await page.close();
    await disarmed();
  });

  it('disarms when the window loses focus', async () => {
    await open();
    await driveOff();
    // A headless window always has the focus, but a frame can take it from the page.
    await page.evaluate(() => document.body.appendChild(document.createElement('iframe')).contentWindow!.focus());
    await disarmed();
    await until(async () => /lost focus/.test(await page.innerText('#log')));
  });

  it('disarms when the socket is lost, and delivers an e-stop that was pressed meanwhile', async () => {
    await open({}, () => {
      const { send } = WebSocket.prototype;
      WebSocket.prototype.send = function (data) {
        send.call(Object.assign(window, { socket: this as WebSocket }).socket, data);
      };
    });
    await driveOff();
    const refusal = await page.evaluate(() => {
      (window as any).socket.close();
      dispatchEvent(new KeyboardEvent('keydown', { code: 'Space' }));
      return document.getElementById('refusal')!.textContent;
    });
    assert.match(refusal!, /e-stop failed.*use the stop button/);
    await disarmed();
    await state('Fault');
    assert.ok(bench.sent.includes('disarm'));
  });

  it('drives by touch on a phone, with the e-stop in reach of a second finger and always in view', async () => {
    await open(PHONE);
    await arm();
    const session = await context.newCDPSession(page);
    const touch = (type: 'touchStart' | 'touchEnd' | 'touchCancel', ...touchPoints: { x: number; y: number }[]) =>
      session.send('Input.dispatchTouchEvent', { type, touchPoints: touchPoints.map((at, id) => ({ ...at, id })) });
    const { x, y } = await centreOf('#pad');
    for (const ending of ['touchEnd', 'touchCancel'] as const) {
      await touch('touchStart', { x, y: y + 110 });
      await duties(-0.25, -0.25);
      await touch(ending);
      await duties(0, 0);
    }
    await touch('touchStart', { x, y: y - 110 });
    await duties(0.25, 0.25);
    await touch('touchStart', { x, y: y - 110 }, await centreOf('#estop'));
    await disarmed();
    await touch('touchEnd');

    await page.locator('#log').scrollIntoViewIfNeeded();
    const stop = await centreOf('#estop');
    assert.ok(await page.evaluate(({ x, y }) => scrollY > 0 && document.elementFromPoint(x, y)?.id === 'estop', stop));
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
  });

  it('turns one motor while its button is held, by mouse or by Enter', async () => {
    await open();
    await arm();
    await page.getByLabel('Hold to turn M2 backwards').hover();
    await page.mouse.down();
    await duties(0, -0.25);
    await page.mouse.move(600, 400);
    await page.mouse.up();
    await duties(0, 0);
    await page.getByLabel('Hold to turn M1 forwards').focus();
    await page.keyboard.down('Enter');
    await duties(0.25, 0);
    await page.keyboard.up('Enter');
    await duties(0, 0);
  });

  it('drives by gamepad only while a shoulder button is held', async () => {
    await open({}, () => void (navigator.getGamepads = () => [(window as any).fakePad ?? null]));
    const press = (pressed: number[], connected = true) => {
      const buttons = Array.from({ length: 16 }, (_, index) => ({ pressed: pressed.includes(index) }));
      const pad = { mapping: 'standard', axes: [0, -1], connected, buttons };
      return page.evaluate((fakePad) => void Object.assign(window, { fakePad }), pad);
    };
    await press([4]);
    await arm();
    await staysStill();
    for (const letGo of [() => press([]), () => press([4], false), () => press([4, 1])]) {
      await press([]);
      await staysStill();
      await press([4]);
      await duties(0.25, 0.25);
      await letGo();
      await duties(0, 0);
    }
    await state('Fault');
  });

  it('lets a second tab watch and stop, but not drive', async () => {
    await open();
    const other = await newTab();
    await driveOff();
    await state('Armed', other);
    assert.match(await other.innerText('#notices'), /Another tab is driving/);
    await other.keyboard.down('s');
    await other.keyboard.press('Escape');
    await disarmed();
    assert.ok(bench.motionLines.every((line) => !line.includes('-')));
  });

  it('switches mode after asking, and injects a fault', async () => {
    await open();
    await page.click('#modes >> text=Serial');
    assert.ok(!bench.sent.includes('mode serial'));
    await page.click('#mode-confirm');
    await page.waitForSelector('#modes [aria-pressed=true] >> text=Serial');
    await driveOff();
    assert.equal(bench.sim.units[0].setup.input, 'serial');
    await page.click('text=Press stop button');
    await disarmed();
    await page.click('#clear');
    await until(async () => /Clear failed[^]*still pressed/.test(await page.innerText('#refusal')));
  });

  it("shows a device's text as text", async () => {
    const markup = '<img src=x onerror=alert(1)><b>bold</b>';
    await open();
    bench.say(`!log ${JSON.stringify(markup)}`);
    await until(async () => (await page.innerText('#log')).includes(markup));
    assert.equal(await page.locator('#log img, #log b').count(), 0);
  });

  it('refuses a page of another origin that knows the address', async () => {
    const foreign = createServer((_, response) => response.end('another site')).listen(0, '127.0.0.1');
    await once(foreign, 'listening');
    const knock = () =>
      page.evaluate(
        (url) =>
          new Promise((resolve) => {
            const socket = new WebSocket(`${url.replace('http', 'ws')}socket`);
            for (const type of ['open', 'error']) socket.addEventListener(type, () => resolve(type));
          }),
        bench.dashboard.url,
      );
    try {
      await open();
      assert.equal(await knock(), 'open');
      await page.goto(`http://127.0.0.1:${(foreign.address() as AddressInfo).port}/`);
      assert.equal(await knock(), 'error');
    } finally {
      foreign.close().closeAllConnections();
    }
  });
});
