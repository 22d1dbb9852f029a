import { BOARDS } from '../../../board/index.js';
import type { WrittenPin } from '../../config/file.js';
import { pinClaims, spellPin } from '../../config/pins.js';
import { keyName, oneOf, quote, type Finding } from '../../config/problems.js';
import { error } from '../../config/rules/rule.js';
import type { RobotConfig } from '../../config/types.js';
import { Motor } from '../unit/motor.js';
import { DEFAULT_RADIUS_M, nameOf, type WorldFile } from './file.js';
import { TOUCH_M, towards, wallsOf } from './geometry.js';
import { rangesOf, refusal } from './values.js';

type WorldRule = (file: WorldFile, config: RobotConfig) => Iterable<Finding>;

const PART_LISTS = ['bumpers', 'rangeSensors', 'switches', 'potentiometers', 'buttons'] as const;

const floor: WorldRule = function* (file, { drive }) {
  for (const key of ['room', 'walls', 'robot', 'bumpers', 'rangeSensors'] as const) {
    if (file[key] && !drive)
      yield error(key, 'The robot has no wheels to move on.', 'Add "drive" to the config, or remove this.');
  }
  const { xM = 0, yM = 0, radiusM = DEFAULT_RADIUS_M } = file.robot ?? {};
  const remedy = 'Move it with "xM" and "yM", or make "radiusM" smaller.';
  if (wallsOf(file).some((wall) => towards({ xM, yM }, wall).distanceM < radiusM - TOUCH_M / 2)) {
    yield error('robot', 'The robot starts in a wall.', remedy);
  } else if (file.room && (Math.abs(xM) > file.room.lengthM / 2 || Math.abs(yM) > file.room.widthM / 2)) {
    yield error('robot', 'The robot starts outside the room, whose middle is 0, 0.', remedy);
  }
  for (const [index, { fromDeg = -90, toDeg = 90 }] of file.bumpers?.entries() ?? []) {
    if (fromDeg < toDeg) continue;
    yield error(`bumpers.${index}`, 'fromDeg is not below toDeg.', 'Arcs run anticlockwise: the back is 90 to 270.');
  }
};

const motors: WorldRule = function* (file, config) {
  const count = config.motors.length;
  for (const [index, options] of file.motors?.entries() ?? []) {
    const { endStops, positionCounts, frictionA, stallCurrentA } = new Motor(0, options);
    const key = `motors.${index}`;
    if (index === count) yield error(key, `The config has only ${count} motors.`, 'Remove the rest.');
    if (frictionA >= stallCurrentA) yield error(key, 'Friction takes all of the stall current.', 'Lower "frictionA".');
    if (endStops && !(endStops.minCounts <= positionCounts && positionCounts <= endStops.maxCounts)) {
      const remedy = 'Put "positionCounts" between "minCounts" and "maxCounts".';
      yield error(`${key}.endStops`, `The shaft starts at ${positionCounts}, outside its end stops.`, remedy);
    }
  }
  for (const list of ['switches', 'potentiometers'] as const) {
    for (const [index, { motor = 1 }] of file[list]?.entries() ?? []) {
      if (motor > count) yield error(`${list}.${index}.motor`, `There is no motor ${motor}.`, `Use 1 to ${count}.`);
    }
  }
  for (const [index, { motor, minCounts, maxCounts }] of file.potentiometers?.entries() ?? []) {
    const given = [motor, minCounts, maxCounts].filter((value) => value !== undefined).length;
    if (given === 0 || (given === 3 && minCounts !== maxCounts)) continue;
    const remedy = 'Give "motor", and different "minCounts" and "maxCounts"; or none of them.';
    yield error(`potentiometers.${index}`, 'It is not clear how a motor turns it.', remedy);
  }
};

const switches: WorldRule = function* (file, { safety }) {
  const inputs = new Set<string>();
  for (const [index, each] of file.switches?.entries() ?? []) {
    const key = `switches.${index}`;
    if ((each.pin === undefined) === (each.input === undefined)) {
      yield error(key, 'A switch is wired to one place.', 'Give either "pin" or "input".');
    }
    if (each.belowCounts === undefined && each.aboveCounts === undefined) {
      yield error(key, 'Nothing would press it.', 'Add "belowCounts" or "aboveCounts".');
    }
    if (!each.input) {
      if (each.function) yield error(`${key}.function`, "Only a unit's input has a function.", 'Remove it.');
      continue;
    }
    const input = `${each.input} of unit ${(each.motor + 1) >> 1}`;
    if (inputs.has(input) || (safety.stopLine && safety.stopInput === each.input)) {
      const remedy = 'Use a pin. For both ends of travel, give one switch "belowCounts" and "aboveCounts".';
      yield error(`${key}.input`, `${input} is already in use.`, remedy);
    }
    inputs.add(input);
  }
};

const pins: WorldRule = function* (file, config) {
  const board = BOARDS[config.board];
  const users = new Map(pinClaims(config).map(({ pin, path }) => [pin, `the config's ${keyName(path)}`]));
  function* claim(key: string, written: WrittenPin | undefined, analog: boolean): Iterable<Finding> {
    if (written === undefined) return;
    const pin = spellPin(written);
    let cause: string | undefined;
    if (!board.pins.includes(pin)) cause = `The ${board.title} has no pin ${quote(pin)}.`;
    else if (board.reserved[pin]) cause = `${pin} ${board.reserved[pin]}.`;
    else if (users.has(pin)) cause = `${pin} is already used by ${users.get(pin)}.`;
    else if (analog && !board.adcPins.includes(pin)) cause = `${pin} cannot read a voltage.`;
    const free = (analog ? board.adcPins : board.userPins).filter((each) => !users.has(each));
    if (cause) yield error(key, cause, free.length ? `Use ${oneOf(free)}.` : 'Move another signal first.');
    else users.set(pin, key.replace(/\.(\d+)/, '[$1]'));
  }
  for (const list of PART_LISTS) {
    for (const [index, part] of file[list]?.entries() ?? []) {
      const trigger = 'trigger' in part ? part.trigger : undefined;
      const analog = list === 'potentiometers' || (list === 'rangeSensors' && trigger === undefined);
      yield* claim(`${list}.${index}.pin`, part.pin, analog);
      yield* claim(`${list}.${index}.trigger`, trigger, false);
    }
  }
};

const names: WorldRule = function* (file, config) {
  const taken = new Set(rangesOf({}, config).keys());
  const parts = PART_LISTS.flatMap(
    (list) => file[list]?.map((part, index) => ({ part, key: `${list}.${index}` })) ?? [],
  );
  for (const { part } of parts) if (part.name === undefined) taken.add(nameOf(part));
  for (const { part, key } of parts) {
    if (part.name === undefined) continue;
    if (taken.has(part.name)) yield error(`${key}.name`, `The name ${quote(part.name)} is taken.`, 'Choose another.');
    taken.add(part.name);
  }
};

const timeline: WorldRule = function* (file, config) {
  const ranges = rangesOf(file, config);
  for (const [index, { set, to, overMs, send }] of file.timeline?.entries() ?? []) {
    const key = `timeline.${index}`;
    if ((set === undefined) === (send === undefined) || (set === undefined) !== (to === undefined)) {
      yield error(key, 'An entry does one thing.', 'Give "set" and "to", or "send".');
      continue;
    }
    const refused = set === undefined ? undefined : refusal(ranges, set, to);
    if (refused) yield error(key, refused.cause, refused.remedy);
    if (overMs && typeof to !== 'number')
      yield error(`${key}.overMs`, 'Only a number can change slowly.', 'Remove it.');
    if (send && config.host.protocol === 'none') {
      yield error(`${key}.send`, 'The config has no host link.', 'Remove it, or set "host.protocol".');
    }
  }
};

/** What the schema cannot judge. */
export function worldFindings(file: WorldFile, config: RobotConfig): Finding[] {
  return [floor, motors, switches, pins, names, timeline].flatMap((rule) => [...rule(file, config)]);
}
