// Line plots as plain SVG, since the places where CI reports are viewed often forbid scripts.
import { markup, type Markup } from './markup.js';

export interface Series {
  name: string;
  /** Picks one of the page's four colours, each with its own dashes. */
  style: number;
  points: [x: number, y: number][];
}

export interface Plot {
  title: string;
  xLabel: string;
  series: Series[];
  /** Each axis covers at least this range. */
  x: [number, number];
  y: [number, number];
  dots?: boolean;
}

const BOX = { width: 320, height: 210, left: 38, right: 306, top: 10, bottom: 172 };

/** Round values that cover the range in five steps or so. */
function ticks(values: number[]): number[] {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = (most - least) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  const count = Math.ceil(most / step) - first + 1;
  return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(6)));
}

function scale(marks: number[], from: number, to: number): (value: number) => string {
  const span = marks[marks.length - 1] - marks[0];
  return (value) => (from + ((value - marks[0]) / span) * (to - from)).toFixed(1);
}

export function drawPlot({ title, xLabel, series, x, y, dots }: Plot): Markup {
  const { width, height, left, right, top, bottom } = BOX;
  const [xTicks, yTicks] = [x, y].map((range, axis) =>
    ticks([...range, ...series.flatMap(({ points }) => points.map((point) => point[axis]))]),
  );
  const [atX, atY] = [scale(xTicks, left, right), scale(yTicks, bottom, top)];
  const grid = (value: number): string => (value ? 'grid' : 'grid zero');
  const lines = series.map(({ style, points }) => {
    const path = points.map(([px, py]) => `${atX(px)},${atY(py)}`).join(' ');
    const marks = dots && points.map(([px, py]) => markup`<circle cx="${atX(px)}" cy="${atY(py)}" r="2"/>`);
    return markup`<g class="s${style}"><polyline points="${path}"/>${marks}</g>`;
  });
  const keys = series.map(
    ({ name, style }) =>
      markup`<span><svg viewBox="0 0 20 6" aria-hidden="true"><g class="s${style}"><polyline points="0,3 20,3"/></g></svg>${name}</span>`,
  );
  return markup`<figure><figcaption>${title}</figcaption>
<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}, against ${xLabel}">
${xTicks.map((at) => markup`<path class="${grid(at)}" d="M${atX(at)} ${top}V${bottom}"/><text x="${atX(at)}" y="${bottom + 15}" text-anchor="middle">${at}</text>`)}
${yTicks.map((at) => markup`<path class="${grid(at)}" d="M${left} ${atY(at)}H${right}"/><text x="${left - 6}" y="${atY(at)}" dy="4" text-anchor="end">${at}</text>`)}
<text x="${(left + right) / 2}" y="${height - 5}" text-anchor="middle">${xLabel}</text>
${lines}</svg><div class="keys">${keys}</div></figure>`;
}
