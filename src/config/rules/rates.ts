import type { BoardProfile } from '../../../board/types.js';
import type { Finding } from '../problems.js';
import { SCHEMA } from '../schema.js';
import { commandTimeout, heartbeatTimeout, linkTimeout, unitTimeout } from '../timeouts.js';
import type { TimeoutRange } from '../timeouts.js';
import { loopLimits } from '../timing.js';
import type { RobotConfig } from '../types.js';
import { BAUDS, unitCount } from '../unit-mode.js';
import { error, warning } from './rule.js';
import type { Rule } from './rule.js';

/** Where the loop sends the RC pulses itself, it must stay near a servo's 50 frames a second. */
const PULSE_LOOP_HZ = { least: 40, most: 60 };

/** The highest `loopHz` that this config may have. */
export function highestLoopHz(config: RobotConfig, board: BoardProfile): number {
  const { wireHz, interpreterHz } = loopLimits(config, board);
  const mostHz = config.outputs.rc && !board.rcByPwm ? PULSE_LOOP_HZ.most : SCHEMA.properties!.loopHz.maximum!;
  return Math.min(wireHz, interpreterHz, mostHz);
}

function rateFindings(config: RobotConfig, board: BoardProfile, mode: 'serial' | 'packet'): Finding[] {
  const output = config.outputs[mode];
  if (!output) return [];
  const wireHz = (baud: number): number =>
    loopLimits({ ...config, outputs: { [mode]: { ...output, baud } } }, board).wireHz;
  if (config.loopHz <= wireHz(output.baud)) return [];
  const units = unitCount(config, mode);
  const best = highestLoopHz(config, board);
  const baud = BAUDS.find((each) => wireHz(each) >= config.loopHz);
  const ways = [best >= 1 && `set "loopHz" to ${best} or less`, baud && `use ${baud} baud or more`].filter(Boolean);
  const cause =
    `At ${output.baud} baud, the wire carries at most ${wireHz(output.baud)} ticks a second ` +
    `to ${units} ${units === 1 ? 'unit' : 'units'}, and the loop runs at ${config.loopHz} Hz.`;
  return [error(`outputs.${mode}.baud`, cause, `To fit, ${ways.join(', or ') || 'use fewer units'}.`)];
}

export const loopRules: Rule = (config, board) => {
  const { loopHz } = config;
  const found = [...rateFindings(config, board, 'serial'), ...rateFindings(config, board, 'packet')];
  const best = highestLoopHz(config, board);
  const { interpreterHz } = loopLimits(config, board);
  const { least, most } = PULSE_LOOP_HZ;
  if (config.outputs.rc && !board.rcByPwm && (loopHz < least || loopHz > most)) {
    const cause = `The ${board.title} sends one RC pulse on each tick, which needs a loop of ${least} to ${most} Hz.`;
    const remedy = best < least ? `The other outputs allow ${best} Hz: remove one.` : `Use ${least} to ${best}.`;
    found.push(error('loopHz', cause, remedy));
  } else if (loopHz > interpreterHz) {
    const remedy = `Set "loopHz" to ${Math.max(1, best)} or less`;
    // Only the Pi Pico has been measured. Another board may be faster, and one that is not stops with `overrun`.
    if (board.name === 'pi-pico') {
      const cause = `The interpreter can run these outputs at ${interpreterHz} Hz at most, not ${loopHz} Hz.`;
      found.push(error('loopHz', cause, `${remedy}.`));
    } else {
      const cause = `A Pi Pico could run these outputs at ${interpreterHz} Hz at most, and the ${board.title} has not been measured.`;
      found.push(warning('loopHz', cause, `${remedy}, or see that \`status\` counts no missed ticks while driving.`));
    }
  }
  return found;
};

export const timeoutRules: Rule = (config, board) => {
  const { loopHz, safety, host } = config;
  const { packet } = config.outputs;
  const found: Finding[] = [];
  const need = (key: string, ms: number, { leastMs }: TimeoutRange, why: string): void => {
    if (ms >= leastMs) return;
    const cause = `${ms} ms would run out in normal use: at ${loopHz} Hz, ${why}.`;
    found.push(error(key, cause, `Use ${leastMs} or more, or leave the key out.`));
  };
  const late = board.inputDelayMs ? `, and input may come ${board.inputDelayMs} ms late` : '';
  need(
    'safety.commandTimeoutMs',
    safety.commandTimeoutMs,
    commandTimeout(host, loopHz, board),
    `it must span two ticks${late}`,
  );
  if (safety.heartbeat) {
    const why = "it must span three of the heartbeat's pulses";
    need('safety.heartbeat.timeoutMs', safety.heartbeat.timeoutMs, heartbeatTimeout(loopHz, board), why);
  }
  if (packet) {
    const roundMs = Math.ceil((packet.addresses.length * 1000) / loopHz);
    const why = `each unit is read once in ${roundMs} ms, a reply may be lost${late}`;
    need('outputs.packet.linkTimeoutMs', packet.linkTimeoutMs, linkTimeout(packet, loopHz, board), why);
    need(
      'outputs.packet.unitTimeoutMs',
      packet.unitTimeoutMs,
      unitTimeout(loopHz, board),
      'one lost frame would trip it',
    );
  }
  return found;
};
