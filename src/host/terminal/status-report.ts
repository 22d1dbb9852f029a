// What the `status` command measures and prints.
import { explain, type Explanation } from '../../faults.js';
import { STATUS_32 } from '../../protocol/status.js';
import type { Bridge } from '../client/bridge.js';
import type { Info, LinkInfo, Status, UnitStatus } from '../client/types.js';
import { sleep, type Clock } from '../port.js';
import { describePose, labelled } from './text.js';

export interface StatusReport {
  status: Status;
  explanation: Explanation | null;
  firmware: Info;
  hostLink: LinkInfo;
  /** By the computer's clock. Null if there was no time to watch, or the board restarted in it. */
  watched: { seconds: number; hz: number; missed: number } | null;
}

/** Reads `status` before and after the wait and never during it, so that watching puts no load on the loop. */
export async function readStatus(bridge: Bridge, clock: Clock, watchMs: number): Promise<StatusReport> {
  const before = await bridge.status();
  const startMs = clock.nowMs();
  await sleep(clock, watchMs);
  const status = watchMs ? await bridge.status() : before;
  const seconds = (clock.nowMs() - startMs) / 1000;
  const ticks = status.loop.ticks - before.loop.ticks;
  const missed = status.loop.missed - before.loop.missed;
  return {
    status,
    explanation: status.fault ? explain(status.fault) : null,
    firmware: bridge.firmware,
    hostLink: bridge.link,
    watched: ticks > 0 && missed >= 0 ? { seconds, hz: ticks / seconds, missed } : null,
  };
}

function describeUnit({ up, problem, firmware, batteryV, temperatureC, status, stale, moving }: UnitStatus): string {
  if (!up) {
    if (!problem) return 'not connected';
    const { cause, remedy } = explain(problem);
    return `not connected (${problem}). ${cause} ${remedy}`;
  }
  const readings = [`firmware ${firmware}`, `${batteryV.toFixed(1)} V`, `${temperatureC.toFixed(1)} °C`];
  // A unit reports `estop` whenever the robot is not armed, which is no fault.
  const flags = STATUS_32.fromWire(status, []).map((flag) => (flag === 'estop' ? 'held by its stop input' : flag));
  return [...readings, ...flags, stale && 'encoder sample stale', moving && 'STILL MOVING'].filter(Boolean).join(', ');
}

function describeHostLink({ protocol, checksum, padded, inputDelayMs }: LinkInfo): string {
  const delay = inputDelayMs !== undefined && `input delay ${inputDelayMs} ms`;
  return [protocol, checksum && 'checksums', delay, padded && 'lines padded'].filter(Boolean).join(', ');
}

export function formatStatus({ status, explanation, firmware, hostLink, watched }: StatusReport): string {
  const { loop, link, pose } = status;
  const ms = (timeUs: number): string => `${(timeUs / 1000).toFixed(1)} ms`;
  return labelled([
    ['Board', `${firmware.board}, ${status.mode} mode, config ${firmware.config}`],
    ['State', status.state],
    ['Fault', status.fault && `${status.fault}${status.detail ? ` (${status.detail})` : ''}. ${explanation?.cause}`],
    ['Remedy', explanation && `${explanation.remedy} Then clear the fault and arm.`],
    ['Button', status.button && 'pressed, or its wire is open'],
    ['Reset', status.watchdogReset && 'the last one was by the watchdog'],
    ['Program', status.program],
    ['Tick', `last ${ms(loop.tickUs)}, worst ${ms(loop.worstTickUs)}, of ${ms(1e6 / loop.hz)}`],
    ['Missed', `${loop.missed} in ${loop.ticks} ticks since boot`],
    [
      'Measured',
      watched &&
        `${watched.hz.toFixed(1)} Hz of ${loop.hz} and ${watched.missed} missed in ${watched.seconds.toFixed(1)} s`,
    ],
    ['Memory', `${status.freeVariables} variables free`],
    ['Host link', describeHostLink(hostLink)],
    [
      'Bus',
      link && `${link.timeouts} timeouts, ${link.crcErrors} CRC errors, ${link.retries} retries, ${link.crc} CRC`,
    ],
    ...(status.units ?? []).map((unit): [string, string] => [`Unit ${unit.address}`, describeUnit(unit)]),
    ['Counts', status.counts?.join(', ')],
    ['Pose', pose && describePose(pose.xMm / 1000, pose.yMm / 1000, pose.headingMrad / 1000)],
  ]).join('\n');
}
