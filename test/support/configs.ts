import type { BoardName } from '../../board/types.js';
import { resolveConfig } from '../../src/config/load.js';
import type { Mode, RobotConfig } from '../../src/config/types.js';

type Tree = Record<string, any>;

interface Wiring {
  outputs: Record<Mode, Tree>;
  safety: { stopLine: string; button: string };
  switchPin: string;
}

const WIRING: Record<BoardName, Wiring> = {
  'pi-pico': {
    outputs: {
      rc: { s1: 'D2', s2: 'D3' },
      analog: { s1: 'D4', s2: 'D5' },
      serial: { tx: 'D0' },
      packet: { tx: 'D0', rx: 'D1' },
    },
    safety: { stopLine: 'D10', button: 'D11' },
    switchPin: 'D14',
  },
  esp32: {
    outputs: {
      rc: { s1: 'D18', s2: 'D19' },
      analog: { s1: 'D32', s2: 'D33' },
      serial: { tx: 'D17' },
      packet: { tx: 'D17', rx: 'D16' },
    },
    safety: { stopLine: 'D23', button: 'D22' },
    switchPin: 'D4',
  },
  'espruino-pico': {
    outputs: {
      rc: { s1: 'B13', s2: 'B14' },
      analog: { s1: 'A6', s2: 'A7' },
      serial: { tx: 'A2' },
      packet: { tx: 'A2', rx: 'A3' },
    },
    safety: { stopLine: 'B3', button: 'B4' },
    switchPin: 'B5',
  },
};

/** Objects merge, lists replace, and `undefined` removes a key. */
function merge(base: Tree, overrides: Tree): Tree {
  const isObject = (value: unknown) => typeof value === 'object' && value !== null && !Array.isArray(value);
  const merged = { ...base };
  for (const [key, value] of Object.entries(overrides)) {
    merged[key] = isObject(value) && isObject(base[key]) ? merge(base[key], value) : value;
  }
  return JSON.parse(JSON.stringify(merged));
}

/** The contents of a `robot.json` with one output, a stop line and a button. */
export function fileFor(board: BoardName, mode: Mode, overrides: Tree = {}): Tree {
  const { outputs, safety } = WIRING[board];
  return merge({ board, mode, outputs: { [mode]: outputs[mode] }, safety }, overrides);
}

/** The contents of a `robot.json` with all four outputs wired to one unit. */
export function rigFile(board: BoardName, overrides: Tree = {}): Tree {
  const { outputs, safety, switchPin } = WIRING[board];
  const { tx, rx } = outputs.packet;
  const all = {
    rc: { s1: tx, s2: rx },
    analog: { ...outputs.analog, switchPin },
    serial: { tx, select: [rx] },
    packet: { tx, rx },
  };
  return merge({ board, mode: 'packet', rig: true, outputs: all, safety }, overrides);
}

export function configFor(board: BoardName, mode: Mode, overrides?: Tree): RobotConfig {
  return resolveConfig(fileFor(board, mode, overrides)).config;
}

export function rigConfig(board: BoardName, overrides?: Tree): RobotConfig {
  return resolveConfig(rigFile(board, overrides)).config;
}
