import { PIN_VOLTS } from '../../config/analog.js';
import { spellPin } from '../../config/pins.js';
import type { SimClock } from '../clock.js';
import type { Simulation } from '../simulation.js';
import { clamp } from '../unit/numbers.js';
import { forwardSign } from '../units.js';
import type { Pin } from '../wiring/pin.js';
import type { Body } from './body.js';
import { DEFAULT_RANGE_M, nameOf } from './file.js';
import type { Bumper, Part, RangeSensor, Value, WorldFile } from './file.js';
import { clearance, radians, towards, type Wall } from './geometry.js';

const FULL_TURN = 2 * Math.PI;
/** A wall that is dead ahead presses both of two bumpers that meet there. */
const ARC_SLACK_RAD = 1e-6;
const HC_SR04 = { shortestTriggerUs: 8, burstUs: 450, usPerM: 2e6 / 343, noEchoUs: 38_000 };

/** Something wired to the robot. */
export interface WiredPart {
  /** What the world makes of it while nobody holds it. */
  sense(): Value;
  /** Puts a value on its wire. */
  show(value: Value): void;
}

function touches({ pose, radiusM }: Body, walls: readonly Wall[], bumper: Bumper): boolean {
  const { fromDeg = -90, toDeg = 90, travelM = 0.01 } = bumper;
  const fromRad = pose.headingRad + radians(fromDeg) - ARC_SLACK_RAD;
  return walls.some((wall) => {
    const { distanceM, directionRad } = towards(pose, wall);
    const intoArcRad = (((directionRad - fromRad) % FULL_TURN) + FULL_TURN) % FULL_TURN;
    return distanceM <= radiusM + travelM && intoArcRad <= radians(toDeg - fromDeg) + 2 * ARC_SLACK_RAD;
  });
}

function rangeM({ pose, radiusM }: Body, walls: readonly Wall[], sensor: RangeSensor): number {
  const fromCentreM = clearance(pose, pose.headingRad + radians(sensor.directionDeg ?? 0), 0, walls);
  return clamp(fromCentreM - radiusM, 0, sensor.maxM ?? DEFAULT_RANGE_M);
}

/** Returns the function that tells the sensor what it would hear. */
function ultrasonic(clock: SimClock, trigger: Pin, echo: Pin, maxM: number): WiredPart['show'] {
  let echoUs = HC_SR04.noEchoUs;
  let roseUs = 0;
  let busyUntilUs = 0;
  echo.set(false);
  trigger.edges.listen((high) => {
    if (high) roseUs = clock.nowUs;
    if (high || clock.nowUs - roseUs < HC_SR04.shortestTriggerUs || clock.nowUs < busyUntilUs) return;
    busyUntilUs = clock.nowUs + HC_SR04.burstUs + echoUs;
    clock.schedule(HC_SR04.burstUs, () => echo.set(true));
    clock.schedule(HC_SR04.burstUs + echoUs, () => echo.set(false));
  });
  return (metres) => void (echoUs = Number(metres) < maxM ? Number(metres) * HC_SR04.usPerM : HC_SR04.noEchoUs);
}

/** Joins each part of the file to its pin, and names the config's own buttons. */
export function wireParts(
  file: WorldFile,
  simulation: Simulation,
  body: Body | undefined,
  walls: readonly Wall[],
): Map<string, WiredPart> {
  const { config, units, clock } = simulation;
  const parts = new Map<string, WiredPart>();
  const pinOf = ({ pin = '' }: Part): Pin => simulation.pin(spellPin(pin));
  const contact = (part: Part & { normallyClosed?: boolean }): WiredPart['show'] => {
    const pin = pinOf(part);
    return (pressed) => pin.set(pressed === Boolean(part.normallyClosed) ? undefined : false);
  };
  const analog = (part: Part, fullScale: number): WiredPart['show'] => {
    const pin = pinOf(part);
    return (value) => pin.set((PIN_VOLTS * Number(value)) / fullScale);
  };
  const countsOf = (motor: number): number =>
    forwardSign(config.motors[motor - 1]) * units[(motor - 1) >> 1].motors[(motor - 1) & 1].positionCounts;
  const released = (): boolean => false;

  if (config.safety.button) parts.set('estop', { sense: released, show: (on) => simulation.setButton(Boolean(on)) });
  if (config.start.button) parts.set('start', { sense: released, show: contact({ pin: config.start.button }) });
  for (const button of file.buttons ?? []) parts.set(nameOf(button), { sense: released, show: contact(button) });
  for (const each of file.switches ?? []) {
    const { input, motor, normallyClosed = false, belowCounts = -Infinity, aboveCounts = Infinity } = each;
    parts.set(nameOf(each), {
      sense: () => countsOf(motor) <= belowCounts || countsOf(motor) >= aboveCounts,
      show: input ? (pressed) => units[(motor - 1) >> 1].setLevel(input, pressed === normallyClosed) : contact(each),
    });
  }
  for (const each of file.potentiometers ?? []) {
    const { motor, value = 0.5, minCounts = 0, maxCounts = 1 } = each;
    const sense = (): number => (motor ? clamp((countsOf(motor) - minCounts) / (maxCounts - minCounts), 0, 1) : value);
    parts.set(nameOf(each), { sense, show: analog(each, 1) });
  }
  if (!body) return parts;
  for (const each of file.bumpers ?? []) {
    parts.set(nameOf(each), { sense: () => touches(body, walls, each), show: contact(each) });
  }
  for (const each of file.rangeSensors ?? []) {
    const { trigger, maxM = DEFAULT_RANGE_M } = each;
    const show =
      trigger === undefined ? analog(each, maxM) : ultrasonic(clock, pinOf({ pin: trigger }), pinOf(each), maxM);
    parts.set(nameOf(each), { sense: () => rangeM(body, walls, each), show });
  }
  return parts;
}
