import { pinNumber } from '../../../board/pin-names.js';
import type { BoardProfile } from '../../../board/types.js';
import { pinClaims } from '../pins.js';
import type { PinClaim } from '../pins.js';
import { keyName, oneOf } from '../problems.js';
import type { Finding } from '../problems.js';
import type { RobotConfig } from '../types.js';
import { unfitReason } from './pin-jobs.js';
import { error, warning } from './rule.js';
import type { Rule } from './rule.js';

const RC_FRAME_HZ = 50;

function pwmHz({ job }: PinClaim, config: RobotConfig, board: BoardProfile): number | undefined {
  if (job === 'analog') return config.outputs.analog?.pwmHz;
  return job === 'pulse' && board.rcByPwm ? RC_FRAME_HZ : undefined;
}

function timerClash(claim: PinClaim, other: PinClaim, config: RobotConfig, board: BoardProfile): string | undefined {
  const [hz, otherHz] = [claim, other].map((each) => pwmHz(each, config, board));
  const [mine, theirs] = [claim, other].map(({ pin }) => board.pwmChannel(pin));
  if (!hz || !otherHz || !mine || mine.timer !== theirs?.timer) return undefined;
  const both = `${claim.pin} and ${other.pin} (${keyName(other.path)})`;
  if (hz !== otherHz) return `${both} share ${mine.timer}, which cannot run at both ${hz} Hz and ${otherHz} Hz.`;
  return mine.channel === theirs.channel
    ? `${both} are one channel of ${mine.timer}, so they carry one signal.`
    : undefined;
}

/** Why two uses cannot stand together. Only one output is active at a time, so outputs may share a terminal's pin. */
function clash(claim: PinClaim, other: PinClaim, config: RobotConfig, board: BoardProfile): string | undefined {
  const otherKey = keyName(other.path);
  if (claim.pin === other.pin) {
    const shareable = claim.mode !== other.mode && claim.terminal !== undefined && claim.terminal === other.terminal;
    return shareable ? undefined : `${claim.pin} is already used by ${otherKey}.`;
  }
  const watched = claim.job === 'watched-switch' && other.job === 'watched-switch';
  if (watched && board.watchesByNumber && pinNumber(claim.pin) === pinNumber(other.pin)) {
    return `${claim.pin} and ${other.pin} (${otherKey}) share an interrupt line, so only one can be watched.`;
  }
  if (claim.job === 'tx' && other.job === 'tx') {
    const [mine, theirs] = [claim, other].map(({ pin }) => board.uarts.filter(({ tx }) => tx.includes(pin)));
    if (!(claim.mode && other.mode) && mine.length === 1 && mine[0] === theirs[0]) {
      return `${claim.pin} is on ${mine[0].device}, which ${otherKey} uses.`;
    }
  }
  return timerClash(claim, other, config, board);
}

function remedyFor(claim: PinClaim, others: PinClaim[], config: RobotConfig, board: BoardProfile): string {
  const working = board.pins.filter((pin) => {
    const trial = { ...claim, pin };
    if (board.bootGlitchPins.includes(pin) || unfitReason(trial, config, board)) return false;
    return others.every((other) => !clash(trial, other, config, board));
  });
  const usb = claim.path[0] === 'host' ? ' For USB, leave "uart" out.' : '';
  return (working.length ? `Use ${oneOf(working)}.` : 'No free pin can do this job: move another signal first.') + usb;
}

export const pinRules: Rule = (config, board, file) => {
  // A receiver pin that was chosen for the user fits by construction.
  const chosen = file.outputs?.serial?.spareRx === undefined;
  const claims = pinClaims(config).filter(({ path }) => !(chosen && path[2] === 'spareRx'));
  const fit = claims.filter((claim) => !unfitReason(claim, config, board));
  return claims.flatMap((claim): Finding[] => {
    const earlier = fit.slice(0, Math.max(0, fit.indexOf(claim)));
    const cause =
      unfitReason(claim, config, board) ?? earlier.map((other) => clash(claim, other, config, board)).find(Boolean);
    const glitches = board.bootGlitchPins.includes(claim.pin) && claim.job !== 'rx' && !claim.job.endsWith('switch');
    if (!cause && !glitches) return [];
    const remedy = remedyFor(
      claim,
      fit.filter((other) => other !== claim),
      config,
      board,
    );
    if (cause) return [{ path: claim.path, cause, remedy }];
    return [{ path: claim.path, cause: `${claim.pin} may be driven for a moment at boot.`, remedy, warning: true }];
  });
};

/** What sharing pins and UARTs among outputs needs of the rest of the wiring. */
export const sharingRules: Rule = ({ outputs, host }, board) => {
  const { rc, analog, serial, packet } = outputs;
  const found: Finding[] = [];
  if (serial?.device && board.uartTakesRx && !serial.spareRx) {
    const { rx } = board.uarts.find(({ device }) => device === serial.device)!;
    const cause = `${serial.device} claims a receive pin even when it only sends, and none is free.`;
    found.push(error('outputs.serial.spareRx', cause, `Free ${oneOf(rx)}.`));
  }
  const txPins = new Set([serial?.tx, packet?.tx, host.uart?.tx].filter(Boolean));
  const anyPinAnyUart = board.uarts[0].tx === board.uarts[1].tx;
  if (anyPinAnyUart && txPins.size > board.uarts.length) {
    const cause = `The config needs ${txPins.size} UARTs, and the ${board.title} has ${board.uarts.length} free.`;
    found.push(error('host.uart', cause, 'Give the serial and packet outputs one "tx" pin, or put the host on USB.'));
  }
  if (packet && packet.addresses.length > 1 && packet.rx && serial?.select[0] === packet.rx) {
    const cause = `${packet.rx} is joined to every unit's S2 in packet mode, so it cannot select one unit.`;
    found.push(error('outputs.serial.select.0', cause, 'Use one packet address, or another pin for select.'));
  }
  const busUnits =
    (rc?.s1 === packet?.tx && packet?.addresses.length) || (rc?.s1 === serial?.tx && serial?.select.length);
  if (rc && busUnits && busUnits > 1) {
    const cause = `${rc.s1} goes to ${busUnits} units, so any of them that is in RC mode follows these pulses.`;
    found.push(warning('outputs.rc.s1', cause, 'Leave all units but the first in a serial mode.'));
  }
  if (analog && !analog.switchPin && (rc || serial || packet)) {
    const cause = "The analog network cannot share a unit's S1 and S2 with the digital outputs.";
    found.push(
      warning('outputs.analog.switchPin', cause, 'Join them through an analog switch, as docs/wiring.md shows.'),
    );
  }
  return found;
};
