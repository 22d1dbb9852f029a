import type { RP2040 } from 'rp2040js';
import { WATCHDOG } from './memory.js';

const [GPIO_OUT_SET, GPIO_OUT_CLR] = [0x14, 0x18];
const WATCHDOG_LOAD = 0x04;

/** What a debug probe would see. Watching changes nothing on the chip. Each call comes at the clock's present time. */
export interface PicoObserver {
  /** A mask of pins was set or cleared, whether or not that changed them. */
  pinsWritten(mask: number, high: boolean): void;
  watchdogFed(): void;
}

export function observe({ sio, peripherals }: RP2040, observer: () => PicoObserver | undefined): void {
  const writeSio = sio.writeUint32.bind(sio);
  sio.writeUint32 = (offset, value) => {
    writeSio(offset, value);
    if (offset === GPIO_OUT_SET || offset === GPIO_OUT_CLR) observer()?.pinsWritten(value, offset === GPIO_OUT_SET);
  };
  const watchdog = peripherals[WATCHDOG];
  const writeWatchdog = watchdog.writeUint32.bind(watchdog);
  watchdog.writeUint32 = (offset, value) => {
    writeWatchdog(offset, value);
    if (offset === WATCHDOG_LOAD) observer()?.watchdogFed();
  };
}
