// Which readings are plotted and saved.
import type { Sample } from '../messages.js';

export interface Trace {
  label: string;
  /** Its column in the CSV file. */
  column: string;
  unit: string;
  decimals: number;
  /** Traces of one motor or unit share a colour. */
  colour: number;
  dashed?: boolean;
  read(sample: Sample): number | undefined;
}

export interface ChartPlan {
  id: string;
  title: string;
  /** Shown in place of the plot when there are no readings. */
  absent: string;
  /** The first is on the left. Each gives its range from the least and the greatest value in view. */
  axes: Record<string, (least: number, greatest: number) => [number, number]>;
  traces: Trace[];
}

/** A sample this old is left out, so that a lost link does not look like a steady reading. */
const STALE_MS = 1000;
const NEEDS_PACKET = 'Needs packet mode and a connected RoboClaw.';

function isFresh({ units }: Sample, unit: number): boolean {
  return (units.at(unit)?.ageMs ?? Infinity) < STALE_MS;
}

/** Zero is in the middle of both axes, so that a duty and its speed point the same way. */
function aboutZero(atLeast: number): ChartPlan['axes'][string] {
  return (least, greatest) => {
    const reach = 1.15 * Math.max(atLeast, -least, greatest);
    return [-reach, reach];
  };
}

function motorTraces(index: number): Record<'speed' | 'target' | 'duty' | 'current', Trace> {
  const trace = (label: string, column: string, unit: string, decimals: number, read: Trace['read']): Trace => ({
    ...{ unit, decimals, read, colour: index },
    label: `M${index + 1} ${label}`.trim(),
    column: `m${index + 1}_${column}`,
  });
  const sensed = (key: 'speedCps' | 'currentA') => (sample: Sample) =>
    isFresh(sample, index >> 1) ? sample.motors.at(index)?.[key] : undefined;
  const commanded = (kind: string, scale: number) => (sample: Sample) =>
    sample.commanding === kind && index < sample.motors.length ? sample.motors[index].command * scale : undefined;
  return {
    speed: trace('speed', 'speed_cps', 'cps', 0, sensed('speedCps')),
    target: { ...trace('command', 'command_cps', 'cps', 0, commanded('speed', 1)), dashed: true },
    duty: { ...trace('command', 'command_percent', '%', 1, commanded('duty', 100)), dashed: true },
    current: trace('', 'current_a', 'A', 2, sensed('currentA')),
  };
}

export function planCharts(motorCount: number): ChartPlan[] {
  const motors = Array.from({ length: motorCount }, (_, index) => motorTraces(index));
  const batteries = Array.from({ length: motorCount / 2 }, (_, index): Trace => ({
    ...{ unit: 'V', decimals: 1, colour: index + 2 },
    label: motorCount > 2 ? `Unit ${index + 1}` : '',
    column: `unit${index + 1}_battery_v`,
    read: (sample) => (isFresh(sample, index) ? sample.units[index].batteryV : undefined),
  }));
  return [
    {
      id: 'motion',
      title: 'Command and speed',
      absent: 'Waiting for readings.',
      axes: { cps: aboutZero(1000), '%': aboutZero(25) },
      traces: motors.flatMap(({ duty, target, speed }) => [duty, target, speed]),
    },
    {
      id: 'current',
      title: 'Current',
      absent: NEEDS_PACKET,
      axes: { A: (least, greatest) => [Math.min(-0.1, 1.15 * least), Math.max(1, 1.15 * greatest)] },
      traces: motors.map(({ current }) => current),
    },
    {
      id: 'battery',
      title: 'Battery',
      absent: NEEDS_PACKET,
      axes: { V: (least, greatest) => [Math.floor(least - 0.5), Math.ceil(greatest + 0.5)] },
      traces: batteries,
    },
    {
      id: 'timing',
      title: 'Loop timing',
      absent: 'Waiting for readings.',
      axes: { ms: (_, greatest) => [0, Math.max(1, 1.25 * greatest)] },
      traces: [{ label: 'Tick', column: 'tick_ms', unit: 'ms', decimals: 2, colour: 3, read: ({ tickMs }) => tickMs }],
    },
  ];
}

/** Numbers only. A reading that was not made is an empty cell. */
export function toCsv(samples: Sample[], plans: ChartPlan[]): string {
  const columns: Pick<Trace, 'column' | 'decimals' | 'read'>[] = [
    { column: 'time_s', decimals: 3, read: ({ atS }) => atS },
    ...plans.flatMap(({ traces }) => traces),
    { column: 'missed_ticks', decimals: 0, read: ({ missedTicks }) => missedTicks },
    { column: 'x_m', decimals: 3, read: ({ pose }) => pose?.xM },
    { column: 'y_m', decimals: 3, read: ({ pose }) => pose?.yM },
    { column: 'heading_rad', decimals: 3, read: ({ pose }) => pose?.headingRad },
  ];
  const rows = samples.map((sample) => columns.map(({ read, decimals }) => read(sample)?.toFixed(decimals) ?? ''));
  return [columns.map(({ column }) => column), ...rows].map((row) => `${row.join(',')}\n`).join('');
}
