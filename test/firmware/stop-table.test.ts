import assert from 'node:assert/strict';
import { BOARDS } from '../../board/index.js';
import { resolveConfig } from '../../src/config/load.js';
import { stopTimes } from '../../src/config/stop-times.js';
import { fileFor } from '../support/configs.js';
import { onBothEngines } from '../support/engines.js';
import { assertAtMost, BOARD_NAMES, MODES, type Robot } from './robot.js';
import { awaitPulseEnd, bootWithProbe, cause, type TrialFault } from './stop-trial.js';

const LINE = 'duty 0.95 -0.95';
const RAMP_PER_S = 10;
const RAMP_MS = 1000 / RAMP_PER_S;
const LIMIT_MS = { stopLine: 15, zero: 30, hang: 100, esp32Hang: 150, esp32Input: 100 };
/** The unit's own stop on RC signal loss, which runs from the start of the last pulse or its end. */
const SIGNAL_LOSS_MS = 102;
/** A frame that is on the wire as the fault comes restarts the unit's timeout. */
const FRAME_MS = 2;

/** `latches` is the fault's name in `status`; `words` name it in a warning of `check`. */
const FAULTS: Record<TrialFault, { words: string; latches?: string; restarts?: boolean }> = {
  button: { words: 'the button', latches: 'button' },
  estop: { words: 'estop', latches: 'estop' },
  silence: { words: 'silence' },
  exception: { words: 'an exception', latches: 'exception' },
  uncaught: { words: 'an exception', latches: 'exception' },
  hang: { words: 'a hang', latches: 'watchdog', restarts: true },
  'lost-timer': { words: 'a lost timer', latches: 'watchdog', restarts: true },
  reset: { words: 'a reset', restarts: true },
  reload: { words: 'a reload', restarts: true },
  'cut-wire': { words: 'a cut signal wire' },
};

const heartbeat = { safety: { heartbeat: { pin: 'D4' } } };
const noStopLine = { safety: { stopLine: undefined, allowNoStopLine: true } };
const mcu = { outputs: { rc: { profile: 'mcu' } } };

const SETUPS = [
  ...BOARD_NAMES.flatMap((board) => MODES.map((mode) => ({ board, mode, variant: '', overrides: {} }))),
  ...MODES.map((mode) => ({ board: 'espruino-pico', mode, variant: ' with a slow clock', overrides: {}, slow: true })),
  { board: 'esp32', mode: 'analog', variant: ' with a heartbeat', overrides: heartbeat },
  { board: 'esp32', mode: 'serial', variant: ' with a heartbeat', overrides: heartbeat },
  { board: 'esp32', mode: 'rc', variant: ' with the mcu profile', overrides: mcu },
  { board: 'esp32', mode: 'rc', variant: ' without a stop line', overrides: noStopLine },
  ...MODES.map((mode) => ({ board: 'pi-pico', mode, variant: ' without a stop line', overrides: noStopLine })),
] as const;

/** The limits of docs/safety.md, worked out without the code that `check` uses. Undefined where none can be kept. */
function limitMs({ board, mode, safety, outputs, loopHz }, fault: TrialFault) {
  const periodMs = 1000 / loopHz / (1 - BOARDS[board].clockError);
  const inputMs = board === 'esp32' ? LIMIT_MS.esp32Input : 0;
  const actMs = safety.stopLine ? LIMIT_MS.stopLine : LIMIT_MS.zero;
  const signalEndsMs = {
    rc: outputs.rc?.profile === 'failsafe' ? SIGNAL_LOSS_MS : undefined,
    analog: LIMIT_MS.zero,
    packet: outputs.packet?.unitTimeoutMs + FRAME_MS,
  }[mode];
  if (fault === 'button' || fault === 'uncaught') return actMs;
  if (fault === 'estop') return actMs + inputMs;
  // The probe throws in the next tick.
  if (fault === 'exception') return periodMs + actMs;
  if (fault === 'silence') return inputMs + safety.commandTimeoutMs + 2 * periodMs + RAMP_MS + LIMIT_MS.zero;
  if (fault === 'cut-wire') return signalEndsMs;
  if (fault === 'reload') return safety.stopLine || board !== 'esp32' ? actMs : LIMIT_MS.esp32Hang;
  if (board !== 'esp32') {
    if (safety.stopLine) return LIMIT_MS.hang;
    return fault === 'reset' && mode === 'analog' ? LIMIT_MS.zero : undefined;
  }
  if (safety.heartbeat || (mode === 'rc' && signalEndsMs)) return LIMIT_MS.esp32Hang;
  return mode === 'packet' ? signalEndsMs : undefined;
}

/** The host keeps sending `duty` throughout, except in silence. Leaves the robot ready to be armed. */
function tryFault(robot: Robot, fault: TrialFault, { phase, watchMs, deaf, clockError }) {
  const { sim } = robot;
  const { defects } = sim.units[0];
  defects.ignoresS3 = false;
  robot.must('arm');
  defects.ignoresS3 = deaf;
  robot.drive(LINE, RAMP_MS + (sim.config.board === 'esp32' ? 200 : 80) + phase * 50);
  robot.assertDuties([0.95, -0.95], 0.05);

  const line = sim.stopLine.record();
  const startMs = cause(robot, fault, clockError);
  sim.run(startMs + watchMs - sim.nowMs);
  const after = robot.changes.filter(({ timeMs }) => timeMs >= startMs);
  const stopMs = robot.stoppedAfterMs(startMs);
  const rampStartMs = after.find(({ duty }) => Math.abs(duty) < 0.9)?.timeMs - startMs;
  for (const { motor, duty, timeMs } of after) {
    const earlier = after.filter((change) => change.motor === motor && change.timeMs < timeMs);
    assert.ok(
      !duty || earlier.every((change) => change.duty),
      `motor ${motor + 1} moved again at ${timeMs - startMs} ms`,
    );
  }

  const stoppedMs = sim.nowMs;
  const { restarts, latches } = FAULTS[fault];
  if (fault === 'cut-wire') {
    robot.silence();
    sim.run(sim.config.safety.commandTimeoutMs + 3 * RAMP_MS);
    awaitPulseEnd(robot);
    sim.mend('signal');
    sim.run(100);
  } else {
    sim.setButton(false);
    if (restarts) robot.awaitBoot();
    if (fault !== 'silence') robot.drive(LINE, 120);
    robot.silence();
  }
  const status = robot.status();
  const unnamed = latches === 'watchdog' && sim.config.board === 'esp32';
  const linkLost = fault === 'cut-wire' && sim.config.mode === 'packet';
  assert.equal(status.fault, linkLost ? 'link-lost' : unnamed ? null : (latches ?? null));
  assert.equal(status.state, status.fault ? 'fault' : restarts ? 'disarmed' : 'armed');
  robot.must('clear');
  sim.run(30);
  robot.assertStillSince(stopMs === Infinity ? sim.nowMs : stoppedMs);
  line.stop();
  if (status.state !== 'armed') assert.ok(!line.edges.some(({ high }) => high), 'the stop line rose without `arm`');
  return { stopMs, rampStartMs };
}

onBothEngines('time to stop at the motor', (engine) => {
  // Fractions of the host's 50 ms, which also fall all over the tick.
  const phases = engine === 'pico' ? [0.13] : [0, 0.13, 0.29, 0.47, 0.62, 0.76, 0.95];

  for (const { board, mode, variant, overrides, slow } of SETUPS) {
    if (engine === 'pico' && (board !== 'pi-pico' || variant)) continue;
    const motors = Array(2).fill({ dutyRampPerS: RAMP_PER_S, speedRampCps2: 44000 * RAMP_PER_S });
    const { config, warnings } = resolveConfig(fileFor(board, mode, { motors, ...overrides }));
    const periodMs = 1000 / config.loopHz / (1 - BOARDS[board].clockError);
    const clockError = BOARDS[board].clockError * (slow ? -1 : 1);
    const stated = stopTimes(config, mode);

    describe(`${board} in ${mode} mode${variant}`, () => {
      // One board takes fault after fault, unless a row has failed and left it in an unknown state.
      let healthy: Robot | undefined;
      async function worst(fault: TrialFault, watchMs: number, deaf = false) {
        const robot = healthy ?? (await bootWithProbe(config, engine, clockError));
        healthy = undefined;
        const trials = phases.map((phase) => tryFault(robot, fault, { phase, watchMs, deaf, clockError }));
        healthy = robot;
        return (key: keyof (typeof trials)[0]) => Math.max(...trials.map((trial) => trial[key]));
      }

      for (const fault of Object.keys(FAULTS) as TrialFault[]) {
        const limit = limitMs(config, fault);
        const promise = stated[fault === 'uncaught' ? 'exception' : fault];

        it(`${fault}: ${limit ? `within ${Math.ceil(limit)} ms` : 'no limit, and check warns'}`, async () => {
          const promisedMs = (promise.ms ?? Infinity) + (fault === 'exception' ? periodMs : 0);
          const measured = await worst(fault, Math.max(limit ?? 0, promise.ms ?? 1000) + 50);
          assertAtMost(measured('stopMs'), promisedMs, 'against what check states, the time to stop');
          if (limit) assertAtMost(measured('stopMs'), limit, 'the time to stop');
          else {
            const warned = warnings.some((warning) => /After [^.]*/.exec(warning)?.[0].includes(FAULTS[fault].words));
            assert.ok(warned, `no warning of ${measured('stopMs')} ms`);
          }

          if (fault === 'silence') {
            const inputMs = board === 'esp32' ? LIMIT_MS.esp32Input : 0;
            const rampLimitMs = inputMs + config.safety.commandTimeoutMs + periodMs;
            assertAtMost(measured('rampStartMs'), rampLimitMs, 'the time until the ramp starts');
            assertAtMost(
              measured('rampStartMs'),
              promise.rampStartMs,
              'against what check states, the start of the ramp',
            );
          }
          if (promise.zero && config.safety.stopLine) {
            const deaf = await worst(fault, promise.zero.ms + 50, true);
            const zeroLimitMs = limit - LIMIT_MS.stopLine + LIMIT_MS.zero;
            assertAtMost(deaf('stopMs'), zeroLimitMs, 'on a unit that ignores S3, the time to stop');
            assertAtMost(deaf('stopMs'), promise.zero.ms, 'against what check states, the time to zero');
          }
        });
      }
    });
  }
});
