import type { Sample } from '../messages.js';
import { byId, colour, fixed, painter, setText } from './dom.js';

type Pose = NonNullable<Sample['pose']>;
type Place = (xM: number, yM: number) => [x: number, y: number];

const STEP_M = 0.005;
const MOST_POINTS = 6000;
const LEAST_VIEW_M = 1;
const MARGIN_PX = 24;

/** The next of 1, 2, 5, 10 and so on. */
function roundStep(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 5].find((factor) => factor * decade >= value) ?? 10);
}

/** The odometry from above. The robot faces up at boot, so x is up and y is to the left. */
export class PathView {
  private trail: Pose[] = [];
  private last?: Sample;
  private readonly canvas = byId<HTMLCanvasElement>('path');
  private readonly repaint = painter(this.canvas, () => this.draw());

  constructor() {
    byId('erase').onclick = () => this.erase();
  }

  erase(): void {
    this.trail = [];
    this.repaint();
  }

  add(sample: Sample): void {
    const { pose } = sample;
    // A board that has restarted counts from a new origin.
    if (this.last && sample.timeMs < this.last.timeMs) this.erase();
    if (JSON.stringify(pose) !== JSON.stringify(this.last?.pose)) this.repaint();
    this.last = sample;
    const end = this.trail.at(-1);
    if (!pose || (end && Math.hypot(pose.xM - end.xM, pose.yM - end.yM) < STEP_M)) return;
    if (this.trail.push(pose) > MOST_POINTS) this.trail.shift();
  }

  private draw(): void {
    const { canvas } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    const pose = this.last?.pose;
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    byId('route').classList.toggle('empty', !pose);
    if (!pose) return setText(byId('pose'), 'Needs packet mode, and "drive" in the config.');
    const degrees = (Math.atan2(Math.sin(pose.headingRad), Math.cos(pose.headingRad)) * 180) / Math.PI;
    setText(byId('pose'), `x ${fixed(pose.xM, 2)} m · y ${fixed(pose.yM, 2)} m · heading ${fixed(degrees)}°`);
    if (Math.min(width, height) <= 2 * MARGIN_PX) return;

    const points = [...this.trail, pose];
    const [x, y] = (['xM', 'yM'] as const).map((axis) => {
      const values = points.map((point) => point[axis]);
      const [least, greatest] = [Math.min(...values), Math.max(...values)];
      return { middleM: (least + greatest) / 2, spanM: Math.max(LEAST_VIEW_M, greatest - least) };
    });
    const pxPerM = Math.min((height - 2 * MARGIN_PX) / x.spanM, (width - 2 * MARGIN_PX) / y.spanM);
    const place: Place = (xM, yM) => [width / 2 - (yM - y.middleM) * pxPerM, height / 2 - (xM - x.middleM) * pxPerM];
    const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
    pen.scale(devicePixelRatio, devicePixelRatio);
    this.drawGrid(pen, place, pxPerM);

    pen.beginPath();
    for (const { xM, yM } of points) pen.lineTo(...place(xM, yM));
    Object.assign(pen, { strokeStyle: colour('accent'), lineWidth: 2, lineJoin: 'round' }).stroke();

    pen.translate(...place(pose.xM, pose.yM));
    pen.rotate(-pose.headingRad);
    pen.fillStyle = colour('text');
    pen.fill(new Path2D('M0-11L8 9L0 4L-8 9Z'));
  }

  private drawGrid(pen: CanvasRenderingContext2D, place: Place, pxPerM: number): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const stepM = roundStep(28 / pxPerM);
    const stepPx = stepM * pxPerM;
    const [originX, originY] = place(0, 0);
    pen.fillStyle = colour('grid');
    for (let x = originX % stepPx; x < width; x += stepPx) pen.fillRect(Math.round(x), 0, 1, height);
    for (let y = originY % stepPx; y < height; y += stepPx) pen.fillRect(0, Math.round(y), width, 1);
    pen.fillStyle = pen.strokeStyle = colour('muted');
    pen.beginPath();
    pen.arc(originX, originY, 4, 0, 2 * Math.PI);
    pen.stroke();
    pen.font = '11px system-ui, sans-serif';
    pen.fillText(`grid ${Number(stepM.toPrecision(1))} m`, 8, height - 8);
  }
}
