// What the `drive` command shows.
import { explain } from '../../faults.js';
import type { Info, State, Telemetry } from '../client/types.js';
import { describePose, labelled, printable } from './text.js';

export interface View {
  firmware: Info;
  state: State;
  fault: string | null;
  powerPercent: number;
  selected?: number;
  /** Absent when none has come lately. */
  telemetry?: Telemetry;
  notes: string[];
}

function motorTable({ commanding, motors }: Telemetry): string[] {
  const feedback = motors[0].counts !== undefined;
  const heading = ['Motor', commanding === 'duty' ? 'Duty' : 'Command', 'Counts', 'Counts/s', 'Amps'];
  const rows = motors.map(({ command, counts, speedCps, currentA }, motor) => [
    motor + 1,
    command.toFixed(commanding === 'duty' ? 2 : 0),
    counts,
    speedCps,
    currentA?.toFixed(2),
  ]);
  return [heading, ...rows].map(([name, ...cells]) =>
    cells.slice(0, feedback ? 4 : 1).reduce<string>((line, cell) => line + `${cell}`.padStart(11), `${name}`.padEnd(5)),
  );
}

function readings(telemetry: Telemetry): string[] {
  const { units, pose, tickMs, missedTicks } = telemetry;
  return [
    ...motorTable(telemetry),
    '',
    ...labelled([
      ...units.map(({ ageMs, batteryV, temperatureC }, index): [string, string] => [
        `Unit ${index + 1}`,
        ageMs === null
          ? 'no reply yet'
          : `${batteryV.toFixed(1)} V, ${temperatureC.toFixed(1)} °C, read ${ageMs} ms ago`,
      ]),
      ['Pose', pose && describePose(pose.xM, pose.yM, pose.headingRad)],
      ['Tick', `${tickMs.toFixed(1)} ms, ${missedTicks} missed`],
    ]),
  ];
}

export function screenLines({ firmware, state, fault, powerPercent, selected, telemetry, notes }: View): string[] {
  const why = state === 'fault' && fault ? explain(fault) : undefined;
  const next = { disarmed: 'Enter arms.', armed: 'Hold a key to drive.', fault: 'C clears it.' }[state];
  return [
    ...labelled([
      ['State', `${state.toUpperCase()}. ${next}`],
      ['Fault', why && `${fault}. ${why.cause}`],
      ['Remedy', why?.remedy],
      ['Driving', `${selected === undefined ? 'the wheels' : `motor ${selected + 1} alone`} at ${powerPercent} %`],
    ]),
    '',
    ...(telemetry ? readings(telemetry) : ['No readings from the board.']),
    '',
    'Arrows or WASD drive   + - power   Tab one motor',
    `SPACE E-STOP   Enter arm   X disarm   C clear   ${firmware.program ? 'P run program   ' : ''}Q quit`,
    '',
    ...notes.map(printable),
  ];
}
