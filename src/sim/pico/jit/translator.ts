import type { RP2040 } from 'rp2040js';
import { FLASH_BYTES, FLASH_START, RAM_BYTES, ROM_BYTES, STORAGE_OFFSET } from '../memory.js';
import { BUDGET, C, codeOffset, FLASH_AT, INDEX_OFFSET, INTERRUPT_PENDING, MEMORY_BYTES, N, PC } from './layout.js';
import { PRIMASK, ROM_AT, STATE_AT, STATE_WORDS, STORAGE_READ, V, Z } from './layout.js';
import { compileRegion } from './region.js';
import { add, atLeast, block, branchIf, callTable, compile, get, int, LOAD, load, loop, not, set } from './wasm.js';
import { sub, tee, wasm, when } from './wasm.js';

const PAGE_BYTES = 0x10000;
const MAX_REGIONS = 0x8000;
/** Translating a region costs about as much as interpreting it this often. */
const HOT_VISITS = 100;

/** Calls one region after another, until one stops or the next has no translation. */
function compileDispatcher(): object {
  const [at, index, stop] = [0, 1, 2];
  const pc = load(LOAD.word, int(0), STATE_AT + 4 * PC);
  const step = loop(
    when(
      atLeast(tee(at, sub(pc, int(FLASH_START))), int(STORAGE_OFFSET)),
      branchIf(atLeast(pc, int(ROM_BYTES)), 2),
      set(at, add(pc, int(ROM_AT - FLASH_AT))),
    ),
    branchIf(not(tee(index, load(LOAD.half, add(get(at), int(FLASH_AT + INDEX_OFFSET))))), 1),
    branchIf(not(tee(stop, callTable(get(index)))), 0),
  );
  return compile([block(step), get(stop)], { locals: 3, table: true });
}

/** Runs hot code from ROM and the interpreter's image as WebAssembly, with rp2040js's results and cycle counts. */
export class Translator {
  private readonly memory = new wasm.Memory({ initial: Math.ceil(MEMORY_BYTES / PAGE_BYTES) });
  private readonly table = new wasm.Table({ initial: MAX_REGIONS, element: 'anyfunc' });
  private readonly halfwords = new Uint16Array(this.memory.buffer);
  private readonly state = new Int32Array(this.memory.buffer, STATE_AT, STATE_WORDS);
  private readonly visits = new Uint8Array(MEMORY_BYTES / 2);
  private readonly dispatch = this.instantiate(compileDispatcher());
  private regions = 0;
  readonly flash = new Uint8Array(this.memory.buffer, FLASH_AT, FLASH_BYTES);
  readonly rom = new Uint8Array(this.memory.buffer, ROM_AT, ROM_BYTES);
  readonly ram = new Uint8Array(this.memory.buffer, 0, RAM_BYTES);
  /** Why the last run ended. */
  stop = 0;

  /** `compiled` holds regions by address, and may be shared by translators of the same image. */
  constructor(private readonly compiled = new Map<number, object>()) {}

  /** The flash offset of the byte last read from Storage. */
  get storageRead(): number {
    return this.state[STORAGE_READ];
  }

  set storageRead(offset: number) {
    this.state[STORAGE_READ] = offset;
  }

  /** Gives a chip this memory and these registers in place of its own. */
  attach(mcu: RP2040): void {
    const { buffer } = this.memory;
    Object.assign(mcu, {
      bootrom: new Uint32Array(buffer, ROM_AT, ROM_BYTES / 4),
      sram: this.ram,
      sramView: new DataView(buffer, 0, RAM_BYTES),
      flash: this.flash,
      flash16: new Uint16Array(buffer, FLASH_AT, FLASH_BYTES / 2),
      flashView: new DataView(buffer, FLASH_AT, FLASH_BYTES),
    });
    Object.assign(mcu.core, { registers: new Uint32Array(buffer, STATE_AT, 16).fill(0) });
    mcu.core.readUint8 = (address) => {
      const offset = address - FLASH_START;
      if (offset >= STORAGE_OFFSET && offset < FLASH_BYTES) this.state[STORAGE_READ] = offset;
      return mcu.readUint8(address);
    };
  }

  has(address: number): boolean {
    const offset = codeOffset(address);
    return offset >= 0 && this.halfwords[(offset + INDEX_OFFSET) >> 1] !== 0;
  }

  /** Counts an arrival at an address that has no translation. Returns whether it has one now. */
  visit(address: number): boolean {
    const offset = codeOffset(address);
    if (offset < 0 || this.regions + 1 === MAX_REGIONS) return false;
    const visits = ++this.visits[offset >> 1];
    if (visits < HOT_VISITS && !(visits === HOT_VISITS / 10 && this.compiled.has(address))) return false;
    this.translate(address);
    return true;
  }

  translate(address: number): void {
    const constant = (at: number): number | undefined => this.halfwords[codeOffset(at) >> 1];
    const region = this.compiled.get(address) ?? compileRegion(address, constant);
    this.compiled.set(address, region);
    this.table.set(++this.regions, this.instantiate(region));
    this.halfwords[(codeOffset(address) + INDEX_OFFSET) >> 1] = this.regions;
  }

  /** Runs from PC, starting no instruction after `budget` cycles. Returns the cycles spent. */
  run(core: RP2040['core'], budget: number): number {
    const { state } = this;
    state[N] = core.N ? -1 : 0;
    state[Z] = core.Z ? 0 : 1;
    state[C] = core.C ? 1 : 0;
    state[V] = core.V ? -1 : 0;
    state[PRIMASK] = core.PM ? 1 : 0;
    state[BUDGET] = budget;
    const exception = core.pendingSystick || core.pendingPendSV || core.pendingSVCall;
    state[INTERRUPT_PENDING] = exception ? 1 : core.pendingInterrupts & core.enabledInterrupts;
    this.stop = this.dispatch();
    core.N = state[N] < 0;
    core.Z = state[Z] === 0;
    core.C = state[C] !== 0;
    core.V = state[V] < 0;
    core.PM = state[PRIMASK] !== 0;
    return budget - state[BUDGET];
  }

  private instantiate(module: object): () => number {
    return new wasm.Instance(module, { chip: { memory: this.memory, table: this.table } }).exports.run;
  }
}
