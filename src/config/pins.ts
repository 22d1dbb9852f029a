import type { PinName } from '../../board/types.js';
import type { Path } from './problems.js';
import type { Mode, RobotConfig } from './types.js';

/** What a pin must be able to do. A `switch` needs a pull-up, and a `watched-switch` an interrupt too. */
export type PinJob = 'output' | 'pulse' | 'analog' | 'tx' | 'rx' | 'switch' | 'watched-switch';

export interface PinClaim {
  pin: PinName;
  path: Path;
  job: PinJob;
  /** The output that uses the pin, and only while it is active. */
  mode?: Mode;
  /** The first unit's terminal that the pin is wired straight to. Outputs may share such a pin. */
  terminal?: 'S1' | 'S2';
}

/** `d2`, `GP2`, `GPIO2`, `IO2` and `2` are all `D2`; `PB6` is `B6`. Anything else is left as it is. */
export function spellPin(written: string | number): PinName {
  const match = /^(?:(?:GPIO|GP|IO)|P?([A-DH]))?[ _-]?(\d{1,3})$/.exec(String(written).trim().toUpperCase());
  return match ? `${match[1] ?? 'D'}${Number(match[2])}` : String(written);
}

/** Every use of a pin, in the order of the config's sections. */
export function pinClaims(config: RobotConfig): PinClaim[] {
  const { outputs, safety, host, start } = config;
  const { rc, analog, serial, packet } = outputs;
  const claims: PinClaim[] = [];
  const add = (pin: PinName | undefined, path: Path, job: PinJob, terminal?: 'S1' | 'S2'): void => {
    if (pin) claims.push({ pin, path, job, terminal, mode: path[0] === 'outputs' ? (path[1] as Mode) : undefined });
  };
  add(rc?.s1, ['outputs', 'rc', 's1'], 'pulse', 'S1');
  add(rc?.s2, ['outputs', 'rc', 's2'], 'pulse', 'S2');
  add(rc?.flip, ['outputs', 'rc', 'flip'], rc?.flipBy === 'pulse' ? 'pulse' : 'output');
  add(analog?.s1, ['outputs', 'analog', 's1'], 'analog');
  add(analog?.s2, ['outputs', 'analog', 's2'], 'analog');
  add(analog?.switchPin, ['outputs', 'analog', 'switchPin'], 'output');
  add(serial?.tx, ['outputs', 'serial', 'tx'], 'tx', 'S1');
  serial?.select.forEach((pin, unit) =>
    add(pin, ['outputs', 'serial', 'select', unit], 'output', unit ? undefined : 'S2'),
  );
  add(packet?.tx, ['outputs', 'packet', 'tx'], 'tx', 'S1');
  add(packet?.rx, ['outputs', 'packet', 'rx'], 'rx', 'S2');
  add(safety.stopLine, ['safety', 'stopLine'], 'output');
  add(safety.button, ['safety', 'button'], 'watched-switch');
  add(safety.safeModePin, ['safety', 'safeModePin'], 'switch');
  add(safety.heartbeat?.pin, ['safety', 'heartbeat', 'pin'], 'output');
  add(host.uart?.tx, ['host', 'uart', 'tx'], 'tx');
  add(host.uart?.rx, ['host', 'uart', 'rx'], 'rx');
  add(start.button, ['start', 'button'], 'watched-switch');
  add(serial?.spareRx, ['outputs', 'serial', 'spareRx'], 'rx', 'S2');
  return claims;
}

/** The pins that the firmware uses in any mode, which programs and hosts must leave alone. */
export function ownedPins(config: RobotConfig): PinName[] {
  return [...new Set(pinClaims(config).map((claim) => claim.pin))];
}
