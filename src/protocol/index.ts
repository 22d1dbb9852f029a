// roboclaw-bridge/protocol: runs on a computer and on the board.
export * from './commands/index.js';
export type { Command } from './command.js';
export { decodeConfigWord, encodeConfigWord, type ConfigWord } from './config-word.js';
export { crc16 } from './crc.js';
export type { ProtocolError } from './errors.js';
export { BUFFERED, DISRUPTS, MOTION, SETS_COUNTS } from './flags.js';
export { decodeReply, encodeRequest } from './frames.js';
export type { StatusFlag } from './status.js';
export type { Unit } from './unit.js';
