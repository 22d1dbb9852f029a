import { RESET_CLEAR_MASK, RESET_REGISTER, RESET_WATCHDOG_MASK } from './settings.js';

function readResetCause(): boolean {
  if (!RESET_REGISTER) return false;
  const flags = peek32(RESET_REGISTER);
  if (RESET_CLEAR_MASK) poke32(RESET_REGISTER, flags | RESET_CLEAR_MASK);
  return (flags & RESET_WATCHDOG_MASK) !== 0;
}

/** False too on a chip that cannot tell. */
export const resetByWatchdog: boolean = readResetCause();
