import type { BoardRuntime } from '../../../board/types.js';
import type { SimClock } from '../clock.js';
import type { Cpu } from './cpu.js';
import type { Devices } from './devices.js';
import type { Pads } from './pads.js';
import type { Storage } from './storage.js';
import type { Watchdog } from './watchdog.js';

/** The parts of a modelled board that outlive `reset()` and `load()`. */
export interface Hardware {
  board: BoardRuntime;
  clock: SimClock;
  cpu: Cpu;
  pads: Pads;
  devices: Devices;
  storage: Storage;
  watchdog: Watchdog;
  /** Seconds on the board's clock for each true second. */
  clockRate: number;
  /** The true time at which `getTime` read zero. */
  epochUs: number;
  /** The value of the board's reset-cause register. */
  resetFlags: number;
  reboot(): void;
}
