import { BridgeError } from '../../errors.js';
import { sleep, type Port } from '../port.js';
import { loadUploader, type Uploader } from './espruino-utils.js';

/** At the start of a line, it keeps the console from echoing that line. */
export const QUIETLY = '\x10';
/** Longer than erasing a flash page, or the checksum of the largest bundle. */
const REPLY_TIMEOUT_MS = 10_000;
const RESTART_MS = 2000;
const SETTLE_MS = 100;
const KEPT_CHARACTERS = 8192;
/** An ESP32's console may send these at any moment. */
const XON = 0x11;
const XOFF = 0x13;

/** What a board has printed, fit for a message: a port can send anything, and a terminal would obey it. */
export function printable(text: string): string {
  return text
    .replace(/[^ -~]+/g, ' ')
    .trim()
    .slice(0, 200);
}

/** A port with, sooner or later, Espruino's console at the far end. Every wait ends in an error if the port closes. */
export class BoardConsole {
  /** The latest text from the board. */
  heard = '';
  private readonly uploader: Uploader;
  private readonly detachers: (() => void)[];
  private lost?: Error;
  private onHeard?: () => void;
  private onLost?: (error: Error) => void;

  constructor(readonly port: Port) {
    this.uploader = loadUploader(port.clock, (text) => this.write(text));
    this.detachers = [
      port.onData((received) => {
        const bytes = received.filter((byte) => byte !== XON && byte !== XOFF);
        this.heard = (this.heard + Buffer.from(bytes).toString('latin1')).slice(-KEPT_CHARACTERS);
        this.uploader.receive(bytes);
        this.onHeard?.();
      }),
      port.onClose((error) => {
        this.lost = error ?? new BridgeError('port-closed', `${port.name} was closed.`, 'Run flash again.');
        this.onLost?.(this.lost);
      }),
    ];
  }

  write(text: string): void {
    this.port.write(Buffer.from(text, 'latin1'));
  }

  /** Sends the text, and waits until what comes after it matches. Null if nothing has by the time limit. */
  exchange(text: string, pattern: RegExp | undefined, limitMs: number): Promise<RegExpExecArray | null> {
    let cancel: (() => void) | undefined;
    return this.wait<RegExpExecArray | null>((resolve) => {
      this.heard = '';
      cancel = this.port.clock.after(limitMs, () => resolve(null));
      this.onHeard = (): void => {
        const match = pattern?.exec(this.heard);
        if (match) resolve(match);
      };
      this.write(text);
    }).finally(() => cancel?.());
  }

  /** The value of an expression on the board. Throws if the board does. */
  async evaluate<Value>(expression: string, limitMs = REPLY_TIMEOUT_MS): Promise<Value> {
    const guarded = `(function(){try{return{value:(${expression})}}catch(e){return{error:""+e}}})()`;
    const json = await this.wait<string | undefined>((resolve) => {
      this.heard = '';
      this.uploader.utils.executeExpression(guarded, resolve, { minTimeout: limitMs / 1000 });
    });
    const result = parseObject<{ value: Value; error?: string }>(json);
    if (!result) {
      const said = printable(this.heard);
      throw new BridgeError(
        'no-answer',
        said ? `The board's answer made no sense: ${said}` : `The board on ${this.port.name} stopped answering.`,
        'Check the cable and the power, close other programs that use the port, and run flash again.',
      );
    }
    if (result.error === undefined) return result.value;
    throw new BridgeError(
      'board-error',
      `The board reported: ${printable(String(result.error))}`,
      'Run flash again. If it fails the same way, erase Storage as docs/flashing.md describes.',
    );
  }

  /** Runs `reset()` or `load()`. Either takes effect after its line, and text sent too soon would run before that. */
  async restartWith(command: string): Promise<void> {
    // The restart may swallow the word, so its absence is no failure.
    await this.exchange(`${QUIETLY}print("restarting");${command}\r`, /restarting/, RESTART_MS);
    await sleep(this.port.clock, SETTLE_MS);
  }

  /** The statements that write a file to Storage, in order. */
  uploadStatements(name: string, bytes: Uint8Array): string[] {
    return this.uploader.utils.getUploadFileCode(name, Buffer.from(bytes).toString('latin1')).split('\n');
  }

  /** Leaves the port open. */
  release(): void {
    for (const detach of this.detachers) detach();
  }

  private wait<Result>(begin: (resolve: (result: Result) => void) => void): Promise<Result> {
    return new Promise<Result>((resolve, reject) => {
      if (this.lost) return reject(this.lost);
      this.onLost = reject;
      begin(resolve);
    }).finally(() => {
      this.onHeard = this.onLost = undefined;
      this.uploader.cancelTimers();
    });
  }
}

/** Undefined for anything but a JSON object. */
export function parseObject<Shape>(json: string | undefined): Shape | undefined {
  try {
    const value: unknown = JSON.parse(json ?? '');
    return typeof value === 'object' && value ? (value as Shape) : undefined;
  } catch {
    return undefined;
  }
}
