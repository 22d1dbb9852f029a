import { buildFirmware } from '../build/build.js';
import { packetWireMs, serialWireMs } from '../config/timing.js';
import type { RobotConfig } from '../config/types.js';
import { BridgeError } from '../errors.js';
import { type Load, measureLoad } from './load.js';
import { highestPassing, round } from './statistics.js';

const HIGHEST_HZ = 1000;
/** Frames at either end of a run may fall outside it. */
const SHARE_OF_TICKS = 0.98;

export interface Rate {
  highestHz: number;
  /** Null for RC and analog, whose wires carry no frame for each tick. */
  wireLimitHz: number | null;
  shareOfWire: number | null;
}

export function wireLimitHz({ mode, outputs: { packet, serial } }: RobotConfig): number | null {
  if (mode === 'packet' && packet) return Math.floor(1000 / packetWireMs(packet));
  return mode === 'serial' && serial ? Math.floor(1000 / serialWireMs(serial)) : null;
}

/** A loop that keeps time by leaving out its frames has not kept up. */
function keepsUp({ missedTicks, fault, perSecond, loopHz }: Load): boolean {
  const slowest = perSecond ? Math.min(perSecond.motionFrames, perSecond.encoderReads) : loopHz;
  return !missedTicks && !fault && slowest >= SHARE_OF_TICKS * loopHz;
}

/** Builds and runs the config at one rate after another, past the limit that `check` sets. */
export async function measureRate(config: RobotConfig, seconds: number): Promise<Rate> {
  const wireHz = wireLimitHz(config);
  const highestHz = await highestPassing(2 * config.loopHz, wireHz ?? HIGHEST_HZ, async (loopHz) => {
    const faster = { ...config, loopHz };
    const bundle = await buildFirmware(faster);
    try {
      return keepsUp(await measureLoad(faster, bundle, seconds));
    } catch (error) {
      // Overloaded firmware may refuse to arm, or not answer at all.
      if (error instanceof BridgeError && ['bench-refused', 'sim-timeout'].includes(error.code)) return false;
      throw error;
    }
  });
  return { highestHz, wireLimitHz: wireHz, shareOfWire: wireHz && round(highestHz / wireHz, 2) };
}
