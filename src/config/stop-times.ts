import { BOARDS } from '../../board/index.js';
import type { BoardProfile } from '../../board/types.js';
import { BridgeError } from '../errors.js';
import { analogFloatMs, analogSettleMs } from './analog.js';
import { longestPeriodMs } from './timeouts.js';
import { longestWaits, packetStopMs, serialWireMs, watchdog, wireMs } from './timing.js';
import type { Mode, RobotConfig } from './types.js';
import { MODES } from './unit-mode.js';

export type StopFault =
  'button' | 'estop' | 'silence' | 'exception' | 'hang' | 'lost-timer' | 'reset' | 'reload' | 'cut-wire';

export type StopLayer =
  | 'stop line'
  | 'zero command'
  | 'command timeout'
  | 'watchdog'
  | 'heartbeat'
  | 'restart'
  | 'signal loss'
  | 'unit timeout'
  | 'link timeout'
  | 'analog network'
  | 'none'
  | 'not fitted';

/** A modelled worst case, from the fault to a stop at the unit's inputs. */
export interface StopTime {
  /** Null when nothing stops the motors, and when the fault cannot be raised (the layer is then `not fitted`). */
  ms: number | null;
  /** The layer that acts first. */
  layer: StopLayer;
  /** What the project aims for, where it sets a figure. */
  limitMs?: number;
  /** For a button or `estop`: when the zero command has arrived too, and its limit. */
  zero?: { ms: number; limitMs: number };
  /** For silence: when the ramp to zero begins. */
  rampStartMs?: number;
}

/** Published for firmware 4.3. The figure on older firmware is unconfirmed. */
const SIGNAL_LOSS_MS = 100;
const RC_FRAME_MS = 20;
const RC_PULSE_MS = 2;
/** From the start of an event's handler to the stop line. */
const HANDLER_MS = 1;
const LINE_HANDLER_MS = 2;
/** From the stop line until the output has been told zero. */
const ZERO_HANDLER_MS = 2.5;
/** `estop` with its checksum and line end. */
const ESTOP_BYTES = 16;
const LIMIT_MS = { stopLine: 15, zero: 30, hang: 100, hangOutlivingRestart: 150 };

type Candidate = [ms: number | undefined | false, layer: StopLayer];

function first(...candidates: Candidate[]): StopTime {
  const acting = candidates.filter((each): each is [number, StopLayer] => Number.isFinite(each[0]));
  const [best] = acting.sort((a, b) => a[0] - b[0]);
  return best ? { ms: Math.ceil(best[0]), layer: best[1] } : { ms: null, layer: 'none' };
}

/** From the output being told zero until that has reached every unit. */
function zeroCommandMs({ outputs, loopHz }: RobotConfig, mode: Mode, board: BoardProfile): number {
  if (mode === 'rc') return (board.rcByPwm ? RC_FRAME_MS : 1000 / loopHz) + outputs.rc!.centreUs / 1000;
  if (mode === 'analog') return analogSettleMs(outputs.analog!);
  if (mode === 'packet') return packetStopMs(outputs.packet!);
  // The bytes on their way to one unit go first.
  const serial = outputs.serial!;
  return serialWireMs(serial) / Math.max(1, serial.select.length) + serialWireMs(serial);
}

/** How long after a stop the firmware holds the stop line low, however soon it is asked to arm. */
export function stopSettleMs(config: RobotConfig): number {
  const modes = MODES.filter((mode) => config.outputs[mode]);
  return 2 * Math.max(...modes.map((mode) => zeroCommandMs(config, mode, BOARDS[config.board]))) + ZERO_HANDLER_MS;
}

function rampMs({ motors }: RobotConfig, mode: Mode): number {
  const seconds = motors.map(({ limit, dutyRampPerS, maxSpeedCps, speedRampCps2 }) =>
    Math.max(limit / dutyRampPerS, mode === 'packet' ? (limit * maxSpeedCps) / speedRampCps2 : 0),
  );
  return 1000 * Math.max(...seconds);
}

/** What stops the motors, and how soon, once the signal ends. */
function signalEnds({ outputs: { rc, analog, packet } }: RobotConfig, mode: Mode, board: BoardProfile): Candidate {
  if (mode === 'rc') return [rc!.profile === 'failsafe' && SIGNAL_LOSS_MS + RC_PULSE_MS, 'signal loss'];
  if (mode === 'packet') return [packet!.unitTimeoutMs + packetStopMs(packet!), 'unit timeout'];
  if (mode === 'serial') return [false, 'none'];
  const pulls = [undefined, board.restPull(analog!.s1), board.restPull(analog!.s2)];
  return [Math.max(...pulls.map((pull) => analogFloatMs(analog!, pull))), 'analog network'];
}

/** The worst time to a stop for each fault, and the layer that acts. */
export function stopTimes(config: RobotConfig, mode: Mode): Record<StopFault, StopTime> {
  if (!config.outputs[mode]) {
    throw new BridgeError('no-such-mode', `The config has no ${mode} output.`, `Add it under "outputs.${mode}".`);
  }
  const board = BOARDS[config.board];
  const { safety, host, outputs } = config;
  const periodMs = longestPeriodMs(config.loopHz, board);
  const slowClock = 1 / (1 - board.clockError);
  // An event waits for the callback that is running. A long tick looks at the button halfway.
  const { callbackMs: tickMs, buttonMs } = longestWaits(config, mode, board);
  const zeroMs = ZERO_HANDLER_MS + zeroCommandMs(config, mode, board);
  const hasLine = safety.stopLine !== undefined;
  const latched = (ms: number): StopTime => first([hasLine && ms, 'stop line'], [ms + zeroMs, 'zero command']);
  const asked = (ms: number, allowanceMs: number): StopTime => ({
    ...latched(ms),
    limitMs: (hasLine ? LIMIT_MS.stopLine : LIMIT_MS.zero) + allowanceMs,
    zero: { ms: Math.ceil(ms + zeroMs), limitMs: LIMIT_MS.zero + allowanceMs },
  });

  const [endMs, endLayer] = signalEnds(config, mode, board);
  const endsWithLoop = mode === 'packet' || (mode === 'rc' && !board.rcByPwm);
  const deadLoop = (resetMs: number, lineLayer: StopLayer): StopTime => {
    const released = !board.pinsOutliveRestart;
    return first(
      [hasLine && released && resetMs + HANDLER_MS, lineLayer],
      [safety.heartbeat?.timeoutMs, 'heartbeat'],
      [endMs && (endsWithLoop ? endMs : released && resetMs + endMs), endLayer],
      [resetMs + board.bootMs + (hasLine ? 0 : zeroMs), 'restart'],
    );
  };
  const hangLimitMs = !board.pinsOutliveRestart
    ? LIMIT_MS.hang
    : Math.max(LIMIT_MS.hangOutlivingRestart, mode === 'packet' && endMs ? Math.ceil(endMs) : 0);
  const hang = { ...deadLoop(watchdog(board).worstMs, 'watchdog'), limitMs: hangLimitMs };

  const hostWireMs = host.uart ? wireMs(ESTOP_BYTES, host.uart.baud) : 0;
  const hostDelayMs = host.uart || board.usbDevice !== 'USB' ? board.inputDelayMs : 0;
  const rampStartMs = hostDelayMs + safety.commandTimeoutMs * slowClock + periodMs;
  // A unit whose return wire is cut still hears motion, so only the firmware can stop it. The last replies are
  // read a tick after they came, and the timeout is looked at once a tick.
  const linkLost = outputs.packet && latched(outputs.packet.linkTimeoutMs * slowClock + 2 * periodMs + tickMs).ms!;
  const notFitted: StopTime = { ms: null, layer: 'not fitted' };

  return {
    button: safety.button ? asked(buttonMs + HANDLER_MS, 0) : notFitted,
    estop:
      host.protocol === 'native'
        ? asked(hostWireMs + hostDelayMs + tickMs + LINE_HANDLER_MS, Math.ceil(hostWireMs) + hostDelayMs)
        : notFitted,
    silence: {
      ...first([rampStartMs + rampMs(config, mode) * slowClock + periodMs + zeroMs, 'command timeout']),
      rampStartMs: Math.ceil(rampStartMs),
    },
    exception: latched(tickMs + HANDLER_MS),
    hang,
    'lost-timer': hang,
    reset: { ...deadLoop(0, 'stop line'), limitMs: hangLimitMs },
    // A pulse that the loop times is cancelled by the reload, so it cannot be counted on to say zero.
    reload:
      mode === 'rc' && !board.rcByPwm && !hasLine
        ? first([endMs && tickMs + endMs, endLayer])
        : latched(tickMs + HANDLER_MS),
    'cut-wire':
      mode === 'packet'
        ? first([Math.max(linkLost!, hasLine ? 0 : Number(endMs)), 'link timeout'])
        : first([endMs, endLayer]),
  };
}
