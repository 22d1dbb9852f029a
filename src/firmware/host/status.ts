import { formatVersion } from '../../protocol/version.js';
import { now } from '../builtins.js';
import { lastTickS, missed, ticks, worstTickS } from '../loop-timing.js';
import { headingRad, xM, yM } from '../odometry.js';
import { usesKernel } from '../packet/frames.js';
import { connected, counters } from '../packet/link.js';
import { units, type Unit } from '../packet/units.js';
import { resetByWatchdog } from '../reset-cause.js';
import { programState } from '../robot/hooks.js';
import {
  BUTTON,
  HAS_BUTTON,
  HAS_ODOMETRY,
  HAS_PACKET,
  HAS_PROGRAM,
  LOOP_HZ,
  REPLY_TIMEOUT_S,
  UNITS,
} from '../settings.js';
import { fault, faultDetail, output, stateName } from '../supervisor.js';
import { countList } from './readings.js';
import { continueWith, makeWay, reply } from './reply.js';

/** One sample for each unit in turn, and the time its reply may take. */
const STALE_AFTER_MS = ((UNITS + 0.5) / LOOP_HZ + REPLY_TIMEOUT_S) * 1000;

let text: string = '';
/** When the units took the counts in the text. Newer samples may come before their ages are written. */
let countedS: number[] = [];
let partsLeft: (() => string)[] = [];

/**
 * -1 before the first sample.
 * @warm
 */
export function sampleAgeMs(unit: Unit): number {
  return unit.sampleS ? ((now() - unit.sampleS) * 1000) | 0 : -1;
}

function describeUnit(index: number): string {
  const unit = units[index];
  const firmware = unit.version ? formatVersion(unit.version) : null;
  const json = JSON.stringify({
    address: unit.address,
    up: unit.up,
    problem: unit.problem,
    firmware,
    serialTimeout: !!unit.timesOut,
  });
  return (index ? ',' : ',"units":[') + json.slice(0, -1);
}

function describeReadings(index: number): string {
  const unit = units[index];
  const ageMs = countedS[index] ? ((now() - countedS[index]) * 1000) | 0 : -1;
  const readings = members({
    status: unit.status >>> 0,
    batteryV: unit.batteryDecivolts / 10,
    temperatureC: unit.temperatureDecidegrees / 10,
    ageMs,
    stale: ageMs < 0 || sampleAgeMs(unit) > STALE_AFTER_MS,
    moving: unit.moving || undefined,
  });
  return readings + (index === UNITS - 1 ? '}]' : '}');
}

/** The members of an object, to go inside another. */
function members(part: object): string {
  return ',' + JSON.stringify(part).slice(1, -1);
}

function describeLoop(): string {
  const loop = { hz: LOOP_HZ, ticks, missed, tickUs: (lastTickS * 1e6) | 0, worstTickUs: (worstTickS * 1e6) | 0 };
  return members({ loop, watchdogReset: resetByWatchdog, program: HAS_PROGRAM ? programState() : undefined });
}

function describeMemory(): string {
  return ',"freeVariables":' + process.memory(false).free;
}

function describeLink(): string {
  const link = Object.assign({ up: connected, crc: usesKernel ? 'thumb' : 'table' }, counters);
  return members({ link });
}

function describePlace(): string {
  countedS = units.map((unit) => unit.sampleS);
  const pose = HAS_ODOMETRY && { xMm: (xM * 1000) | 0, yMm: (yM * 1000) | 0, headingMrad: (headingRad * 1000) | 0 };
  return members({ counts: countList(), pose: pose || undefined });
}

/** All of it at once would cost several ticks, so it is made a part at a time. The state comes last, to be fresh. */
export function sendStatus(): void {
  const parts = [describeLoop, describeMemory];
  if (HAS_PACKET && output.measure) {
    parts.push(describeLink, describePlace);
    for (let index = 0; index < UNITS; index++)
      parts.push(describeUnit.bind(null, index), describeReadings.bind(null, index));
  }
  makeWay();
  text = '';
  partsLeft = parts;
  continueWith(addPart);
}

function addPart(): void {
  const part = partsLeft.shift();
  if (part) {
    text += part();
    return continueWith(addPart);
  }
  const state = {
    state: stateName(),
    mode: output.name,
    fault,
    detail: faultDetail,
    button: HAS_BUTTON && BUTTON.read(),
  };
  reply('ok ' + JSON.stringify(state).slice(0, -1) + text + '}');
  text = '';
}
