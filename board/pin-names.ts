import type { PinName } from './types.js';

/** `D<first>` to `D<last>`. */
export function pinRange(first: number, last: number): PinName[] {
  return Array.from({ length: last - first + 1 }, (_, index) => `D${first + index}`);
}

export function pinNumber(pin: PinName): number {
  return Number(pin.slice(1));
}

export function withReason(pins: readonly PinName[], reason: string): Record<PinName, string> {
  return Object.fromEntries(pins.map((pin) => [pin, reason]));
}
