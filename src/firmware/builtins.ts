// A built-in reached through a variable costs less than half as much as one found by name.
export const now: () => number = getTime;
export const clip: (value: number, min: number, max: number) => number = E.clip;
export const abs: (value: number) => number = Math.abs;
export const toInteger: (text: string) => number = parseInt;
export const later: <Argument>(action: (argument: Argument) => void, delayMs: number, argument?: Argument) => number =
  setTimeout;

/**
 * Blocks. For short waits, and for when no timer will run again.
 * @inline
 */
export function spinUntil(timeS: number): void {
  while (now() < timeS);
}

export function spinFor(durationS: number): void {
  const untilS = now() + durationS;
  spinUntil(untilS);
}
