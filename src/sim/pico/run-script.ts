import { BridgeError } from '../../errors.js';
import { SimClock } from '../clock.js';
import type { PinDrive } from '../engine.js';
import { PicoEngine } from './engine.js';

/** Long enough for USB to come up and the banner to pass. */
const BOOT_MS = 60;
const SCRIPT_FILE = 'script';

/**
 * Runs a script from flash on a Pico with nothing attached, and returns its console output once that contains `until`.
 * `limitMs` is emulated time.
 */
export function runOnPico(
  source: string | Uint8Array,
  { until, limitMs = 10_000 }: { until: string; limitMs?: number },
): string {
  const clock = new SimClock();
  const drives = new Map<string, PinDrive>();
  const readLevel = (pin: string): boolean => {
    const drive = drives.get(pin);
    return drive !== undefined && 'high' in drive && drive.high;
  };
  let output = '';
  const engine = new PicoEngine(
    clock,
    {
      drive: (pin, drive) => drives.set(pin, drive),
      readLevel,
      readVolts: (pin) => (readLevel(pin) ? 3.3 : 0),
      transmit: () => {},
      usbTransmit: (bytes) => (output += Buffer.from(bytes).toString('latin1')),
    },
    { files: { [SCRIPT_FILE]: Buffer.from(source) } },
  );
  // Boot code runs before USB starts and would lose its output, so the console starts the script, without echo.
  engine.runUntil(BOOT_MS * 1000);
  engine.usbReceive(Buffer.from('\x10echo(0)\n'));
  engine.runUntil(clock.nowUs + 10_000);
  output = '';
  engine.usbReceive(Buffer.from(`eval(require("Storage").read("${SCRIPT_FILE}"))\n`));
  const endUs = clock.nowUs + limitMs * 1000;
  while (!output.includes(until)) {
    if (clock.nowUs >= endUs) {
      throw new BridgeError(
        'pico-timeout',
        `The script did not print ${JSON.stringify(until)} in ${limitMs} emulated ms. It printed:\n${output}`,
        'Correct the script, or allow it more time.',
      );
    }
    engine.runUntil(clock.nowUs + 1000);
  }
  return output;
}
