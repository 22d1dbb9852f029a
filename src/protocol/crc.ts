/** CRC-16/XMODEM. Bytes followed by their own CRC give 0. */
export function crc16(bytes: ArrayLike<number>): number {
  let crc = 0;
  for (let index = 0; index < bytes.length; index++) {
    let mix = (crc >> 8) ^ bytes[index];
    mix ^= mix >> 4;
    crc = ((crc << 8) ^ (mix << 12) ^ (mix << 5) ^ mix) & 0xffff;
  }
  return crc;
}
