import { statSync } from 'node:fs';
import { quote } from '../problems.js';
import type { Finding } from '../problems.js';
import { error, warning } from './rule.js';
import type { Rule } from './rule.js';

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export const stopLineRules: Rule = ({ outputs, safety }) => {
  if (safety.stopLine) return [];
  const found: Finding[] = [];
  if (outputs.analog && !safety.allowNoStopLine) {
    const cause = 'Analog mode needs a stop line: 0 V is full reverse, and a board without power gives 0 V.';
    const remedy = 'Wire a pin to S3 and name it here. To accept the risk, set "safety.allowNoStopLine" to true.';
    found.push(error('safety.stopLine', cause, remedy));
  }
  if (outputs.analog?.switchPin && safety.allowNoStopLine) {
    const cause = 'An analog switch needs a stop line: each reset parts the unit from the network that rests at stop.';
    found.push(error('safety.stopLine', cause, 'Wire a pin to S3 and name it here.'));
  }
  if (safety.heartbeat) {
    found.push(error('safety.stopLine', 'The heartbeat only gates the stop line, and there is none.', 'Add its pin.'));
  }
  return found;
};

export const motorRules: Rule = ({ motors, outputs, drive }, _board, file) => {
  const found: Finding[] = [];
  if (motors.length && file.motors && file.motors.length > motors.length) {
    const cause = `${file.motors.length} motors are listed, and the outputs reach ${motors.length}.`;
    found.push(error(`motors.${motors.length}`, cause, 'Remove the rest, or add units with "addresses" or "select".'));
  }
  motors.forEach(({ softLimits }, index) => {
    const key = `motors.${index}.softLimits`;
    if (softLimits && softLimits.minCounts >= softLimits.maxCounts) {
      found.push(error(key, 'minCounts is not below maxCounts.', 'Swap them.'));
    } else if (softLimits && !outputs.packet) {
      found.push(
        error(
          key,
          'Soft limits need encoder counts, which only packet mode reads.',
          'Use packet mode, or remove them.',
        ),
      );
    }
  });
  if (file.guards && !outputs.packet && Object.values(file.guards).some(Boolean)) {
    found.push(warning('guards', 'Guards act only in packet mode.', 'Use packet mode, or remove them.'));
  }
  if (!drive) return found;
  if (outputs.packet && drive.countsPerRev === undefined) {
    const cause = 'Packet mode needs it to turn metres into encoder counts.';
    found.push(error('drive.countsPerRev', cause, 'Add the counts for one turn of a wheel.'));
  }
  if (motors.length && !outputs.packet && drive.topSpeedMps === undefined) {
    const cause = 'Without it, an open-loop mode cannot take twist.';
    found.push(warning('drive.topSpeedMps', cause, 'Add the ground speed at full duty.'));
  }
  const bare = ['left', 'right'].find((side) => motors.length && !motors.some((motor) => motor.side === side));
  if (bare)
    found.push(error('motors', `No motor turns the ${bare} wheels.`, `Give one "side": "${bare}", or remove "drive".`));
  return found;
};

export const batteryRules: Rule = ({ unit }) =>
  (['mainBattery', 'logicBattery'] as const)
    .filter((name) => unit[name] && unit[name].minVolts >= unit[name].maxVolts)
    .map((name) => error(`unit.${name}`, 'minVolts is not below maxVolts.', 'Swap them.'));

export const hostRules: Rule = ({ host, program, rig, outputs }) => {
  const found: Finding[] = [];
  const native = host.protocol === 'native';
  if (host.protocol === 'none' && !program) {
    const cause = 'With no host and no program, nothing can command the motors.';
    found.push(error('program', cause, 'Add a program, or choose another host protocol.'));
  }
  if (host.protocol === 'none' && host.uart) {
    found.push(
      error('host.uart', 'The host protocol is "none", so nothing would listen.', 'Remove it, or choose a protocol.'),
    );
  }
  if (host.requireChecksum && !native) {
    found.push(error('host.requireChecksum', 'Only the native protocol has checksums.', 'Remove it.'));
  }
  if (rig && !native)
    found.push(error('rig', 'The rig needs the native host protocol.', 'Set "host.protocol" to "native".'));
  if (host.protocol === 'ros-arduino-bridge' && !outputs.packet) {
    const cause = 'Encoder reads and closed-loop speeds need packet mode, so diffdrive_arduino will not work.';
    found.push(warning('host.protocol', cause, 'Use packet mode, or send only raw PWM commands.'));
  }
  return found;
};

export const programRules: Rule = ({ program, start, host, sim }, _board, file) => {
  const found: Finding[] = [];
  const remedy = 'Give its path relative to the config.';
  if (program && !isFile(program)) found.push(error('program', `There is no file ${quote(file.program)}.`, remedy));
  if (sim.world && !isFile(sim.world))
    found.push(error('sim.world', `There is no file ${quote(file.sim?.world)}.`, remedy));
  if (start.trigger === 'button' && !start.button) {
    found.push(error('start.button', 'The trigger is a button, and it has no pin.', 'Add its pin.'));
  }
  if (start.trigger !== 'button' && start.button) {
    found.push(warning('start.trigger', 'The start button is not the trigger.', 'Use "button", or remove its pin.'));
  }
  if (program && start.trigger === 'host' && host.protocol !== 'native') {
    const cause = 'Nothing can start the program: only the native host protocol has a start request.';
    found.push(error('start.trigger', cause, 'Use "button" or "auto".'));
  }
  if (!program && file.start)
    found.push(warning('program', '"start" does nothing without a program.', 'Add one, or remove "start".'));
  return found;
};
