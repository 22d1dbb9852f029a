/** Each condition's bit in the 16-bit and the 32-bit status word. */
const BITS = {
  estop: [0x0004, 0x00000001],
  'temperature-fault': [0x0008, 0x00000002],
  'temperature-2-fault': [0x0010, 0x00000004],
  'main-high-fault': [0x0020, 0x00000008],
  'logic-high-fault': [0x0040, 0x00000010],
  'logic-low-fault': [0x0080, 0x00000020],
  'm1-driver-fault': [0x0100, 0x00000040],
  'm2-driver-fault': [0x0200, 0x00000080],
  'm1-speed-fault': [0, 0x00000100],
  'm2-speed-fault': [0, 0x00000200],
  'm1-position-fault': [0, 0x00000400],
  'm2-position-fault': [0, 0x00000800],
  'm1-current-fault': [0, 0x00001000],
  'm2-current-fault': [0, 0x00002000],
  'm1-over-current': [0x0001, 0x00010000],
  'm2-over-current': [0x0002, 0x00020000],
  'main-high': [0x0400, 0x00040000],
  'main-low': [0x0800, 0x00080000],
  temperature: [0x1000, 0x00100000],
  'temperature-2': [0x2000, 0x00200000],
  's4-active': [0x4000, 0x00400000],
  's5-active': [0x8000, 0x00800000],
  'm1-regeneration': [0, 0x40000000],
  'm2-regeneration': [0, 0x80000000],
} as const;

export type Condition = keyof typeof BITS;
export type Fault = Extract<Condition, `${string}-fault`>;

export function statusWord(conditions: Condition[], wide: boolean): number {
  return conditions.reduce((word, condition) => word | BITS[condition][wide ? 1 : 0], 0) >>> 0;
}
