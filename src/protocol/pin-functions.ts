// The same code means different things in each set: 1 is a latching stop in A and a non-latching one in B.
import { U8 } from './bytes.js';
import { choice } from './field.js';

export const S3_A = choice(U8, { default: 0, 'estop-latching': 1, estop: 2, 'voltage-clamp': 3 });
export const S4_A = choice(U8, { off: 0, 'estop-latching': 1, estop: 2, 'voltage-clamp': 3, home: 4 });

// prettier-ignore
export const S3_B = choice(U8, {
  default: 0, 'estop-latching': 0x81, estop: 0x01, 'voltage-clamp': 0x14, 'rs485-direction': 0x24,
  'encoder-toggle': 0x84,
});
// prettier-ignore
export const S4_B = choice(U8, {
  off: 0, 'estop-latching': 0x81, estop: 0x01, 'voltage-clamp': 0x14, brake: 0x04,
  home: 0x62, 'home-auto': 0xe2, 'home-limit': 0x72, 'home-limit-auto': 0xf2,
  'limit-forward': 0x12, 'limit-reverse': 0x22, 'limit-both': 0x32,
});

// prettier-ignore
export const S3_C = choice(U8, {
  default: 0, 'estop-latching': 0xc1, estop: 0x41, 'stop-m1': 0x11, 'stop-m2': 0x21, flip: 0x40,
  'encoder-toggle': 0x80, 'rs485-direction': 0x24,
  'voltage-clamp': 0x14, brake: 0x04, user: 0x84, 'main-warning': 0x34, 'logic-warning': 0x44,
  'main-volts': 0x94, 'logic-volts': 0xa4, 'm1-amps': 0xb4, 'm2-amps': 0xc4, temperature: 0xd4, temperature2: 0xe4,
});
// prettier-ignore
export const S4_C = choice(U8, {
  off: 0, 'estop-latching': 0xc1, estop: 0x41, 'stop-m1': 0x11, 'stop-m2': 0x21, flip: 0x40,
  'encoder-toggle': 0x80, 'rs485-direction': 0x24,
  home: 0x62, 'home-auto': 0xe2, 'home-limit': 0x72, 'home-limit-auto': 0xf2,
  'limit-forward': 0x12, 'limit-reverse': 0x22, 'limit-both': 0x32,
  'voltage-clamp': 0x14, brake: 0x04, user: 0x84, 'main-warning': 0x34, 'logic-warning': 0x44,
  'main-volts': 0x94, 'logic-volts': 0xa4, 'm1-amps': 0xb4, 'm2-amps': 0xc4, temperature: 0xd4, temperature2: 0xe4,
});
// prettier-ignore
export const CTRL_C = choice(U8, {
  off: 0, 'voltage-clamp': 0x14, brake: 0x04, user: 0x84, 'main-warning': 0x34, 'logic-warning': 0x44,
  'main-volts': 0x94, 'logic-volts': 0xa4, 'm1-amps': 0xb4, 'm2-amps': 0xc4, temperature: 0xd4, temperature2: 0xe4,
});
