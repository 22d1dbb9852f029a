import type { Generation } from './generation.js';

export type FieldType = 'u8' | 's8' | 'u16' | 's16' | 'u32' | 's32';

export interface Frame {
  request: FieldType[];
  /** Absent for a write, which carries a CRC and is acknowledged. */
  reply?: FieldType[] | 'text';
}

export type FrameTable = ReadonlyMap<number, Frame>;

type Row = [commands: number[], frame: Frame];

const types = (list: string): FieldType[] => list.split(' ').filter(Boolean) as FieldType[];
const write = (commands: number[], fields: string): Row => [commands, { request: types(fields) }];
const read = (commands: number[], fields: string, request = ''): Row => [
  commands,
  { request: types(request), reply: types(fields) },
];

const POSITION_PID = 'u32 u32 u32 u32 u32 s32 s32';
const INPUT_SHAPE = 'u8 u8 u16 u16 u16 u16 u16 ';

const ALWAYS: Row[] = [
  [[21], { request: [], reply: 'text' }],
  read([16, 17, 18, 19, 30, 31], 's32 u8'),
  write([20, 95], ''),
  write([22, 23, 35, 36], 's32'),
  read([24, 25, 82, 83, 99], 'u16'),
  write([28, 29], 'u32 u32 u32 u32'),
  write([32, 33], 's16'),
  write([34], 's16 s16'),
  write([37], 's32 s32'),
  write([38, 39], 'u32 s32'),
  write([40], 'u32 s32 s32'),
  write([41, 42], 's32 u32 u8'),
  write([43], 's32 u32 s32 u32 u8'),
  write([44, 45], 'u32 s32 u32 u8'),
  write([46], 'u32 s32 u32 s32 u32 u8'),
  read([47, 91], 'u8 u8'),
  read([48, 49], 's16 s16'),
  write([50], 'u32 s32 u32 s32'),
  write([51], 'u32 s32 u32 u32 s32 u32 u8'),
  write([52, 53], 's16 u32'),
  write([54], 's16 u32 s16 u32'),
  read([55, 56], 'u32 u32 u32 u32'),
  write([58], 'u16 u16'),
  read([60], 'u16 u16'),
  write([61, 62], POSITION_PID),
  read([63, 64], POSITION_PID),
  write([65, 66], 'u32 u32 u32 s32 u8'),
  write([67], 'u32 u32 u32 s32 u32 u32 u32 s32 u8'),
  read([78, 79], 's32 s32'),
  write([92, 93], 'u8'),
  write([94], 'u32'),
  write([98], 'u16'),
];

const BEFORE_4_3: Row[] = [write([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 26, 27], 'u8')];

const OLD_FORMS: Row[] = [
  write([57], 'u16 u16'),
  read([59, 104], 'u16 u16'),
  write([68, 69], 'u32'),
  write([74], 'u8 u8 u8'),
  read([75], 'u8 u8 u8'),
  write([76, 100], 'u8 u8'),
  read([77, 101], 'u8 u8'),
  write([80], ''),
  read([81, 135, 136], 'u32 u32'),
  write([102, 103], 'u16'),
  write([133, 134], 'u32 u32'),
  write([148], 'u8'),
  read([149], 'u8'),
];

const FROM_4_1_29: Row[] = [
  write([14], 'u8'),
  read([15], 'u8'),
  write([70, 71], 'u16'),
  read([72], 'u16 u16'),
  write([105, 106], 'u16 u32'),
  read([107], 'u16 u32 u16 u32'),
  read([108], 's32 s32'),
  write([109, 112], 'u32 u32'),
  read([110, 111, 113, 114], 'u32 u32'),
  write([119, 120], 's32 u8'),
  write([121], 's32 s32 u8'),
  write([122, 123], 'u32 s32 u8'),
  write([124], 'u32 s32 u32 s32 u8'),
  read([252], 'u16', 'u8'),
  write([253], 'u8 u16'),
];

const TRIMS: Row[] = [write([115], 's8 s8'), read([116], 's8 s8')];
const BLANKING: Row[] = [write([117], 'u16 u16'), read([118], 'u16 u16')];
const ESTOP_RULE: Row[] = [write([200], ''), write([201], 'u8'), read([202], 'u8')];

const NEW_FORMS: Row[] = [
  write([57], 'u16 u16 u8'),
  read([59], 'u16 u16 u8'),
  write([68, 69], 'u32 u32'),
  read([73], 'u32 u32 u16 u16 u16 u16 s16 s16 s16 s16 s32 s32 s32 s32 s32 s32 u16 u16 u16 u16'),
  write([74], 'u8 u8 u8 u8 u8'),
  read([75], 'u8 u8 u8 u8 u8'),
  write([76], INPUT_SHAPE.repeat(2)),
  read([77], INPUT_SHAPE.repeat(2)),
  write([80, 105, 106], 'u32'),
  read([81], 'u32 u32 u32 u32'),
  read([100, 101, 110, 111, 113, 114], 'u16 u16'),
  write([102], 'u16 u16 u16 u16 u16'),
  read([103, 149, 161], 'u8 u8'),
  read([104], 'u16 u16 u16 u16 u16'),
  read([107], 'u32 u32'),
  write([109, 112], 'u16 u16'),
  write([125, 126], 's16 u8'),
  write([127], 's16 s16 u8'),
  write([133, 134], 'u32 s32'),
  read([135, 136], 'u32 s32'),
  write([148, 160], 'u8 u8'),
];

/** The commands that a generation answers. It meets any other with silence. */
export function framesOf(generation: Generation): FrameTable {
  const table = new Map<number, Frame>();
  const add = (rows: Row[], keep: (command: number) => boolean = () => true): void => {
    for (const [commands, frame] of rows) for (const command of commands.filter(keep)) table.set(command, frame);
  };
  const from4129 = generation.atLeast('4.1.29');
  const from43 = generation.atLeast('4.3.0');
  add([...ALWAYS, ...OLD_FORMS, read([90], from4129 ? 'u32' : 'u16')]);
  if (!from43) add(BEFORE_4_3);
  if (from4129) add(FROM_4_1_29);
  if (from4129 && !from43) add([...TRIMS, ...BLANKING]);
  if (generation.mcpCommands) add([...TRIMS, ...ESTOP_RULE]);
  add(NEW_FORMS, generation.isNew);
  if (!generation.atLeast('4.1.17')) table.delete(81);
  if (!from43) {
    // 4.2.8 is reported to ignore both of these reads.
    table.delete(73);
    if (generation.isNew(100)) table.delete(100);
  }
  return table;
}
