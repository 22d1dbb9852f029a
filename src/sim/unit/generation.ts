import { BridgeError } from '../../errors.js';

/** Which frames of 4.2 firmware already have their 4.3 form: none, all, or the families of the commands listed. */
export type Layouts = 'old' | 'new' | readonly number[];

/** What one firmware version knows. */
export interface Generation {
  atLeast(version: string): boolean;
  /** Whether a command that changed in 4.3 has its later form. */
  isNew(command: number): boolean;
  pinCodes: 'A' | 'B' | 'C';
  /** Answers the commands that the vendor's libraries offer but mark as being for the MCP series. */
  mcpCommands: boolean;
}

/** A setting's write and read change their form together. */
const FAMILIES: readonly number[][] = [
  [57, 59],
  [68, 69, 81],
  [74, 75],
  [76, 77],
  [100, 101, 102, 103, 104],
  [105, 106, 107],
  [109, 110, 111, 112, 113, 114],
  [125, 126, 127],
  [133, 134, 135, 136],
  [148, 149],
  [160, 161],
];

function rank(version: string): number {
  const parts = /^(\d+)\.(\d{1,3})\.(\d{1,3})$/.exec(version);
  if (!parts) {
    throw new BridgeError(
      'sim-unit-option',
      `The simulated firmware ${JSON.stringify(version)} is not a version.`,
      'Give three numbers, such as "4.1.34".',
    );
  }
  return Number(parts[1]) * 1e6 + Number(parts[2]) * 1e3 + Number(parts[3]);
}

export function generationOf(firmware: string, layouts: Layouts = 'old', mcpCommands = false): Generation {
  const own = rank(firmware);
  const atLeast = (version: string): boolean => own >= rank(version);
  const allNew = atLeast('4.3.0') || (atLeast('4.2.0') && layouts === 'new');
  const chosen = atLeast('4.2.0') && typeof layouts !== 'string' ? layouts : [];
  const changed = new Set(chosen.flatMap((command) => FAMILIES.find((f) => f.includes(command)) ?? [command]));
  const isNew = (command: number): boolean => allNew || changed.has(command);
  return { atLeast, isNew, mcpCommands, pinCodes: isNew(74) ? 'C' : atLeast('4.1.29') ? 'B' : 'A' };
}
