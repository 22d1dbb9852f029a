import { type FieldType, type Frame, type FrameTable, framesOf } from './frames.js';
import { generationOf } from './generation.js';

export interface Request {
  address: number;
  command: number;
  fields: number[];
  frame: Frame;
  bytes: number[];
}

const WIDTH: Record<FieldType, number> = { u8: 1, s8: 1, u16: 2, s16: 2, u32: 4, s32: 4 };
const NEWEST_FRAMES = framesOf(generationOf('4.3.0', 'new', true));
const ACK = 0xff;

/** CRC-16/XMODEM. Over a frame that ends in its own CRC, it is zero. */
function crc16(bytes: readonly number[]): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc;
}

function requestLength(frame: Frame): number {
  return frame.request.reduce((length, type) => length + WIDTH[type], frame.reply ? 2 : 4);
}

function decodeFields(bytes: number[], types: FieldType[]): number[] {
  let offset = 2;
  return types.map((type) => {
    let value = 0;
    for (let i = 0; i < WIDTH[type]; i++) value = value * 256 + bytes[offset++];
    const range = 256 ** WIDTH[type];
    return type[0] === 's' && value >= range / 2 ? value - range : value;
  });
}

/** The bytes that answer a request. Values are rounded, and wrap at the width of their field. */
export function encodeReply(request: Request, values: readonly number[] | string = []): number[] {
  const types = request.frame.reply;
  if (!types) return [ACK];
  const body: number[] = [];
  if (typeof values === 'string') {
    body.push(...Buffer.from(values, 'latin1'), 0);
  } else if (types !== 'text') {
    types.forEach((type, index) => {
      const value = Math.round(values[index]);
      for (let shift = 8 * (WIDTH[type] - 1); shift >= 0; shift -= 8) body.push((value >> shift) & 0xff);
    });
  }
  const crc = crc16([...request.bytes, ...body]);
  return [...body, crc >> 8, crc & 0xff];
}

/** Finds the requests for one unit in a stream of bytes. After an error it hears nothing until `reset`. */
export class PacketParser {
  private bytes: number[] = [];
  private lost = false;

  constructor(
    private readonly frames: FrameTable,
    private readonly isOwnAddress: (address: number) => boolean,
  ) {}

  /** The line has been quiet for long enough to drop whatever came before. */
  reset(): void {
    this.bytes = [];
    this.lost = false;
  }

  loseSync(): void {
    this.lost = true;
  }

  push(byte: number): Request | undefined {
    const bytes = this.bytes;
    if (this.lost || (bytes.length === 0 && (byte < 0x80 || byte > 0x87))) return undefined;
    if (bytes.push(byte) < 2) return undefined;
    const [address, command] = bytes;
    const frame = this.frames.get(command);
    if (!this.isOwnAddress(address)) {
      this.skipForeign(frame ?? NEWEST_FRAMES.get(command));
      return undefined;
    }
    if (frame && bytes.length < requestLength(frame)) return undefined;
    if (!frame || (!frame.reply && crc16(bytes) !== 0)) {
      this.lost = true;
      return undefined;
    }
    this.bytes = [];
    return { address, command, fields: decodeFields(bytes, frame.request), frame, bytes };
  }

  /** Another unit may be of another generation, so its writes are taken to end where their CRC fits. */
  private skipForeign(frame: Frame | undefined): void {
    const length = this.bytes.length;
    if (frame?.reply ? length === requestLength(frame) : length >= 4 && crc16(this.bytes) === 0) this.bytes = [];
    else if (length > 64) this.lost = true;
  }
}
