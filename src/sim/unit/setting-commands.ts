import type { Generation } from './generation.js';
import type { InputShape, MotorSettings, Settings } from './settings.js';

/** One field of a frame, and where it is kept. */
interface Slot {
  get(settings: Settings): number;
  set(settings: Settings, value: number): void;
}

type NumberKey<T> = { [K in keyof T]: T[K] extends number ? K : never }[keyof T];

function slots<T>(owner: (settings: Settings) => T, ...keys: NumberKey<T>[]): Slot[] {
  const record = (settings: Settings): Record<NumberKey<T>, number> => owner(settings) as Record<NumberKey<T>, number>;
  return keys.map((key) => ({
    get: (settings) => record(settings)[key],
    set: (settings, value) => void (record(settings)[key] = value),
  }));
}

function listed(list: 'pinCodes' | 'auxDuties', ...indices: number[]): Slot[] {
  return indices.map((index) => ({
    get: (settings) => settings[list][index],
    set: (settings, value) => void (settings[list][index] = value),
  }));
}

/** One field that fills several slots, and reads as the first. */
function joined(all: Slot[]): Slot[] {
  return [{ get: all[0].get, set: (settings, value) => all.forEach((slot) => slot.set(settings, value)) }];
}

/** The voltage limits of commands 2, 3, 26 and 27, which have scales of their own and no read. */
function scaled([slot]: Slot[], toTenths: (level: number) => number): Slot[] {
  return [{ get: slot.get, set: (settings, level) => slot.set(settings, Math.round(toTenths(level))) }];
}

const motor = (side: number, ...keys: NumberKey<MotorSettings>[]): Slot[] => slots((s) => s.motors[side], ...keys);
const motors = (...keys: NumberKey<MotorSettings>[]): Slot[] => [...motor(0, ...keys), ...motor(1, ...keys)];
const inputs = (...keys: (keyof InputShape)[]): Slot[] => [0, 1].flatMap((n) => slots((s) => s.inputs[n], ...keys));

/** For each command that writes or reads plain settings, the slots of its fields in wire order. */
export function settingCommands({ isNew }: Generation): ReadonlyMap<number, Slot[]> {
  const table = new Map<number, Slot[]>();
  const add = (commands: number[], fields: Slot[]): void => commands.forEach((command) => table.set(command, fields));
  const top = (key: NumberKey<Settings>): Slot[] => slots((s) => s, key);
  const [mainMin, mainMax, autoOffset] = slots((s) => s.mainBattery, 'min', 'max', 'autoOffset');
  const logic = slots((s) => s.logicBattery, 'min', 'max');
  const trims = slots((s) => s.trims, 'main', 'logic');
  const lower = (level: number): number => 60 + level * 2;
  const upper = (level: number): number => level / 0.512;
  const homing: NumberKey<MotorSettings>[] = isNew(105)
    ? ['homingTimeoutTicks']
    : ['homingShare', 'homingTimeoutTicks'];

  for (const side of [0, 1]) {
    const [p, i, d, qpps] = slots((s) => s.motors[side].velocity, 'p', 'i', 'd', 'qpps');
    const [pp, pi, pd, ...rest] = slots(
      (s) => s.motors[side].position,
      'p',
      'i',
      'd',
      'maxI',
      'deadzone',
      'min',
      'max',
    );
    const ramps = motor(side, 'defaultAccel', 'defaultDecel');
    add([28 + side], [d, p, i, qpps]);
    add([55 + side], [p, i, d, qpps]);
    add([61 + side], [pd, pp, pi, ...rest]);
    add([63 + side], [pp, pi, pd, ...rest]);
    add([68 + side], isNew(68) ? ramps : joined(ramps));
    add([70 + side], motor(side, 'defaultSpeedShare'));
    add([92 + side], motor(side, 'encoderMode'));
    add([105 + side], motor(side, ...homing));
    add([133 + side, 135 + side], motor(side, 'maxCurrent10mA', 'minCurrent10mA'));
  }
  add([2], scaled([mainMin], lower));
  add([3], scaled([mainMax], upper));
  add([14, 15], top('serialTimeout'));
  add([26], scaled([logic[0]], lower));
  add([27], scaled([logic[1]], upper));
  add([57, 59], isNew(57) ? [mainMin, mainMax, autoOffset] : [mainMin, mainMax]);
  add([58, 60], logic);
  add([72], motors('defaultSpeedShare'));
  add([74, 75], isNew(74) ? listed('pinCodes', 0, 1, 2, 3, 4) : listed('pinCodes', 0, 1, 2));
  add(
    [76, 77],
    isNew(76)
      ? inputs('reverseDeadband', 'forwardDeadband', 'reverseLimit', 'forwardLimit', 'centre', 'min', 'max')
      : [...joined(inputs('reverseDeadband')), ...joined(inputs('forwardDeadband'))],
  );
  add([81], isNew(81) ? motors('defaultAccel', 'defaultDecel') : motors('defaultAccel'));
  add([91], motors('encoderMode'));
  add([98, 99], top('config'));
  if (isNew(102)) {
    add([102, 104], listed('auxDuties', 0, 1, 2, 3, 4));
  } else {
    add([100, 101], listed('pinCodes', 3, 4));
    add([102], listed('auxDuties', 3));
    add([103], listed('auxDuties', 4));
    add([104], listed('auxDuties', 3, 4));
  }
  add([107], motors(...homing));
  add([109, 110], motors('speedErrorLimit'));
  add([112, 113], motors('positionErrorLimit'));
  add([115, 116], trims);
  add([117, 118], motors('blankingShare'));
  add([148, 149], isNew(148) ? motors('pwmMode') : joined(motors('pwmMode')));
  add([160, 161], motors('idleMode'));
  add([201, 202], top('estopRule'));
  return table;
}
