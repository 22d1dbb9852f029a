import type { BoardName } from '../../board/types.js';
import type { AnalogNetwork, DriveConfig, GuardsConfig, HostConfig, Mode, MotorConfig, RcOutput } from './types.js';
import type { SafetyConfig, StartConfig, UnitConfig } from './types.js';

export const FORMAT_VERSION = 1;

export type WrittenPin = string | number;

/** A `robot.json` as written, less the values that the schema refused. So any key may be absent. */
export interface ConfigFile {
  board: BoardName;
  mode?: Mode;
  loopHz?: number;
  outputs?: {
    rc?: Partial<Omit<RcOutput, 's1' | 's2' | 'flip'>> & {
      s1?: WrittenPin;
      s2?: WrittenPin;
      flip?: WrittenPin;
      exponential?: boolean;
    };
    analog?: {
      s1?: WrittenPin;
      s2?: WrittenPin;
      mixed?: boolean;
      pwmHz?: number;
      network?: Partial<AnalogNetwork>;
      trimMv?: number;
      switchPin?: WrittenPin;
      exponential?: boolean;
    };
    serial?: { tx?: WrittenPin; baud?: number; select?: WrittenPin[]; selectGuardMs?: number; spareRx?: WrittenPin };
    packet?: {
      tx?: WrittenPin;
      rx?: WrittenPin;
      baud?: number;
      addresses?: (number | string)[];
      unitTimeoutMs?: number;
      linkTimeoutMs?: number;
      crc?: 'auto' | 'table';
      idleAfterMs?: number;
    };
  };
  motors?: Partial<MotorConfig>[];
  safety?: Partial<Pick<SafetyConfig, 'stopInput' | 'commandTimeoutMs' | 'maxMissedTicks' | 'allowNoStopLine'>> & {
    stopLine?: WrittenPin;
    button?: WrittenPin;
    safeModePin?: WrittenPin;
    heartbeat?: { pin?: WrittenPin; timeoutMs?: number };
  };
  guards?: { [Name in keyof GuardsConfig]?: boolean | Partial<GuardsConfig[Name]> };
  drive?: DriveConfig;
  host?: Partial<Omit<HostConfig, 'uart'>> & { uart?: { tx?: WrittenPin; rx?: WrittenPin; baud?: number } };
  program?: string;
  start?: { trigger?: StartConfig['trigger']; button?: WrittenPin };
  unit?: UnitConfig;
  rig?: boolean;
  sim?: { firmware?: string[]; world?: string };
}
