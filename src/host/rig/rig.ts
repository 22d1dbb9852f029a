// A whole run of the rig. It knows the board and the unit only through their two ports.
import type { RobotConfig } from '../../config/types.js';
import { BridgeError } from '../../errors.js';
import type { Port } from '../port.js';
import { hasCode } from '../unit/advice.js';
import { routeTo, type Route } from '../unit/apply.js';
import { writeBackup } from '../unit/backup.js';
import { connectUnit } from '../unit/connect.js';
import { readSettings } from '../unit/settings.js';
import { isBoardsTimeout } from '../unit/setup.js';
import { Bench } from './bench.js';
import { Driver } from './driver.js';
import { gatherFindings, hasFailed, skipped, verdict } from './findings.js';
import { chooseModes, type RigMode } from './modes.js';
import { checkRigConfig, checkSafeToSwitch, compareMode } from './preflight.js';
import { openTheLoops, restore } from './restore.js';
import type { Check, ModeResult, RigReport } from './types.js';
import { walkMode } from './walk.js';

/** Each is called again after a restart, which takes a USB port away. What they open is closed by the rig. */
export interface RigPorts {
  openBoard(): Promise<Port>;
  openUnit(): Promise<Port>;
}

export interface RigOptions {
  /** A new file for the unit's settings. */
  backup: string;
  /** By default every mode that the config has pins for. */
  modes?: RigMode[];
  /** The largest duty. By default 1, or the motor's `limit`. */
  power?: number;
  /** Save each mode and restart the unit, for firmware that takes a new mode only when it starts. */
  restart?: boolean;
  source?: RigReport['source'];
  signal?: AbortSignal;
  onBackup?: (file: string) => void;
  onStep?: (step: string) => void;
  onMode?: (result: ModeResult) => void;
}

/** Rejects only before anything has been changed. From then on, whatever goes wrong is in the report. */
export async function runRig(config: RobotConfig, ports: RigPorts, options: RigOptions): Promise<RigReport> {
  checkRigConfig(config);
  const board = await Driver.connect(ports.openBoard, options.signal);
  let unitPort: Port | undefined;
  let route: Route | undefined;
  try {
    unitPort = await ports.openUnit();
    route = await routeTo(await connectUnit(unitPort), ports.openUnit);
    if (!route.usb) {
      throw new BridgeError(
        'needs-usb',
        `${unitPort.name} reaches the unit through S1 and S2, where it would stop answering outside packet mode.`,
        "Give the unit's own USB port as --unit.",
      );
    }
    return await runConnected(config, board, route, options);
  } finally {
    await board.close();
    await (route?.unit.link.port ?? unitPort)?.close();
  }
}

async function runConnected(config: RobotConfig, board: Driver, route: Route, options: RigOptions): Promise<RigReport> {
  const { power = 1, restart = false, source = 'ports', onStep } = options;
  const { product, firmware, link } = route.unit;
  const [startedAt, startMs] = [new Date().toISOString(), board.clock.nowMs()];
  const { mode: boardMode } = await board.bridge.status();
  const settings = await readSettings(route.unit);
  const timeoutS = settings.serialTimeout?.timeoutS;
  if (isBoardsTimeout(config, route, timeoutS)) settings.serialTimeout = { timeoutS: 0 };
  const backup = writeBackup([{ unit: 1, product, firmware, settings }], options.backup);
  options.onBackup?.(backup);

  const bench = new Bench(config, board, route, settings, { power, restart });
  const checks = compareMode(bench);
  const modes = options.modes ?? chooseModes(config);
  const results = modes.map(emptyResult);
  let changed = false;
  let restored = true;
  let interrupted = false;
  try {
    await board.disarm();
    const safety = await checkSafeToSwitch(bench);
    checks.push(...safety);
    if (!hasFailed(safety)) {
      await board.bridge.clear();
      await bench.measureAllowance();
      changed = true;
      await openTheLoops(bench);
      await walkModes(bench, modes, results, options);
    }
  } catch (error) {
    await board.halt().catch(() => undefined);
    if (!(error instanceof BridgeError)) throw error;
    interrupted = hasCode(error, 'interrupted');
    checks.push(await describeAbort(board, error));
  } finally {
    if (changed) {
      onStep?.("Restoring the unit's settings");
      checks.push(await restore(bench, { boardMode, backup, save: restart }));
      restored = checks.at(-1)?.status === 'pass';
    }
    await board.undoHalt().catch(() => undefined);
  }

  const findings = gatherFindings(checks, results);
  return {
    outcome: interrupted ? 'interrupted' : findings.length ? 'failed' : 'passed',
    source,
    startedAt,
    durationMs: Math.round(bench.nowMs - startMs),
    board: { name: config.board, port: board.port.name, config: board.bridge.firmware.config },
    unit: { product, firmware, port: link.port.name },
    allowanceMs: bench.allowanceMs,
    backup,
    restored,
    findings,
    checks,
    modes: results,
  };
}

function emptyResult({ number, output, title }: RigMode): ModeResult {
  const checks = [skipped('all checks', 'The run ended before this mode.')];
  return { mode: number, output, title, status: 'skip', durationMs: 0, checks, sweep: [], traces: [] };
}

async function describeAbort(board: Driver, error: BridgeError): Promise<Check> {
  const { code, message, remedy } = await board.explain(error);
  return verdict('run completed', { code, cause: message, remedy }, { measured: `ended by ${code}` });
}

async function walkModes(bench: Bench, modes: RigMode[], results: ModeResult[], options: RigOptions): Promise<void> {
  for (const [index, mode] of modes.entries()) {
    const result = Object.assign(results[index], { checks: [] });
    const startMs = bench.nowMs;
    // A hang restarts the board, and is the same for every mode of one output.
    const hangs = !results.some(({ output, checks }) => output === mode.output && checks.some(isWatchdog));
    const onStep = (step: string): void => options.onStep?.(`[${index + 1}/${modes.length}] ${mode.title}: ${step}`);
    let finished = false;
    try {
      await walkMode(bench, mode, result, { hangs, onStep });
      await bench.board.disarm();
      finished = true;
    } finally {
      if (!finished) results[index].checks.push(skipped('further checks', 'The run ended here.'));
      result.status = hasFailed(result.checks) ? 'fail' : finished ? 'pass' : 'skip';
      result.durationMs = Math.round(bench.nowMs - startMs);
    }
    options.onMode?.(result);
  }
}

function isWatchdog({ name }: Check): boolean {
  return name === 'watchdog';
}
