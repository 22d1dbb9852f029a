import type { WorldFile } from './file.js';

export interface Point {
  xM: number;
  yM: number;
}

/** The heading counts anticlockwise from x, and does not wrap. */
export interface Pose extends Point {
  headingRad: number;
}

export interface Wall {
  x1: number;
  y1: number;
  x2: number;
  y2: number;
}

/** Rounding must not let a body that rests on a wall count as inside it, or as clear of it. */
export const TOUCH_M = 1e-9;
const CONTACT_M = 1e-6;
/** The share of a push that may go into a wall before friction holds the disc. */
const SLIDES_BELOW = 0.5;

export function radians(degrees: number): number {
  return (degrees * Math.PI) / 180;
}

export function wallsOf({ room, walls = [] }: WorldFile): Wall[] {
  const [x, y] = [(room?.lengthM ?? 0) / 2, (room?.widthM ?? 0) / 2];
  const around = [-1, 1, 1, -1, -1].map((side, corner) => [side * x, corner & 2 ? y : -y]);
  return [...(room ? [around] : []), ...walls].flatMap((points) =>
    points.slice(1).map(([x2, y2], index) => ({ x1: points[index][0], y1: points[index][1], x2, y2 })),
  );
}

/** The way from a point to the nearest part of a wall. */
export function towards({ xM, yM }: Point, { x1, y1, x2, y2 }: Wall): { distanceM: number; directionRad: number } {
  const [dx, dy] = [x2 - x1, y2 - y1];
  const share = Math.max(0, Math.min(1, ((xM - x1) * dx + (yM - y1) * dy) / (dx * dx + dy * dy) || 0));
  const [x, y] = [x1 + share * dx - xM, y1 + share * dy - yM];
  return { distanceM: Math.hypot(x, y), directionRad: Math.atan2(y, x) };
}

/** In a frame where the disc starts at 0, 0 and moves along x. */
function untilCorner(x: number, y: number, radiusM: number): number {
  const inTheWay = x > TOUCH_M && Math.abs(y) < Math.abs(radiusM - TOUCH_M);
  return inTheWay ? x - Math.sqrt(Math.max(0, radiusM ** 2 - y * y)) : Infinity;
}

/** In the same frame. */
function untilFace(x1: number, y1: number, x2: number, y2: number, radiusM: number): number {
  const length = Math.hypot(x2 - x1, y2 - y1);
  const [alongX, alongY] = [(x2 - x1) / length, (y2 - y1) / length];
  const offset = x1 * alongY - y1 * alongX;
  const closing = Math.sign(offset) * alongY;
  if (!(closing > TOUCH_M)) return Infinity;
  const distanceM = (Math.abs(offset) - radiusM) / closing;
  const at = (distanceM - x1) * alongX - y1 * alongY;
  // A disc that is past the wall's end may have touched the wall's line long ago.
  return at >= 0 && at <= length && Math.abs(offset) > radiusM - TOUCH_M ? distanceM : Infinity;
}

/** How far a disc can go in a direction before it touches a wall. With no radius it is a ray. */
export function clearance({ xM, yM }: Point, directionRad: number, radiusM: number, walls: readonly Wall[]): number {
  const [cos, sin] = [Math.cos(directionRad), Math.sin(directionRad)];
  const ahead = (x: number, y: number): number => (x - xM) * cos + (y - yM) * sin;
  const left = (x: number, y: number): number => (y - yM) * cos - (x - xM) * sin;
  let nearestM = Infinity;
  for (const wall of walls) {
    const [x1, y1] = [ahead(wall.x1, wall.y1), left(wall.x1, wall.y1)];
    const [x2, y2] = [ahead(wall.x2, wall.y2), left(wall.x2, wall.y2)];
    const cornerM = Math.min(untilCorner(x1, y1, radiusM), untilCorner(x2, y2, radiusM));
    nearestM = Math.min(nearestM, cornerM, untilFace(x1, y1, x2, y2, radiusM));
  }
  return Math.max(0, nearestM);
}

/** Where a disc ends up when it is pushed. It slides along a wall that it meets at under 30°, and else stops there. */
export function push(
  from: Point,
  directionRad: number,
  lengthM: number,
  radiusM: number,
  walls: readonly Wall[],
): { to: Point; usedM: number; touched: boolean } {
  const moved = ({ xM, yM }: Point, rad: number, metres: number): Point => ({
    xM: xM + metres * Math.cos(rad),
    yM: yM + metres * Math.sin(rad),
  });
  const freeM = clearance(from, directionRad, radiusM, walls);
  const at = moved(from, directionRad, Math.min(freeM, lengthM));
  if (freeM > lengthM + CONTACT_M) return { to: at, usedM: lengthM, touched: false };
  const stuck = { to: at, usedM: Math.min(freeM, lengthM), touched: true };
  const [normalRad] = walls
    .map((wall) => towards(at, wall))
    .filter(({ distanceM }) => distanceM < radiusM + CONTACT_M)
    .map((way) => way.directionRad)
    .sort((a, b) => Math.cos(b - directionRad) - Math.cos(a - directionRad));
  if (!(Math.cos(normalRad - directionRad) < SLIDES_BELOW)) return stuck;
  const sine = Math.sin(directionRad - normalRad);
  const alongRad = normalRad + (Math.sign(sine) * Math.PI) / 2;
  const slidM = Math.min((lengthM - stuck.usedM) * Math.abs(sine), clearance(at, alongRad, radiusM, walls));
  return { to: moved(at, alongRad, slidM), usedM: stuck.usedM + slidM / Math.abs(sine), touched: true };
}
