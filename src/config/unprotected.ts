import { BOARDS } from '../../board/index.js';
import type { RobotConfig } from './types.js';

/** A hazard that neither the firmware nor `check` can see, so that only the builder can rule it out. */
export interface Hazard {
  cause: string;
  remedy: string;
}

/** The hazards that apply to a config. Those that the config itself shows are warnings, from `stopWarnings`. */
export function unprotected({ board: boardName, outputs, safety, host }: RobotConfig): Hazard[] {
  const { rc, analog, serial, packet } = outputs;
  const { stopLine, stopInput, heartbeat } = safety;
  const board = BOARDS[boardName];
  const openLoop = rc ?? analog ?? serial;
  const found: Hazard[] = [];
  const add = (applies: unknown, cause: string, remedy: string): void => {
    if (applies) found.push({ cause, remedy });
  };
  add(
    stopLine && openLoop,
    `Outside packet mode, the board cannot tell if ${stopInput} is not set up, and the stop line then does not stop.`,
    'Run "setup", then prove it with "rig".',
  );
  add(stopLine, "A cut stop line reads as run if its resistor is at the board's end.", 'Put the resistor at the unit.');
  add(
    packet && (!stopLine || (board.pinsOutliveRestart && !heartbeat)),
    'A unit without a serial timeout (4.1.34 has one, 4.1.20 does not) runs on through a hang or a restart.',
    `Check the unit's version with "scan", or add "safety.${stopLine ? 'heartbeat' : 'stopLine'}".`,
  );
  add(
    rc,
    'An RC wire that is cut or mended in mid-pulse gives a short pulse, which the unit obeys as reverse.',
    'Give the wires strain relief, and restart the unit after a repair.',
  );
  add(
    rc?.profile === 'failsafe',
    'A unit that restarts while driving learns that RC pulse as its centre, so neutral then moves the motors.',
    'Give the unit a logic battery, or use packet mode.',
  );
  add(
    analog,
    'An analog input floats if the wire between the network and the unit is cut.',
    'Build the networks at the unit.',
  );
  add(
    analog,
    "The analog level shifts if a network's supply or ground wire is cut.",
    'Run both in one cable with the stop line.',
  );
  add(
    openLoop,
    'Outside packet mode the board reads nothing back, so no guard acts on a stall, an encoder or a flat battery.',
    "Set the unit's own current and voltage limits, or use packet mode.",
  );
  add(
    board.usbDevice !== 'USB' && host.protocol !== 'none' && !host.uart,
    'On Espruino 2v29, a host that streams short lines over USB is heard up to a second late, its stops included.',
    'Use the Node client, which pads its lines; or "host.uart"; or a later Espruino build.',
  );
  return found;
}
