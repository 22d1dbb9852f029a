import type { FlashProgress, FlashReport } from './flash.js';

const BAR_CHARACTERS = 30;
/** A log gets a line for each quarter. */
const LOGGED_PARTS = 4;

/** Shows each step: a bar on a terminal, a few lines elsewhere. `end` finishes a bar that was cut short. */
export function progressPrinter(
  stream: { isTTY?: boolean; write(text: string): unknown },
  portName: string,
): { show(progress: FlashProgress): void; end(): void } {
  let barOpen = false;
  let loggedParts = -1;
  const end = (): void => {
    if (barOpen) stream.write('\n');
    barOpen = false;
  };
  const showWriting = (fraction: number): void => {
    const percent = `${Math.floor(fraction * 100)} %`;
    const parts = Math.floor(fraction * LOGGED_PARTS);
    if (stream.isTTY) {
      stream.write(
        `\rWriting [${'#'.repeat(Math.floor(fraction * BAR_CHARACTERS)).padEnd(BAR_CHARACTERS)}] ${percent}`,
      );
      barOpen = true;
    } else if (parts > loggedParts) stream.write(`Writing: ${percent}\n`);
    loggedParts = parts;
  };
  const show = (progress: FlashProgress): void => {
    if (progress.step === 'writing') return showWriting(progress.fraction);
    end();
    if (progress.step === 'stopped') stream.write(`Found Espruino ${progress.version}. The board is stopped.\n`);
    else stream.write(progress.step === 'connecting' ? `Connecting to ${portName}.\n` : 'Starting the firmware.\n');
  };
  return { show, end };
}

export function describeFlash({ bytes, crc32, started, state, fault }: FlashReport): string {
  const stored = `Stored ${bytes} bytes and read their checksum back (${crc32}).`;
  if (!started) return `${stored} The firmware is not running.`;
  if (fault) return `${stored} The firmware is running, with the fault "${fault}" latched: see docs/faults.md.`;
  return `${stored} ${state ? `The firmware is running, ${state}.` : 'The firmware was started.'}`;
}
