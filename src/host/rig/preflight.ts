// What is settled before any mode is changed or any motor moves.
import type { RobotConfig } from '../../config/types.js';
import { MODES, unitCount, unitMode } from '../../config/unit-mode.js';
import { BridgeError } from '../../errors.js';
import type { ConfigWord, StatusFlag } from '../../protocol/index.js';
import { withCommonOptions } from '../unit/apply.js';
import { describeValue } from '../unit/changes.js';
import { configWordOf } from '../unit/desired.js';
import type { Bench } from './bench.js';
import { finding, skipped, verdict } from './findings.js';
import { modeNumber, modeTitle } from './modes.js';
import type { Check } from './types.js';

/** Inputs that are merely active, which say nothing against the unit. */
const HARMLESS: StatusFlag[] = ['estop', 's4-active', 's5-active'];

/** Throws for a config that the rig cannot run, or not safely. */
export function checkRigConfig(config: RobotConfig): void {
  const refuse = (cause: string, remedy: string): never => {
    throw new BridgeError('not-a-rig', cause, remedy);
  };
  if (!config.rig) refuse('This config is not for a rig.', 'Add "rig": true and flash again. See docs/rig.md.');
  if (!config.safety.stopLine) {
    refuse('The rig needs the stop line to hold the motors between modes.', 'Wire it, and give "safety.stopLine".');
  }
  if (MODES.some((mode) => unitCount(config, mode) > 1)) {
    refuse('The rig tests one unit at a time.', 'Give one address, and at most one select pin.');
  }
  if (config.program) refuse('A program could move the motors during a test.', 'Remove "program" and flash again.');
  if (config.motors.some((motor) => motor.softLimits)) {
    refuse(
      'A motor has "softLimits", and the rig turns motors without end.',
      'Uncouple it from its load, and use a config without them.',
    );
  }
}

/** Compares the mode that the unit was found in with the config's. The rig sets each mode itself, so it can go on. */
export function compareMode({ config, original }: Bench): Check[] {
  const found = original.config as unknown as ConfigWord;
  const wanted = withCommonOptions(found, configWordOf(unitMode(config, config.mode, 0)));
  const [measured, expected] = [found, wanted].map(modeNumber).map((mode) => `mode ${mode} (${modeTitle(mode)})`);
  const wrongMode = finding('wrong-mode', `The unit was left in ${measured}, and the config starts in ${expected}.`);
  const modeCheck = verdict('mode as found', measured !== expected && wrongMode, { measured, expected });
  if (found.mode !== wanted.mode) return [modeCheck, skipped('option as found', 'It belongs to another mode.')];

  const optionOf = (word: ConfigWord): string =>
    'baud' in word
      ? `${word.baud} baud`
      : `MCU ${describeValue(word.mcu)}, exponential ${describeValue(word.exponential)}, RC flip ${describeValue(word.flipByPulse)}`;
  const options = { measured: optionOf(found), expected: optionOf(wanted) };
  const cause = `The unit is set to ${options.measured}, and the config needs ${options.expected}.`;
  const wrong = options.measured !== options.expected;
  return [
    modeCheck,
    verdict('option as found', wrong && finding('baud' in found ? 'wrong-baud' : 'wrong-option', cause), options),
  ];
}

export function judgeConditions(conditions: StatusFlag[]): Check {
  const names = [...new Set(conditions)].filter((flag) => !HARMLESS.includes(flag)).join(', ');
  const problem = names !== '' && finding('unit-status', `The unit reports ${names}.`);
  return verdict('unit status', problem, { measured: names || 'no warning or fault' });
}

/** Nothing may be switched unless all of these pass. The board is disarmed. */
export async function checkSafeToSwitch(bench: Bench): Promise<Check[]> {
  const { config, board, original } = bench;
  const otherBuild = finding('wrong-firmware', "The board's firmware was built from another config.");
  const built = await board.isBuiltFrom(config);
  const checks = [
    verdict('board firmware', !built && otherBuild, { measured: `built from ${built ? 'this' : 'another'} config` }),
    judgeConditions(await bench.conditions()),
  ];

  const input = config.safety.stopInput;
  const role = describeValue(original.pinFunctions?.[input.toLowerCase()] ?? null);
  const notSet = finding('stop-input', `${input} is set to "${role}", so the stop line cannot work.`);
  checks.push(verdict('stop input', role !== 'estop' && notSet, { measured: `${input}: ${role}`, expected: 'estop' }));
  if (role !== 'estop' || !built) return checks;

  const held = await bench.seesStop(true);
  const open = finding(
    'stop-wire',
    `The stop wire to ${input} is missing: the line is low, yet the unit is not stopped.`,
  );
  return [...checks, verdict('stop wire', !held && open, { measured: held ? 'e-stop while disarmed' : 'no e-stop' })];
}
