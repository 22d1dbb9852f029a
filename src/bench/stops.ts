import type { Bundle } from '../build/build.js';
import { type StopFault, stopTimes } from '../config/stop-times.js';
import { wireMs } from '../config/timing.js';
import type { RobotConfig } from '../config/types.js';
import { unitCount } from '../config/unit-mode.js';
import { nextChangeUs, settle } from './latency.js';
import { OutputWatch } from './output-watch.js';
import { Session } from './session.js';
import { round } from './statistics.js';

/** The faults that the loop answers are tried at more phases than those that the hardware does. */
const PHASES: Record<StopFault, number> = {
  button: 20,
  estop: 20,
  silence: 10,
  exception: 10,
  hang: 5,
  'lost-timer': 5,
  reset: 2,
  reload: 5,
  'cut-wire': 5,
};
/** A flood that had run for longer would have stopped the motors by itself. */
const FLOOD = { periodMs: 1, leadMs: 15 };
/** An `estop` that is still in the host's queue is bounded only by the firmware's stop for a flood. */
const FLOODED_ESTOP_MS = 150;
const MOVING_DUTY = 0.05;
const LONGEST_WAIT_MS = 2000;

/** Worst times in ms. Null means that it never happened, or that no stop line is fitted. */
export interface StopTimes {
  stopLineMs: number | null;
  /** Until every unit is told to stop or gives up by itself, with the stop line left out of account. */
  zeroMs: number | null;
  /** Trials in which the flood itself had stopped the motors before the fault came. They give no time. */
  stoppedEarly: number;
}

export interface Stop {
  fault: StopFault;
  quiet: StopTimes;
  flooded: StopTimes;
  limits: { stopLineMs?: number; zeroMs?: number; floodedMs?: number };
}

type Trial = Omit<StopTimes, 'stoppedEarly'> | undefined;

/** Far more lines than the board can act on. On a UART they fill the wire and no more, or they would queue at the host. */
function flood(session: Session, line: () => string): () => void {
  const { sim } = session;
  const { uart } = sim.config.host;
  const periodMs = uart ? 1.2 * wireMs(session.framed(line()).length, uart.baud) : FLOOD.periodMs;
  return sim.every(periodMs, () => sim.host.write(session.framed(line())));
}

function cause({ sim }: Session, fault: Exclude<StopFault, 'silence'>, estop: string): void {
  if (fault === 'button') sim.setButton(true);
  else if (fault === 'estop') sim.host.write(estop);
  else if (fault === 'cut-wire') sim.cut('signal');
  else sim.inject(fault);
}

function tryFault(session: Session, fault: Exclude<StopFault, 'silence'>, phase: number, flooded: boolean): Trial {
  const { sim } = session;
  const { outputs, mode, safety } = sim.config;
  const motors = sim.units.slice(0, unitCount(sim.config, mode)).flatMap((unit) => unit.motors);
  session.stream(session.swinging);
  sim.runUntil(() => motors.every(({ duty }) => Math.abs(duty) > MOVING_DUTY), 60_000, 'the motors to turn');
  const endFlood = flooded ? flood(session, session.swinging) : undefined;
  sim.run(FLOOD.leadMs);
  session.runToPhase(phase);
  if (!session.armed) return void endFlood?.();

  // Deaf to the stop line, the units show when the second layer acts.
  for (const unit of sim.units) unit.defects.ignoresS3 = true;
  const trial: Trial = { stopLineMs: null, zeroMs: null };
  const resets = sim.engine.resets.length;
  cause(session, fault, session.framed('estop'));
  let startMs = sim.nowMs;
  // A tick that still fed the watchdog shows that the injected fault had yet to begin.
  const stopListening = session.probe.ticks.listen(({ endUs }) => {
    if ((fault === 'hang' || fault === 'lost-timer') && !sim.engine.resets[resets]) startMs = endUs / 1000;
  });
  const stopWatching = sim.clock.every(50, () => {
    if (safety.stopLine && !sim.stopLineHigh) trial.stopLineMs ??= sim.nowMs - startMs;
    if (motors.every(({ duty }) => duty === 0)) trial.zeroMs ??= sim.nowMs - startMs;
  });
  const awaitsLine = safety.stopLine && (fault !== 'cut-wire' || mode === 'packet');
  const waitMs = LONGEST_WAIT_MS + (outputs.packet ? outputs.packet.unitTimeoutMs + outputs.packet.linkTimeoutMs : 0);
  while (sim.nowMs - startMs < waitMs && (trial.zeroMs === null || (awaitsLine && trial.stopLineMs === null)))
    sim.run(1);
  stopWatching();
  stopListening();
  endFlood?.();
  return trial;
}

/** From the last command to the start of the ramp, given as `zeroMs`. The flood is of lines that renew nothing. */
function trySilence(session: Session, watch: OutputWatch, phase: number, flooded: boolean): Trial {
  const steady = (): string => session.motionLine(() => 0.2);
  session.stream(steady);
  settle(session, watch);
  session.runToPhase(phase);
  session.stream(steady);
  session.endStream();
  const endFlood = flooded ? flood(session, () => 'no such request') : undefined;
  const zeroMs = (nextChangeUs(session, watch) - session.lastLineUs) / 1000;
  endFlood?.();
  return session.armed ? { stopLineMs: null, zeroMs } : undefined;
}

function recover(session: Session): void {
  const { sim } = session;
  session.endStream();
  sim.setButton(false);
  sim.mend('signal');
  for (const unit of sim.units) unit.defects.ignoresS3 = false;
  session.awaitTicks();
  // A reset may have left half a line behind.
  sim.host.write(`\n${session.framed('estop')}`);
  session.catchUp();
  session.arm();
}

function worst(trials: Trial[]): StopTimes {
  const timed = trials.filter((trial) => trial !== undefined);
  const of = (key: 'stopLineMs' | 'zeroMs'): number | null => {
    const longest = Math.max(...timed.map((trial) => trial[key] ?? Infinity));
    return Number.isFinite(longest) ? round(longest, 2) : null;
  };
  return { stopLineMs: of('stopLineMs'), zeroMs: of('zeroMs'), stoppedEarly: trials.length - timed.length };
}

export async function measureStops(config: RobotConfig, bundle: Bundle): Promise<Stop[]> {
  const modelled = stopTimes(config, config.mode);
  const session = await Session.start(config, { bundle: bundle.bytes, probe: true });
  const watch = new OutputWatch(session.sim);
  const faults = (Object.keys(PHASES) as StopFault[]).filter((fault) => modelled[fault].layer !== 'not fitted');
  return faults.map((fault) => {
    const sweep = (flooded: boolean): StopTimes =>
      worst(
        Array.from({ length: PHASES[fault] }, (_, step) => {
          recover(session);
          // A little after the tick begins, so that the first trial just misses it.
          const phase = step / PHASES[fault] + 0.02;
          return fault === 'silence'
            ? trySilence(session, watch, phase, flooded)
            : tryFault(session, fault, phase, flooded);
        }),
      );
    const { limitMs, zero } = modelled[fault];
    const limits = {
      stopLineMs: config.safety.stopLine ? limitMs : undefined,
      zeroMs: zero?.limitMs,
      floodedMs: fault === 'estop' ? FLOODED_ESTOP_MS : undefined,
    };
    return { fault, quiet: sweep(false), flooded: sweep(true), limits };
  });
}
