// Turns what the board reports into what the page shows.
import { BOARDS } from '../../board/index.js';
import { configHash } from '../build/settings.js';
import type { Mode, RobotConfig } from '../config/types.js';
import { unitCount, unitMode } from '../config/unit-mode.js';
import { BridgeError } from '../errors.js';
import { explain } from '../faults.js';
import { RefusedError } from '../host/client/errors.js';
import type { Info, Status } from '../host/client/types.js';
import { STATUS_32 } from '../protocol/status.js';
import type { BoardView, Problem } from './messages.js';

export function problemOf(error: unknown): Problem {
  if (!(error instanceof BridgeError)) return { name: 'error', cause: String(error), remedy: 'Report it as a bug.' };
  // The page says what was refused in its own words.
  const cause =
    error instanceof RefusedError ? error.message.replace(/^.*? was refused \(.*?\)\. /, '') : error.message;
  return { name: error.code, cause, remedy: error.remedy };
}

function unitSetting(config: RobotConfig, name: Mode): string {
  const settings = Array.from({ length: unitCount(config, name) }, (_, index) => unitMode(config, name, index));
  const texts = new Set(settings.map(({ mode, option }) => `mode ${mode}, option ${option}`));
  return [...texts].join(' and ') || `${name} mode`;
}

function cautionsOf(config: RobotConfig, info: Info, status: Status): Problem[] {
  const cautions: Problem[] = [];
  for (const { address, up, problem, moving } of status.units ?? []) {
    const detail = `unit ${address}`;
    if (moving) {
      const cause = 'A motor is powered or turning although it was told to stop.';
      cautions.push({ name: 'still-moving', detail, cause, remedy: 'Cut the power, then check the stop line.' });
    }
    if (!up && problem) cautions.push({ name: problem, detail, ...explain(problem) });
  }
  if (status.button && status.fault !== 'button') cautions.push({ name: 'button', ...explain('button') });
  if (info.config !== configHash(config)) {
    cautions.push({
      name: 'other-config',
      cause: 'The board was built from another config, so the sides and top speeds used here may be wrong.',
      remedy: 'Flash this config, or start the dashboard with the one that is on the board.',
    });
  }
  return cautions;
}

export function describeBoard(config: RobotConfig, info: Info, status: Status): BoardView {
  const { state, mode, fault, detail, loop, link, freeVariables } = status;
  return {
    title: BOARDS[info.board]?.title ?? info.board,
    state,
    mode,
    modes: info.modes.map((name) => ({ name, unitSetting: unitSetting(config, name) })),
    sides: Array.from({ length: info.motors }, (_, motor) => config.motors.at(motor)?.side ?? 'none'),
    program: status.program,
    commandTimeoutMs: info.commandTimeoutMs,
    fault: state === 'fault' && fault ? { name: fault, detail, ...explain(fault) } : undefined,
    cautions: cautionsOf(config, info, status),
    units: (status.units ?? []).map(({ address, up, firmware, status: word }) => ({
      address,
      up,
      firmware,
      // The stop line holds a unit in e-stop whenever the robot is not armed.
      conditions: up ? STATUS_32.fromWire(word, []).filter((name) => name !== 'estop') : [],
    })),
    health: { loop, link, freeVariables },
  };
}
