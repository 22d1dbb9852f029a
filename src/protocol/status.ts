import { U16, U32 } from './bytes.js';
import { bits } from './field.js';

// Names start at bit 0. The word grew and its bits moved in 4.1.29.
// prettier-ignore
export const STATUS_16 = bits(U16, [
  'm1-current-warning', 'm2-current-warning', 'estop', 'temperature-fault',
  'temperature2-fault', 'main-high-fault', 'logic-high-fault', 'logic-low-fault',
  'm1-driver-fault', 'm2-driver-fault', 'main-high-warning', 'main-low-warning',
  'temperature-warning', 'temperature2-warning', 's4-active', 's5-active',
]);

// Manual 5.7 and the newest Python library disagree about bits 25 to 27, so 25 is named for no motor or cause.
// prettier-ignore
export const STATUS_32 = bits(U32, [
  'estop', 'temperature-fault', 'temperature2-fault', 'main-high-fault',
  'logic-high-fault', 'logic-low-fault', 'm1-driver-fault', 'm2-driver-fault',
  'm1-speed-fault', 'm2-speed-fault', 'm1-position-fault', 'm2-position-fault',
  'm1-current-fault', 'm2-current-fault', 'main-low-coasting', 'main-high-hysteresis',
  'm1-current-warning', 'm2-current-warning', 'main-high-warning', 'main-low-warning',
  'temperature-warning', 'temperature2-warning', 's4-active', 's5-active',
  'speed-warning', 'speed-or-position-warning', 'm1-position-warning', 'm2-position-warning',
  'can-warning', 'booting', 'm1-regeneration-limited', 'm2-regeneration-limited',
]);

/** A condition has the same name in the 16-bit and the 32-bit status word. */
export type StatusFlag = ReturnType<typeof STATUS_32.fromWire>[number];
