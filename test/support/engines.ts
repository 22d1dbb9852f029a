import { picoUnavailableReason } from '../../src/sim/pico/image.js';
import type { EngineName } from '../../src/sim/simulation.js';

/** A `describe` for tests on the pico engine. Without its files they are skipped, and the title says why. */
export function onPico(title: string, tests: (this: Mocha.Suite) => void): void {
  const reason = picoUnavailableReason();
  if (reason) describe.skip(`${title} (skipped: ${reason})`, tests);
  else describe(title, tests);
}

/** The same tests on each engine. */
export function onBothEngines(title: string, tests: (engine: EngineName) => void): void {
  describe(`${title}, on the model engine`, () => tests('model'));
  onPico(`${title}, on the pico engine`, () => tests('pico'));
}
