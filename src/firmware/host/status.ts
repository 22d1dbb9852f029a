import { formatVersion } from '../../protocol/version.js';
import { now } from '../builtins.js';
import { lastTickS, missed, ticks, worstTickS } from '../loop-timing.js';
import { headingRad, xM, yM } from '../odometry.js';
import { usesKernel } from '../packet/frames.js';
import { connected, counters } from '../packet/link.js';
import { units, type Unit } from '../packet/units.js';
import { resetByWatchdog } from '../reset-cause.js';
import { BUTTON, HAS_BUTTON, HAS_ODOMETRY, HAS_PACKET, LOOP_HZ, REPLY_TIMEOUT_S, UNITS } from '../settings.js';
import { fault, faultDetail, output, stateName } from '../supervisor.js';
import { countList } from './readings.js';

/** One sample for each unit in turn, and the time its reply may take. */
const STALE_AFTER_MS = ((UNITS + 0.5) / LOOP_HZ + REPLY_TIMEOUT_S) * 1000;

/** -1 before the first sample. */
export function sampleAgeMs(unit: Unit): number {
  return unit.sampleS ? ((now() - unit.sampleS) * 1000) | 0 : -1;
}

function describeUnit(unit: Unit): object {
  const ageMs = sampleAgeMs(unit);
  return {
    address: unit.address,
    up: unit.up,
    problem: unit.problem,
    firmware: unit.version ? formatVersion(unit.version) : null,
    serialTimeout: !!unit.timesOut,
    status: unit.status >>> 0,
    batteryV: unit.batteryDecivolts / 10,
    temperatureC: unit.temperatureDecidegrees / 10,
    ageMs,
    stale: ageMs < 0 || ageMs > STALE_AFTER_MS,
    moving: unit.moving || undefined,
  };
}

export function statusJson(): string {
  const status: Record<string, unknown> = {
    state: stateName(),
    mode: output.name,
    fault,
    detail: faultDetail,
    loop: { hz: LOOP_HZ, ticks, missed, tickUs: (lastTickS * 1e6) | 0, worstTickUs: (worstTickS * 1e6) | 0 },
    button: HAS_BUTTON && BUTTON.read(),
    watchdogReset: resetByWatchdog,
    freeVariables: process.memory(false).free,
  };
  if (HAS_PACKET && output.measure) {
    status.link = Object.assign({ up: connected, crc: usesKernel ? 'thumb' : 'table' }, counters);
    status.units = units.map(describeUnit);
    status.counts = countList();
    if (HAS_ODOMETRY)
      status.pose = { xMm: (xM * 1000) | 0, yMm: (yM * 1000) | 0, headingMrad: (headingRad * 1000) | 0 };
  }
  return JSON.stringify(status);
}
