const TURN_MS = 2;
/** The longest that sockets and signals are kept waiting. */
const BUDGET_MS = 20;
/** An engine that falls further behind than this runs slow instead of racing to catch up. */
const LARGEST_LAG_MS = 100;

/** Keeps a simulation in step with the wall clock. Returns a function that stops it. */
export function followWallClock(simulation: { nowMs: number; run(durationMs: number): void }): () => void {
  let offsetMs = performance.now() - simulation.nowMs;
  const timer = setInterval(() => {
    const startMs = performance.now();
    offsetMs = Math.max(offsetMs, startMs - simulation.nowMs - LARGEST_LAG_MS);
    while (simulation.nowMs < startMs - offsetMs && performance.now() - startMs < BUDGET_MS) simulation.run(1);
  }, TURN_MS);
  return () => clearInterval(timer);
}
