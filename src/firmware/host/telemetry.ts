import { later } from '../builtins.js';
import { tickS } from '../clock.js';
import { lastTickS, missed } from '../loop-timing.js';
import { kind } from '../motion.js';
import { headingRad, xM, yM } from '../odometry.js';
import { units } from '../packet/units.js';
import { HAS_ODOMETRY, HAS_PACKET, LOOP_HZ, TIMER_MS } from '../settings.js';
import { checkButton, output } from '../supervisor.js';
import { announce, isCrowded } from './outbox.js';
import { commandList, countList, currentList, speedList } from './readings.js';
import { sampleAgeMs } from './status.js';

const MAX_HZ = LOOP_HZ < 50 ? LOOP_HZ : 50;
const bootS: number = tickS;

/** In timer callbacks, which need not be a whole number; zero when off. */
let period: number = 0;
let countdown: number = 0;

export function setTelemetry(hz: number): string | undefined {
  if (hz < 0 || hz > MAX_HZ) return 'out-of-range';
  period = hz && 1000 / (hz * TIMER_MS);
  countdown = 0;
}

/** @warm */
function feedback(): string {
  const groups = [
    countList(),
    speedList(),
    units.map(sampleAgeMs),
    currentList(),
    units.map((unit) => unit.batteryDecivolts),
    units.map((unit) => unit.temperatureDecidegrees),
  ];
  if (HAS_ODOMETRY) groups.push([(xM * 1000) | 0, (yM * 1000) | 0, (headingRad * 1000) | 0]);
  return ' ' + groups.join(' ');
}

/** @warm */
function sendTelemetry(): void {
  checkButton();
  if (isCrowded()) return;
  const loop = ['t', Math.floor((tickS - bootS) * 1000), (lastTickS * 1e6) | 0, missed];
  announce(loop.join(' ') + ' ' + 'dsm'[kind] + ' ' + commandList() + (HAS_PACKET && output.measure ? feedback() : ''));
}

/** In a callback of its own, so that a stop can be heard between it and the tick. */
function scheduleTelemetry(): void {
  countdown += period;
  later(sendTelemetry, 0);
}

/** @inline */
export function telemetryIsOn(): boolean {
  return period > 0;
}

/** @inline */
export function telemetryTick(): void {
  if (period && --countdown < 0.5) scheduleTelemetry();
}
