import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { WebSocket, type ClientOptions } from 'ws';
import { servePage, type PageServer } from '../../src/dashboard/server.js';

describe('access to the dashboard', () => {
  const assets = new Map([['/', { type: 'text/html', body: 'the page' }]]);
  let server: PageServer;
  let url: URL;
  let admitted: number;

  before(async () => {
    server = await servePage(assets, 0, () => admitted++);
    url = new URL(server.url);
  });
  beforeEach(() => (admitted = 0));
  after(() => server.close());

  async function get(path: string, headers = {}, method = 'GET') {
    const sent = request({ host: url.hostname, port: url.port, path, headers, method }).end();
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }

  function knock(path: string, options: ClientOptions): Promise<string> {
    const socket = new WebSocket(`ws://${url.host}${path}`, options);
    return once(socket, 'open').then(
      () => (socket.terminate(), 'open'),
      (error) => error.message,
    );
  }

  it('serves its own address on loopback, by number or as localhost', async () => {
    assert.equal(url.hostname, '127.0.0.1');
    assert.equal((await get(url.pathname)).body, 'the page');
    assert.equal((await get(url.pathname, { host: `localhost:${url.port}` })).body, 'the page');
    assert.equal((await get(url.pathname.slice(0, -1))).headers.location, url.pathname);
    assert.equal(await knock(`${url.pathname}socket`, { origin: url.origin }), 'open');
    assert.equal(admitted, 1);
  });

  it('refuses a missing or wrong token, without giving it away', async () => {
    const token = url.pathname.slice(1, -1);
    const wrong = token.slice(0, -1) + (token.endsWith('A') ? 'B' : 'A');
    for (const path of ['/', '/page.js', `/${wrong}/`, `/${token.slice(1)}/`, `/${token}A/`, '/%ff/']) {
      const { status, body } = await get(path);
      assert.equal(status, 403, path);
      assert.ok(body.includes('token') && !body.includes(token));
      assert.match(await knock(`${path}socket`, { origin: url.origin }), /403/);
    }
    assert.equal(admitted, 0);
  });

  it('refuses a foreign origin, even with the token', async () => {
    for (const origin of ['http://other.invalid', 'http://127.0.0.1:1', `https://${url.host}`, 'null']) {
      assert.equal((await get(url.pathname, { origin })).status, 403, origin);
      assert.match(await knock(`${url.pathname}socket`, { origin }), /403/);
    }
    assert.match(await knock(`${url.pathname}socket`, {}), /403/);
    assert.equal(admitted, 0);
  });

  it('refuses a foreign host name, even when the origin agrees with it', async () => {
    for (const host of [`other.invalid:${url.port}`, `localhost.other.invalid:${url.port}`, '127.0.0.1:1']) {
      assert.equal((await get(url.pathname, { host })).status, 403, host);
      assert.match(await knock(`${url.pathname}socket`, { origin: `http://${host}`, headers: { host } }), /403/);
    }
    assert.equal(admitted, 0);
  });

  it('serves nothing but its own files, and only to GET', async () => {
    assert.equal((await get(`${url.pathname}../package.json`)).status, 404);
    assert.equal((await get(url.pathname, {}, 'POST')).status, 405);
  });

  it('forbids framing, inline code and other hosts', async () => {
    const { headers } = await get(url.pathname);
    const policy = String(headers['content-security-policy']);
    assert.match(policy, /default-src 'none'.*frame-ancestors 'none'/);
    assert.doesNotMatch(policy, /unsafe|\*/);
    assert.equal(headers['referrer-policy'], 'no-referrer');
  });

  it('makes a new token for each run, and names a TCP port that is taken', async () => {
    const other = await servePage(assets, 0, () => undefined);
    await other.close();
    assert.notEqual(new URL(other.url).pathname, url.pathname);
    await assert.rejects(
      servePage(assets, Number(url.port), () => undefined),
      { code: 'port-busy', message: /another program has it/ },
    );
  });
});
