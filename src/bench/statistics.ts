export interface Spread {
  median: number;
  p999: number;
  worst: number;
}

export function round(value: number, digits = 3): number {
  return Number(value.toFixed(digits));
}

/** Nearest-rank percentiles, in milliseconds. Under 1000 samples, the 99.9th is the worst. */
export function spreadMs(samplesUs: readonly number[]): Spread | null {
  if (!samplesUs.length) return null;
  const sorted = Float64Array.from(samplesUs).sort();
  const at = (thousandths: number): number => round(sorted[Math.ceil((thousandths * sorted.length) / 1000) - 1] / 1000);
  return { median: at(500), p999: at(999), worst: at(1000) };
}

/** The highest whole number from 1 to `limit` that passes, or 0, given that all below one that passes do too. */
export async function highestPassing(
  guess: number,
  limit: number,
  passes: (value: number) => Promise<boolean>,
): Promise<number> {
  let [good, bad] = [0, limit + 1];
  for (let next = Math.min(guess, limit); bad - good > 1;) {
    if (await passes(next)) good = next;
    else bad = next;
    next = Math.min(Math.floor((good + bad) / 2), good ? Math.ceil(good * 1.25) : Infinity);
  }
  return good;
}

/** A repeatable stream of numbers from 0 up to 1 (xorshift32). */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}
