import { crc32 } from 'node:zlib';
import type { RobotConfig } from '../config/types.js';

const ESP32_LINE_BYTES = 256;

/** A request as this config's host link wants it, less the line feed. */
export function framed({ host, board }: RobotConfig, request: string): string {
  if (host.protocol === 'ros-arduino-bridge') return `${request}\r`;
  const line = host.requireChecksum ? `${request}*${crc32(request).toString(16).padStart(8, '0')}` : request;
  return board === 'esp32' && !host.uart ? line.padStart(ESP32_LINE_BYTES - 1) : line;
}

/** A line from the board without its checksum, or the prompt of a console that shares the port. */
export function unframed({ host }: RobotConfig, line: string): string {
  if (host.protocol === 'none') return line.replace(/^>+/, '');
  return host.requireChecksum ? line.replace(/\*[\da-f]{8}$/, '') : line;
}
