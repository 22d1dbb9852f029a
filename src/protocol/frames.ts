import { byteLength, pack, typeName, unpack, unpackText } from './bytes.js';
import { FIRST_ADDRESS, LAST_ADDRESS } from './config-word.js';
import { crc16 } from './crc.js';
import { covers } from './eras.js';
import { protocolError } from './errors.js';
import { within } from './field.js';
import { wireLayouts, type WireLayout } from './table.js';
import { parseVersion } from './version.js';

const ACK_BYTE = 0xff;
export const MAX_TEXT_BYTES = 48;

function layoutsOn(firmware: string, command: number): WireLayout[] {
  const version = parseVersion(String(firmware));
  if (!version) throw protocolError('bad-argument', 'firmware must be a version such as 4.1.34');
  const layouts = wireLayouts(command).filter((wire) => covers(wire.layout.era, version));
  if (!layouts.length) throw protocolError('unsupported', 'firmware ' + firmware + ' has no command ' + command);
  return layouts;
}

export function checkAddress(address: number): void {
  if (!within(address, FIRST_ADDRESS, LAST_ADDRESS) || address % 1) {
    throw protocolError('bad-argument', 'address must be 128 to 135');
  }
}

/** A write ends in a CRC; a read does not. */
export function frame(address: number, command: number, payload: number[], isWrite: boolean): Uint8Array {
  const bytes = [address, command].concat(payload);
  const crc = crc16(bytes);
  return new Uint8Array(isWrite ? bytes.concat([crc >> 8, crc & 255]) : bytes);
}

/** The CRC at the end of a reply covers the request too. */
export function passesCrc(request: ArrayLike<number>, reply: ArrayLike<number>): boolean {
  const both = new Uint8Array(request.length + reply.length);
  both.set(request);
  both.set(reply, request.length);
  return crc16(both) === 0;
}

/**
 * The frame for a command, from raw wire integers in wire order. Where the firmware may have either of two layouts,
 * as 4.2 may, the number of fields decides. Throws `unsupported` or `bad-argument`.
 */
export function encodeRequest(
  address: number,
  command: number,
  fields: readonly number[],
  firmware: string,
): Uint8Array {
  checkAddress(address);
  const layouts = layoutsOn(firmware, command);
  const match = layouts.find((wire) => wire.request.length === fields.length);
  const payload = match && pack(match.request, fields);
  if (payload) return frame(address, command, payload, !match.reply);
  const takes = (match ? [match] : layouts).map((wire) => wire.request.map(typeName).join(' ') || 'no fields');
  throw protocolError('bad-argument', 'command ' + command + ' takes ' + takes.join(' or '));
}

/**
 * The raw wire integers in the reply to `request`: none for an ack, and for the version its text with the line feed.
 * Throws `bad-reply` if the length or the CRC is wrong.
 */
export function decodeReply(request: ArrayLike<number>, reply: ArrayLike<number>, firmware: string): number[] | string {
  const command = request[1];
  const layouts = layoutsOn(firmware, command).filter(
    (wire) => request.length === 2 + byteLength(wire.request) + (wire.reply ? 0 : 2),
  );
  if (!layouts.length) throw protocolError('bad-argument', 'the request has the wrong length for command ' + command);
  const data: number[] = [];
  for (let index = 0; index < reply.length - 2; index++) data.push(reply[index]);
  for (const wire of layouts) {
    const types = wire.reply;
    if (!types) {
      if (reply.length === 1 && reply[0] === ACK_BYTE) return [];
      throw protocolError('bad-reply', 'command ' + command + ' was not answered by an ack');
    }
    const isText = data.length > 0 && data.length <= MAX_TEXT_BYTES && data.indexOf(0) === data.length - 1;
    if (types.length ? data.length === byteLength(types) : isText) {
      if (!passesCrc(request, reply))
        throw protocolError('bad-reply', 'the reply to command ' + command + ' fails its CRC');
      return types.length ? unpack(types, data) : unpackText(data);
    }
  }
  throw protocolError('bad-reply', reply.length + ' bytes is the wrong length for the reply to command ' + command);
}
