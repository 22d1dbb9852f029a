// The door: loopback only, and nothing gets through it without the token, our own Host and our own Origin.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, STATUS_CODES, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { BridgeError } from '../errors.js';
import type { Asset } from './assets.js';

const LOOPBACK = '127.0.0.1';
const TOKEN_BYTES = 18;
const LONGEST_MESSAGE_BYTES = 2048;

export interface PageServer {
  /** With the token. */
  url: string;
  close(): Promise<void>;
}

function headersFor(host: string): Record<string, string> {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    // Safari does not count a WebSocket as 'self'.
    `connect-src ws://${host}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ];
  return {
    'Content-Security-Policy': policy.join('; '),
    'Cache-Control': 'no-store',
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Cross-Origin-Resource-Policy': 'same-origin',
    'Referrer-Policy': 'no-referrer',
    'X-Content-Type-Options': 'nosniff',
  };
}

/** The token is the first part of the path. A cookie would also be sent to every other server on loopback. */
function admit(request: IncomingMessage, token: string, upgrade: boolean): { path: string } | { refusal: string } {
  const { host = '', origin } = request.headers;
  const port = request.socket.localPort;
  const hosts = [LOOPBACK, 'localhost'].map((name) => new URL(`http://${name}:${port}`).host);
  if (!hosts.includes(host)) return { refusal: `Wrong host. Use ${hosts.join(' or ')}.` };
  if ((upgrade || origin !== undefined) && origin !== `http://${host}`) {
    return { refusal: "Wrong origin. Only the dashboard's own page may connect." };
  }
  const [, given = '', path = ''] = /^\/([\w-]+)([^?]*)/.exec(request.url ?? '') ?? [];
  if (given.length === token.length && timingSafeEqual(Buffer.from(given), Buffer.from(token))) return { path };
  return { refusal: 'Wrong or missing token. Open the whole address that the dashboard command printed.' };
}

export async function servePage(
  assets: ReadonlyMap<string, Asset>,
  tcpPort: number,
  onSocket: (socket: WebSocket) => void,
): Promise<PageServer> {
  const token = randomBytes(TOKEN_BYTES).toString('base64url');
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LONGEST_MESSAGE_BYTES });

  const server = createServer((request, response) => {
    const plain = (status: number, text: string, headers = {}): void =>
      void response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8', ...headers }).end(`${text}\n`);
    const verdict = admit(request, token, false);
    if ('refusal' in verdict) return plain(403, verdict.refusal);
    if (request.method !== 'GET' && request.method !== 'HEAD') return plain(405, 'Use GET.', { Allow: 'GET, HEAD' });
    if (!verdict.path) return plain(307, 'The address ends in a slash.', { Location: `/${token}/` });
    const asset = assets.get(verdict.path);
    if (!asset) return plain(404, 'There is no such file.');
    response.writeHead(200, { ...headersFor(request.headers.host as string), 'Content-Type': asset.type });
    response.end(asset.body);
  });

  server.on('upgrade', (request, stream, head) => {
    const verdict = admit(request, token, true);
    if ('path' in verdict && verdict.path === '/socket') return sockets.handleUpgrade(request, stream, head, onSocket);
    const status = 'path' in verdict ? 404 : 403;
    stream.on('error', () => stream.destroy());
    stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`, () => stream.destroy());
  });

  await once(server.listen(tcpPort, LOOPBACK), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    const why = code === 'EADDRINUSE' ? 'another program has it' : code;
    const remedy = 'Give another with --listen, or leave that out for any free one.';
    throw new BridgeError('port-busy', `The dashboard cannot listen on TCP port ${tcpPort}: ${why}.`, remedy);
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/${token}/`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await closed;
    },
  };
}
