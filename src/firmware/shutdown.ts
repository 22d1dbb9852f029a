import { spinFor } from './builtins.js';
import { HAS_HOST, HOST_PORT, USB_PORT } from './settings.js';
import { output, stopNow } from './supervisor.js';

/** Outlasts a page erase on every board, and the idle loop feeds it, so an upload survives. */
const UPLOAD_WATCHDOG_S = 8;
/** One RC frame, or a standard-serial stop at the lowest baud. */
const DRAIN_S = 0.025;

let down: boolean = false;

/** Stops the motors, ends the firmware and gives the console back. Runs for `reset()` and `load()` too. */
export function shutDown(): void {
  if (down) return;
  down = true;
  E.enableWatchdog(UPLOAD_WATCHDOG_S, true);
  stopNow();
  clearInterval();
  clearWatch();
  // No timer will run again, so the stop has to leave the wire now.
  if (output.flush) output.flush();
  spinFor(DRAIN_S);
  if (HAS_HOST) HOST_PORT.removeAllListeners('data');
  USB_PORT.setConsole(true);
  echo(true);
}
