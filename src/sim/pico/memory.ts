export const ROM_BYTES = 0x4000;
export const FLASH_START = 0x10000000;
export const FLASH_BYTES = 0x200000;
export const RAM_START = 0x20000000;
export const RAM_BYTES = 0x42000;
/** Espruino's Storage is the last 256 kB of flash. */
export const STORAGE_OFFSET = 0x1c0000;
export const SECTOR_BYTES = 4096;
/** The watchdog's key among rp2040js's peripherals. */
export const WATCHDOG = 0x40058;
