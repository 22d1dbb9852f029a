import uPlot from 'uplot';
import type { Sample } from '../messages.js';
import { colour, fixed, make, setText, traceColour } from './dom.js';
import type { ChartPlan } from './traces.js';

/** Samples further apart than this are not joined. */
const GAP_S = 1.2;
const FONT = '11px system-ui, sans-serif';

function tickLabel(value: number): string {
  const thousands = Math.abs(value) >= 1000;
  return String(Number((thousands ? value / 1000 : value).toFixed(2))).replace('-', '−') + (thousands ? 'k' : '');
}

function isIdle({ series, data }: uPlot, unit: string): boolean {
  return series.every(({ scale }, index) => scale !== unit || !(data[index] as number[]).some(Boolean));
}

/** One plot, with a legend that gives the latest values, or those under the pointer. */
export class Chart {
  readonly element: HTMLElement;
  private readonly area = make('div', 'area');
  private readonly plot: uPlot;
  private readonly keys: { key: HTMLElement; value: HTMLElement }[];
  private spanS = 1;

  constructor(private readonly plan: ChartPlan) {
    this.keys = plan.traces.map(({ label, colour: index, dashed }) => {
      const value = make('b', 'number');
      return { value, key: make('span', `swatch ${traceColour(index)}${dashed ? ' dashed' : ''}`, label, value) };
    });
    const caption = make('figcaption', '', make('h3', '', plan.title), ...this.keys.map(({ key }) => key));
    this.area.append(make('p', 'hint absent', plan.absent));
    this.element = make('figure', plan.id, caption, this.area);
    this.plot = new uPlot(this.options(), [[], ...plan.traces.map(() => [])], this.area);
  }

  /** The last sample is at the right-hand edge. */
  draw(samples: Sample[], spanS: number): void {
    const endS = samples.at(-1)?.atS ?? 0;
    const times: number[] = [];
    const points: (Sample | undefined)[] = [];
    for (const sample of samples) {
      const timeS = sample.atS - endS;
      if (timeS < -spanS - GAP_S) continue;
      if (timeS - (times.at(-1) ?? timeS) > GAP_S) {
        times.push(timeS - GAP_S / 2);
        points.push(undefined);
      }
      times.push(timeS);
      points.push(sample);
    }
    const values = this.plan.traces.map(({ read }) => points.map((sample) => (sample && read(sample)) ?? null));
    const { clientWidth: width, clientHeight: height } = this.area;
    this.spanS = spanS;
    this.element.classList.toggle('empty', !values.some((trace) => trace.some((value) => value !== null)));
    if (width !== this.plot.width || height !== this.plot.height) this.plot.setSize({ width, height });
    this.plot.setData([times, ...values]);
  }

  private showValues({ cursor, data }: uPlot): void {
    const index = cursor.idx ?? data[0].length - 1;
    this.plan.traces.forEach(({ unit, decimals }, trace) => {
      const { key, value } = this.keys[trace];
      const reading = data[trace + 1][index];
      key.hidden = typeof reading !== 'number';
      if (typeof reading === 'number') setText(value, `${fixed(reading, decimals)} ${unit}`);
    });
  }

  private options(): uPlot.Options {
    const axes = Object.entries(this.plan.axes);
    const look = { font: FONT, stroke: () => colour('muted'), ticks: { show: false }, gap: 4 };
    const grid = { stroke: () => colour('grid'), width: 1 };
    const scales = axes.map(([unit, range]): [string, uPlot.Scale] => [
      unit,
      { range: (_, least: number | null, greatest) => (least === null ? [null, null] : range(least, greatest)) },
    ]);
    return {
      width: 100,
      height: 100,
      padding: [8, 12, 0, (_plot, _side, hasAxis) => (hasAxis[3] ? 0 : 20)],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, sync: { key: 'readings' }, points: { show: false } },
      scales: { x: { time: false, range: () => [-this.spanS, 0] }, ...Object.fromEntries(scales) },
      axes: [
        {
          ...look,
          grid,
          size: 24,
          gap: 8,
          space: 60,
          incrs: [1, 2, 5, 10, 15, 30, 60, 120],
          values: (_, ticks) => ticks.map((s) => (s ? `${fixed(s)} s` : 'now')),
        },
        ...axes.map(([unit], index): uPlot.Axis => ({
          ...look,
          scale: unit,
          side: index ? 1 : 3,
          size: index ? 46 : 38,
          space: 26,
          grid: {
            ...grid,
            stroke: (plot) => (index && plot.scales[axes[0][0]].min !== null ? '#0000' : colour('grid')),
          },
          // A second axis with nothing on it would be read as the scale of the other's traces.
          values: (plot, ticks) =>
            index && isIdle(plot, unit) && !isIdle(plot, axes[0][0])
              ? ticks.map(() => '')
              : ticks.map((tick) => tickLabel(tick) + (index ? ` ${unit}` : '')),
        })),
      ],
      series: [
        {},
        ...this.plan.traces.map(({ unit, colour: index, dashed }): uPlot.Series => ({
          scale: unit,
          stroke: () => colour(traceColour(index)),
          width: dashed ? 1.25 : 1.75,
          dash: dashed ? [5 * devicePixelRatio, 4 * devicePixelRatio] : undefined,
          points: { show: false },
          pxAlign: 0,
        })),
      ],
      hooks: { setCursor: [(plot) => this.showValues(plot)], draw: [(plot) => this.showValues(plot)] },
    };
  }
}
