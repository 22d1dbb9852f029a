// The command table. The comment on each export is its entry in docs/packet-commands.md.
export * from './drive.js';
export * from './moves.js';
export * from './encoders.js';
export * from './readings.js';
export * from './tuning.js';
export * from './limits.js';
export * from './pins.js';
export * from './settings.js';
export * from './compatibility.js';
