import { crc32 } from 'node:zlib';
import type { Port } from '../port.js';

/** An ESP32 on Espruino 2v29 hands input over at once only when it has gathered this much. */
const PAD_BYTES = 256;
const LONGEST_LINE = 8192;
/** An ESP32's console port may send XON and XOFF at any moment. */
// eslint-disable-next-line no-control-regex
const FLOW_CONTROL = /[\x11\x13]/g;
const SIGNED = /^(.*)\*([0-9a-f]{8})$/s;
/** The board sends these without a checksum when it could not find one in the request. */
const UNSIGNED_REFUSAL = /^err (checksum|too-long|overflow)$/;

function checksum(text: string): string {
  return crc32(Buffer.from(text, 'latin1')).toString(16).padStart(8, '0');
}

/** The host link as lines of text, with their checksums and padding. A line that fails its checksum is dropped. */
export class Lines {
  signed = false;
  padded = false;
  /** Both protocols take CR, but the native one serves LF sooner. */
  ending = '\r';
  /** Whether lines that begin with `!` must carry a checksum too. */
  eventsSigned = false;
  onLine: (line: string) => void = () => undefined;
  readonly detach: () => void;
  private partial = '';

  constructor(readonly port: Port) {
    this.detach = port.onData((bytes) => {
      const text = this.partial + Buffer.from(bytes).toString('latin1').replace(FLOW_CONTROL, '');
      const lines = text.split(/[\r\n]+/);
      this.partial = (lines.pop() as string).slice(-LONGEST_LINE);
      for (const line of lines) if (line) this.receive(line);
    });
  }

  write(line: string): void {
    const text = (this.signed ? `${line}*${checksum(line)}` : line) + this.ending;
    const length = this.padded ? Math.ceil(text.length / PAD_BYTES) * PAD_BYTES : 0;
    this.port.write(Buffer.from(text.padStart(length), 'latin1'));
  }

  private receive(line: string): void {
    // A log line may end in what looks like a checksum.
    if (line[0] === '!' && !this.eventsSigned) return this.onLine(line);
    const [, text, given] = SIGNED.exec(line) ?? [];
    if (given) {
      if (given === checksum(text)) this.onLine(text);
    } else if (!this.signed || UNSIGNED_REFUSAL.test(line)) this.onLine(line);
  }
}
