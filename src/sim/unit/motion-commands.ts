import type { Channel, Move } from './channel.js';
import type { Controller } from './controller.js';
import { clamp, FULL_DUTY } from './numbers.js';

/** Gives one motor its part of a command's fields. */
type Action = (channel: Channel, fields: number[], now: boolean) => void;

interface Family {
  m1?: number;
  m2?: number;
  both?: number;
  /** A form for both motors whose first field, the ramp, is shared. */
  sharedRamp?: number;
  /** The last field says whether to drop the queue. */
  queued?: boolean;
  action: Action;
}

const queued = (toMove: (fields: number[], channel: Channel) => Move): Pick<Family, 'queued' | 'action'> => ({
  queued: true,
  action: (channel, fields, now) => channel[now ? 'run' : 'enqueue'](toMove(fields, channel)),
});

const power = (value: number): number => Math.min(value, 127) / 127;
const centred = (value: number): number => clamp((value - 64) / (value < 64 ? 64 : 63), -1, 1);

const FAMILIES: Family[] = [
  { m1: 0, m2: 4, action: (channel, [value]) => channel.runDuty(power(value)) },
  { m1: 1, m2: 5, action: (channel, [value]) => channel.runDuty(-power(value)) },
  { m1: 6, m2: 7, action: (channel, [value]) => channel.runDuty(centred(value)) },
  { m1: 32, m2: 33, both: 34, action: (channel, [duty]) => channel.runDuty(duty / FULL_DUTY) },
  { m1: 52, m2: 53, both: 54, action: (channel, [duty, accel]) => channel.runDuty(duty / FULL_DUTY, accel) },
  { m1: 35, m2: 36, both: 37, action: (channel, [speed]) => channel.run({ kind: 'speed', speed, accel: 0 }) },
  {
    m1: 38,
    m2: 39,
    sharedRamp: 40,
    both: 50,
    action: (channel, [accel, speed]) => channel.run({ kind: 'speed', speed, accel }),
  },
  { m1: 41, m2: 42, both: 43, ...queued(([speed, distance]) => ({ kind: 'distance', speed, distance, accel: 0 })) },
  {
    m1: 44,
    m2: 45,
    sharedRamp: 46,
    both: 51,
    ...queued(([accel, speed, distance]) => ({ kind: 'distance', speed, distance, accel })),
  },
  {
    m1: 65,
    m2: 66,
    both: 67,
    ...queued(([accel, speed, decel, position]) => ({ kind: 'position', accel, speed, decel, position })),
  },
  { m1: 119, m2: 120, both: 121, ...queued(([position], channel) => channel.moveTo(position)) },
  { m1: 122, m2: 123, both: 124, ...queued(([speed, position], channel) => channel.moveTo(position, speed)) },
  { m1: 125, m2: 126, both: 127, ...queued(([share], channel) => channel.moveToShare(share / FULL_DUTY)) },
];

const MIXED: [command: number, axis: 'drive' | 'turn', toShare: (value: number) => number][] = [
  [8, 'drive', power],
  [9, 'drive', (value) => -power(value)],
  [10, 'turn', power],
  [11, 'turn', (value) => -power(value)],
  [12, 'drive', centred],
  [13, 'turn', centred],
];

type MotionCommand = (controller: Controller, fields: number[]) => void;

/** The commands that move motors. They work in packet mode only. */
export const MOTION_COMMANDS = new Map<number, MotionCommand>();

for (const family of FAMILIES) {
  const add = (command: number | undefined, split: (fields: number[]) => (number[] | undefined)[]): void => {
    if (command === undefined) return;
    MOTION_COMMANDS.set(command, (controller, fields) => {
      split(family.queued ? fields.slice(0, -1) : fields).forEach((part, side) => {
        if (part && !controller.isHoming(side)) family.action(controller.channels[side], part, fields.at(-1) !== 0);
      });
    });
  };
  const halves = (fields: number[]): number[][] => [
    fields.slice(0, fields.length / 2),
    fields.slice(fields.length / 2),
  ];
  add(family.m1, (fields) => [fields]);
  add(family.m2, (fields) => [undefined, fields]);
  add(family.both, halves);
  add(family.sharedRamp, ([accel, ...rest]) => halves(rest).map((part) => [accel, ...part]));
}

for (const [command, axis, toShare] of MIXED) {
  MOTION_COMMANDS.set(command, (controller, [value]) => {
    controller.mix[axis] = toShare(value);
    const { drive, turn } = controller.mix;
    if (drive === undefined || turn === undefined) return;
    controller.channels.forEach((channel, side) => {
      if (!controller.isHoming(side)) channel.runDuty(side === 0 ? drive + turn : drive - turn);
    });
  });
}

/** One byte of standard serial. */
export function runSerialByte(controller: Controller, byte: number): void {
  if (byte === 0) return controller.stopMotors();
  const side = byte >> 7;
  const duty = side === 0 ? (byte - 64) / 63 : centred(byte - 128);
  if (!controller.isHoming(side)) controller.channels[side].runDuty(duty);
}
