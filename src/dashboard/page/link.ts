import type { PageMessage, ServerMessage } from '../messages.js';

const RETRY_MS = 1000;
const WATCH_MS = 250;

/** The socket to the server. Nothing is queued while it is down: a late command is worse than none. */
export class Link {
  /** Of the latest beat. */
  stampMs = 0;
  private socket?: WebSocket;
  private heardMs = 0;
  private silenceMs = Infinity;
  private suspect = false;

  constructor(
    private readonly onMessage: (message: ServerMessage) => void,
    private readonly onLoss: () => void,
  ) {
    this.open();
    setInterval(() => {
      const silent = performance.now() - this.heardMs > this.silenceMs;
      // After a pause of the page itself, the messages that were waiting get a turn first.
      if (silent && this.suspect) this.drop();
      this.suspect = silent;
    }, WATCH_MS);
  }

  /** False if there is no connection. */
  send(message: PageMessage): boolean {
    if (this.socket?.readyState !== WebSocket.OPEN) return false;
    this.socket.send(JSON.stringify(message));
    return true;
  }

  private open(): void {
    const socket = (this.socket = new WebSocket(`ws://${location.host}${location.pathname}socket`));
    socket.onclose = () => this.drop();
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      const message = JSON.parse(data) as ServerMessage;
      this.heardMs = performance.now();
      if (message.type === 'hello') this.silenceMs = message.silenceMs;
      if (message.type === 'beat') {
        this.stampMs = message.stampMs;
        this.send({ type: 'alive', stampMs: message.stampMs });
      }
      this.onMessage(message);
    };
  }

  private drop(): void {
    const { socket } = this;
    if (!socket) return;
    socket.onclose = socket.onmessage = null;
    socket.close();
    this.socket = undefined;
    this.silenceMs = Infinity;
    this.onLoss();
    setTimeout(() => this.open(), RETRY_MS);
  }
}
