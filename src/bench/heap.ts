import { RAM_START } from '../sim/pico/memory.js';
import { runOnPico } from '../sim/pico/run-script.js';

/** In the flags that end each of Espruino's variables. A type of 0 is a free variable. */
const TYPE_MASK = 0x3f;
const COLLECTING = 0x100;

interface Layout {
  /** The first variable, which is the global object. */
  address: number;
  total: number;
  blockBytes: number;
  flatStringType: number;
}

let layout: Layout | undefined;

/** The image has no symbols, so a blank board is asked where its variables are. */
function findLayout(): Layout {
  const script = `var m = process.memory(false), flat = E.toFlatString("x".repeat(99));
    print(JSON.stringify({address: E.getAddressOf(global), total: m.total, blockBytes: m.blocksize,
      flatStringType: peek8(E.getAddressOf(flat) + m.blocksize - 2) & ${TYPE_MASK}}))`;
  return JSON.parse(/{.*}/.exec(runOnPico(script, { until: '}' }))?.[0] ?? '') as Layout;
}

/** Espruino's variables, read from the emulator's RAM. Asking `process.memory` would cost the board milliseconds. */
export class Heap {
  private readonly layout = (layout ??= findLayout());
  private readonly view: DataView;

  constructor(ram: Uint8Array) {
    const { address, total, blockBytes } = this.layout;
    this.view = new DataView(ram.buffer, ram.byteOffset + address - RAM_START, total * blockBytes);
  }

  get total(): number {
    return this.layout.total;
  }

  /** True for about 2 ms of each collection, while its first pass marks every variable. */
  get collecting(): boolean {
    return !!(this.flags(0) & COLLECTING);
  }

  countFree(): number {
    const { total, blockBytes, flatStringType } = this.layout;
    let free = 0;
    for (let index = 0; index < total; index++) {
      const type = this.flags(index) & TYPE_MASK;
      if (type === 0) free++;
      // The blocks after a flat string's header are raw data.
      else if (type === flatStringType) index += Math.ceil(this.view.getUint32(index * blockBytes, true) / blockBytes);
    }
    return free;
  }

  private flags(index: number): number {
    return this.view.getUint16((index + 1) * this.layout.blockBytes - 2, true);
  }
}
