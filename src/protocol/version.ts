// A firmware version is held as one number: 40134 is 4.1.34.
export const V4_1_17 = 40117;
export const V4_1_29 = 40129;
export const V4_2 = 40200;
export const V4_3 = 40300;
export const NEVER = 1e9;

/** Finds the version in text such as `4.1.34` or `USB Roboclaw 2x7a v4.2.8`. Gives 0 if there is none. */
export function parseVersion(text: string): number {
  const parts = /(\d+)\.(\d+)\.(\d+)/.exec(text);
  if (!parts) return 0;
  // No helper here: on Espruino a closure that its own scope names is freed only by a garbage collection.
  let version = 0;
  for (let index = 1; index <= 3; index++) version = version * 100 + Math.min(99, parseInt(parts[index], 10));
  return version;
}

export function formatVersion(version: number): string {
  return Math.floor(version / 10000) + '.' + (Math.floor(version / 100) % 100) + '.' + (version % 100);
}

/** Nothing documents 4.2, so there the unit itself is asked which layout it has. */
export function isUndocumented(version: number): boolean {
  return version >= V4_2 && version < V4_3;
}
