import type { Point, Pose } from './geometry.js';
import type { World } from './world.js';

const LONG_SIDE_PX = 720;
const MARGIN_PX = 24;
const CAPTION_PX = 44;
const NARROWEST_PX = 460;
const GRID_STEPS_M = [0.1, 0.25, 0.5, 1, 2, 5, 10, 25, 50, 100, 250, 1000];
const MOST_GRID_LINES = 16;
const COLOURS = { grid: '#e2e6ea', wall: '#30363d', path: '#0969da', start: '#1a7f37', end: '#cf222e' };

const fixed = (value: number, digits: number): number => Number(value.toFixed(digits)) + 0;

export function formatPose({ xM, yM, headingRad }: Pose): string {
  return `x ${fixed(xM, 3)} m, y ${fixed(yM, 3)} m, heading ${fixed((headingRad * 180) / Math.PI, 1)}°`;
}

function multiplesWithin(low: number, high: number, step: number): number[] {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** The floor from above, with x to the right: walls, the path so far, and the robot at its start and now. */
export function pathSvg({ walls, path, radiusM }: Pick<World, 'walls' | 'path' | 'radiusM'>): string {
  const extent = (values: number[]): number[] => [
    values.reduce((a, b) => Math.min(a, b)) - radiusM,
    values.reduce((a, b) => Math.max(a, b)) + radiusM,
  ];
  const [left, right] = extent([...path.map(({ xM }) => xM), ...walls.flatMap(({ x1, x2 }) => [x1, x2])]);
  const [bottom, top] = extent([...path.map(({ yM }) => yM), ...walls.flatMap(({ y1, y2 }) => [y1, y2])]);
  const longSideM = Math.max(right - left, top - bottom);
  const pxPerM = LONG_SIDE_PX / longSideM;
  const width = Math.max(NARROWEST_PX, Math.ceil((right - left) * pxPerM) + 2 * MARGIN_PX);
  const height = Math.ceil((top - bottom) * pxPerM) + 2 * MARGIN_PX + CAPTION_PX;
  const x = (xM: number): number => fixed(MARGIN_PX + (xM - left) * pxPerM, 1);
  const y = (yM: number): number => fixed(MARGIN_PX + (top - yM) * pxPerM, 1);
  const at = ({ xM, yM }: Point): string => `${x(xM)},${y(yM)}`;
  const stroke = (name: keyof typeof COLOURS, widthPx: number, steps: string[]): string =>
    `<path class="${name}" stroke="${COLOURS[name]}" stroke-width="${widthPx}" d="${steps.join('')}"/>`;
  const robot = (name: 'start' | 'end', pose: Pose): string[] => {
    const nose = {
      xM: pose.xM + radiusM * Math.cos(pose.headingRad),
      yM: pose.yM + radiusM * Math.sin(pose.headingRad),
    };
    return [
      `<circle cx="${x(pose.xM)}" cy="${y(pose.yM)}" r="${fixed(radiusM * pxPerM, 1)}" stroke="${COLOURS[name]}"/>`,
      stroke(name, 2, [`M${at(pose)}L${at(nose)}`]),
    ];
  };
  const gridM = GRID_STEPS_M.find((stepM) => longSideM / stepM <= MOST_GRID_LINES) ?? longSideM;
  const grid = [
    ...multiplesWithin(left, right, gridM).map((xM) => `M${x(xM)},${y(top)}V${y(bottom)}`),
    ...multiplesWithin(bottom, top, gridM).map((yM) => `M${x(left)},${y(yM)}H${x(right)}`),
  ];
  const wallSteps = walls.map(({ x1, y1, x2, y2 }) => `M${x(x1)},${y(y1)}L${x(x2)},${y(y2)}`);
  const pathSteps = path.map((pose, index) => `${index ? 'L' : 'M'}${at(pose)}`);
  const [start, end] = [path[0], path[path.length - 1]];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    '<title>The path of the simulated robot</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    '<g fill="none" stroke-linecap="round" stroke-linejoin="round">',
    stroke('grid', 1, grid),
    stroke('wall', 4, wallSteps),
    stroke('path', 2, pathSteps),
    ...robot('start', start),
    ...robot('end', end),
    '</g>',
    '<g font-family="sans-serif" font-size="13">',
    `<text x="${MARGIN_PX}" y="${height - 36}" fill="${COLOURS.start}">Start: ${formatPose(start)}. Grid: ${gridM} m</text>`,
    `<text x="${MARGIN_PX}" y="${height - 16}" fill="${COLOURS.end}">End: ${formatPose(end)}</text>`,
    '</g>',
    '</svg>\n',
  ].join('\n');
}
