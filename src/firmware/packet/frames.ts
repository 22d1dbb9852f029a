// One buffer, made once, holds the motion frame being sent and the replies being read.
import { HAS_KERNEL, KERNEL, UNITS } from '../settings.js';

export const DRIVE_DUTY = 34;
export const DRIVE_SPEED = 37;
/** Where received bytes start. After the acks, the replies lie on even offsets, where the table CRC is quickest. */
export const RX = 12 + (UNITS % 2);
/** Where the bytes of any other outgoing frame are put for their CRC. */
const SCRATCH = 200;
const BUFFER_BYTES = 256;
const CHECK_VALUE = 0x31c3;
const SEAL_CHECK_VALUE = 0x756d;

let memory: ArrayBuffer = new ArrayBuffer(BUFFER_BYTES);
let base: number = 0;

/**
 * CRC-16/XMODEM of part of the buffer. Over data and their own CRC it gives zero. The tables' version takes and gives
 * it with the bytes swapped, which saves two operations a step.
 */
export let crc: (offset: number, count: number, seed: number) => number;
/** Writes a whole frame to `dutyFrame` or `speedFrame`. `header` is address << 8 | command. */
export let seal: (header: number, first: number, second: number) => void;

function loadKernel(): boolean {
  try {
    const code = E.toFlatString(KERNEL, new Uint8Array(BUFFER_BYTES));
    const kernelMemory = E.toArrayBuffer(code);
    new Uint8Array(kernelMemory, KERNEL.length).set(E.toUint8Array('123456789'));
    // Odd offsets mark Thumb code.
    crc = E.nativeCall(1, 'int(int,int,int)', code);
    seal = E.nativeCall(3, 'void(int,int,int)', code);
    if (crc(0, 9, 0) !== CHECK_VALUE) return false;
    seal(0x8000 | DRIVE_SPEED, 0x12345678, -2);
    if (crc(0, 10, 0) !== SEAL_CHECK_VALUE || crc(0, 12, 0)) return false;
    memory = kernelMemory;
    base = KERNEL.length;
    return true;
  } catch {
    return false;
  }
}

export const usesKernel: boolean = HAS_KERNEL && loadKernel();

const view: DataView = new DataView(memory, base, BUFFER_BYTES);
const received: Uint8Array = new Uint8Array(memory, base + RX, SCRATCH - RX);
const scratch: Uint8Array = new Uint8Array(memory, base + SCRATCH, BUFFER_BYTES - SCRATCH);
export const dutyFrame: Uint8Array = new Uint8Array(memory, base, 8);
export const speedFrame: Uint8Array = new Uint8Array(memory, base, 12);

export const getInt32: (offset: number) => number = view.getInt32.bind(view);
export const getInt16: (offset: number) => number = view.getInt16.bind(view);
export const getUint8: (offset: number) => number = view.getUint8.bind(view);
/** Copies text to RX. Espruino takes a string here, and as much of it as fits. */
export const load = received.set.bind(received) as unknown as (text: string) => void;

const setInt16: (offset: number, value: number, lowFirst?: boolean) => void = view.setInt16.bind(view);
const setInt32: (offset: number, value: number) => void = view.setInt32.bind(view);

let table: Uint16Array;
/** The same, followed by a zero byte. With both, the CRC takes two bytes at a step. */
let pairTable: Uint16Array;

/** @warm */
function addByte(offset: number, seed: number): number {
  return table[(seed ^ getUint8(offset)) & 255] ^ (seed >> 8);
}

/** @hot */
function tableCrc(offset: number, count: number, seed: number): number {
  if (offset & 1 && count--) seed = addByte(offset++, seed);
  // A view of no length would span the rest of the buffer. Each pair has its first byte in the low half.
  if (count > 1) {
    for (const pair of new Uint16Array(memory, offset, count >> 1)) {
      seed = pairTable[(seed ^= pair) & 255] ^ table[seed >> 8];
    }
  }
  return count > 0 && count & 1 ? addByte(offset + count - 1, seed) : seed;
}

/** @hot */
function tableSeal(header: number, first: number, second: number): void {
  setInt16(0, header);
  if (header & 1) {
    setInt32(2, first);
    setInt32(6, second);
    setInt16(10, tableCrc(0, 10, 0), true);
  } else {
    setInt16(2, first);
    setInt16(4, second);
    setInt16(6, tableCrc(0, 6, 0), true);
  }
}

function useTables(): void {
  table = new Uint16Array(256).map((_, byte) => {
    const folded = byte ^ (byte >> 4);
    const sum = (folded << 12) ^ (folded << 5) ^ folded;
    return (sum << 8) | ((sum >> 8) & 255);
  });
  pairTable = table.map((sum) => table[sum & 255] ^ (sum >> 8));
  crc = tableCrc;
  seal = tableSeal;
}

if (!usesKernel) useTables();

/** The CRC of a request, which a read's reply carries on from. */
export function crcOf(bytes: number[]): number {
  scratch.set(bytes);
  return crc(SCRATCH, bytes.length, 0);
}

/** A write, ready for the wire. */
export function withCrc(bytes: number[]): string {
  const sum = crcOf(bytes);
  return E.toString(bytes, usesKernel ? [sum >> 8, sum & 255] : [sum & 255, sum >> 8]);
}
