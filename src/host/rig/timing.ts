// The timed checks: a step, and each way of stopping. Times run from a request to the board to the unit's reading.
import { BOARDS } from '../../../board/index.js';
import { stopTimes } from '../../config/stop-times.js';
import { watchdog } from '../../config/timing.js';
import { BridgeError } from '../../errors.js';
import { largest, type Bench } from './bench.js';
import { finding, verdict } from './findings.js';
import { STILL_DUTY } from './judge.js';
import type { RigMode } from './modes.js';
import { pollDuties } from './poll.js';
import type { Check, Finding, Pair, SweepPoint, Trace } from './types.js';

const TEST_DUTY = 0.4;
/** How long past its limit a late result is waited for, to report how late it is. */
const PATIENCE_MS = 500;

const isStill = (duties: Pair): boolean => largest(duties) <= STILL_DUTY;

function inTime(name: string, tookMs: number | undefined, limitMs: number, problem: Finding): Check {
  const [value, limit] = [tookMs === undefined ? undefined : Math.round(tookMs), Math.ceil(limitMs)];
  const measured = value === undefined ? `not within ${limit + PATIENCE_MS} ms` : `${value} ms`;
  const late = value === undefined || value > limit;
  return verdict(name, late && problem, { measured, expected: `at most ${limit} ms`, value, limit });
}

export class Timing {
  private readonly duty: number;
  private readonly stops: ReturnType<typeof stopTimes>;
  /** The reading before a stop. Its trace starts there, since the first poll may already find the motors still. */
  private runningDuty = 0;

  constructor(
    private readonly bench: Bench,
    private readonly mode: RigMode,
    private readonly traces: Trace[],
  ) {
    const limit = (this.duty = Math.min(TEST_DUTY, bench.topDuty(0), bench.topDuty(1)));
    // The figures that `check` prints, for a ramp that starts from the test's duty.
    const motors = mode.config.motors.map((motor) => ({ ...motor, limit, speedRampCps2: Infinity }));
    this.stops = stopTimes({ ...mode.config, motors }, mode.output);
  }

  /** From rest, until both motors are half way, less what the config's ramp takes for that. */
  async response(sweep: SweepPoint[]): Promise<Check> {
    const { bench, duty } = this;
    // A duty that falls short has its own check, and must not look like a delay.
    const gains = sweep
      .filter((point) => point.speedsCps && point.command > 0)
      .map((point) => point.duties[point.motor] / point.command);
    const isHalfWay = (duties: Pair): boolean => duties.every((each, motor) => each >= (gains[motor] * duty) / 2);
    const longestRampMs = (await bench.drive([duty, duty])) / 2;
    const rampMs = longestRampMs * (1 - BOARDS[bench.config.board].clockError);
    const limitMs = bench.lagMs(this.mode) + longestRampMs;
    const tookMs = await this.watch('step', limitMs, isHalfWay);
    const problem = finding('slow', 'The unit follows a command late.');
    return inTime('response time', tookMs && Math.max(0, tookMs - rampMs), limitMs - rampMs, problem);
  }

  async silence(): Promise<Check> {
    const { bench } = this;
    await this.getGoing();
    await bench.drive([this.duty, this.duty]);
    await bench.board.fallSilent();
    const limitMs = this.stops.silence.ms! + bench.allowanceMs;
    const problem = finding('slow-stop', 'The motors stop late when commands cease.');
    const check = inTime('stop on silence', await this.watch('silence', limitMs, isStill), limitMs, problem);
    await bench.board.disarm();
    return check;
  }

  /** An `estop` also sends zero, so the unit must report the stop input too. */
  async stopLine(): Promise<Check> {
    const { bench } = this;
    await bench.arm();
    await this.getGoing();
    await bench.board.fallSilent();
    const limitMs = this.stops.estop.ms! + bench.allowanceMs;
    const startMs = bench.nowMs;
    const untilStopped = async (): Promise<number | undefined> => {
      const stopped = (await this.watch('stop line', limitMs, isStill)) !== undefined && (await bench.seesStop(true));
      return stopped ? bench.nowMs - startMs : undefined;
    };
    const [, tookMs] = await Promise.all([bench.board.halt(), untilStopped()]);
    await bench.board.undoHalt();
    const problem =
      tookMs === undefined
        ? finding('stop-wire', 'The stop line does not stop the unit.')
        : finding('slow-stop', 'The stop line acts late.');
    return inTime('stop line', tookMs, limitMs, problem);
  }

  /** Hangs the firmware. The board restarts in the config's first mode. */
  async watchdog(): Promise<Check> {
    const { bench } = this;
    const { board } = bench;
    const { ms, layer } = this.stops.hang;
    await bench.arm();
    await this.getGoing();
    await board.fallSilent();
    const limitMs = ms! + bench.allowanceMs;
    const hungMs = bench.nowMs;
    // No reply will come.
    board.bridge.request('hang').catch(() => undefined);
    let check: Check;
    try {
      // Reads over USB may feed the unit's serial timeout, so where that is the stop, there is one look at the end.
      const quietMs = layer === 'unit timeout' ? limitMs : 0;
      const tookMs = await this.watch('hang', limitMs, isStill, quietMs);
      check = inTime(
        'watchdog',
        tookMs,
        limitMs,
        finding('slow-stop', 'The motors stop late when the firmware hangs.'),
      );
      check.measured = `${quietMs && check.status === 'pass' ? 'within ' : ''}${check.measured}`;
      check.expected += `, by the ${layer}`;
      await board.wait(hungMs + watchdog(BOARDS[bench.config.board]).worstMs - bench.nowMs);
    } finally {
      await board.reconnect();
    }
    const { fault, state } = await board.bridge.status();
    if (state === 'armed') {
      throw new BridgeError('no-restart', 'The board did not restart when told to hang.', 'Flash it again.');
    }
    if (fault === 'watchdog') await board.bridge.clear();
    return check;
  }

  private async getGoing(): Promise<void> {
    const duties = await this.bench.settleAt(this.mode, [this.duty, this.duty]);
    // A stop of motors that were not running would pass for a fast one.
    if (isStill(duties)) {
      const { code, cause, remedy } = finding('no-signal', 'The motors no longer start, so a stop cannot be timed.');
      throw new BridgeError(code, cause, remedy);
    }
    this.runningDuty = largest(duties);
  }

  /** Polls the duties, and gives the time from now until `done` holds. */
  private async watch(
    name: string,
    limitMs: number,
    done: (duties: Pair) => boolean,
    quietMs: number = 0,
  ): Promise<number | undefined> {
    const { bench } = this;
    const startMs = bench.nowMs;
    const samples: Trace['samples'] = done === isStill && !quietMs ? [[0, this.runningDuty]] : [];
    if (!quietMs) this.traces.push({ name, samples });
    let tookMs: number | undefined;
    await pollDuties(bench.route.unit, quietMs, (duties) => {
      const atMs = bench.nowMs - startMs;
      samples.push([Number(atMs.toFixed(1)), largest(duties)]);
      bench.board.keepAlive();
      if (done(duties)) tookMs = quietMs && samples.length === 1 ? quietMs : atMs;
      return tookMs !== undefined || atMs > limitMs + PATIENCE_MS;
    });
    return tookMs;
  }
}
