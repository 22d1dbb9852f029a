import type { Simulation } from './simulation.js';
import { framed } from './framing.js';

const BOOT_MS = 2500;
const PRESS_MS = 200;

export interface ProgramRun {
  /** False if the firmware latched a fault. */
  ok: boolean;
  events: { timeMs: number; line: string }[];
  /** Where each motor ended, M1 then M2 of each unit. */
  motors: { duty: number; speedCps: number; positionCounts: number }[];
}

/** Starts the user's program as its config says, and collects what the board sends until `durationMs` have passed. */
export function watchProgram(simulation: Simulation, durationMs: number): ProgramRun {
  const { config, host, clock } = simulation;
  const events: ProgramRun['events'] = [];
  const stopListening = host.onLine((line) => events.push({ timeMs: Math.round(simulation.nowMs), line }));
  const { trigger, button } = config.start;
  clock.schedule(BOOT_MS * 1000, () => {
    if (trigger === 'host') host.write(`${framed(config, 'start')}\n`);
    if (trigger !== 'button' || !button) return;
    simulation.pin(button).set(false);
    clock.schedule(PRESS_MS * 1000, () => simulation.pin(button).set(undefined));
  });
  simulation.run(durationMs);
  stopListening();
  const motors = simulation.units.flatMap((unit) => unit.motors);
  return {
    ok: !events.some(({ line }) => /^(!fault|err) /.test(line)),
    events,
    motors: motors.map(({ duty, speedCps, positionCounts }) => ({
      duty: Number(duty.toFixed(3)),
      speedCps: Math.round(speedCps),
      positionCounts: Math.round(positionCounts),
    })),
  };
}

export function formatProgramRun({ events, motors }: ProgramRun): string {
  // A program's text must not reach the terminal as control codes.
  const printable = (line: string): string => line.replace(/[^ -~\xa0-\xff]/g, '?');
  const lines = events.map(({ timeMs, line }) => `${(timeMs / 1000).toFixed(3).padStart(8)} s  ${printable(line)}`);
  const ends = motors.map(
    ({ duty, positionCounts }, index) =>
      `Motor ${index + 1} ended at duty ${duty}, ${positionCounts} counts from its start.`,
  );
  return [...(lines.length ? lines : ['The board sent nothing.']), '', ...ends].join('\n');
}
