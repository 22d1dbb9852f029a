import { type Context, RESULT } from './context.js';
import { BUDGET, PC, STATE_AT, STOP } from './layout.js';
import { translate } from './thumb.js';
import { block, branch, branchTable, type Code, compile, get, int, lessSigned, LOAD, load, loop } from './wasm.js';
import { set, STORE, store, sub, when } from './wasm.js';

const MAX_INSTRUCTIONS = 160;
const [NEXT_BLOCK, STOP_REASON] = [RESULT + 1, RESULT + 2];

type Constant = Context['constant'];

/** The instructions that branches can reach from `entry`, and those of them that begin a basic block. */
function explore(entry: number, constant: Constant): { reached: Set<number>; leaders: number[] } {
  const reached = new Set<number>();
  const leaders = new Set([entry]);
  const nothing = (): Code => [];
  for (let address of leaders) {
    while (!reached.has(address) && reached.size < MAX_INSTRUCTIONS) {
      reached.add(address);
      const instruction = translate({ address, constant, read: nothing, write: nothing, giveUp: nothing });
      if (!instruction || instruction.leaves) break;
      address += instruction.wide ? 4 : 2;
      if (!instruction.jump) continue;
      if (instruction.jump.condition) leaders.add(address);
      leaders.add(instruction.jump.to);
      break;
    }
  }
  // In address order, starting at the entry, so that most branches go forward.
  const order = (address: number): number => (address - entry) >>> 0;
  return { reached, leaders: [...leaders].filter((at) => reached.has(at)).sort((a, b) => order(a) - order(b)) };
}

/**
 * Compiles the code from `entry` up to each call or return. Registers live in locals meanwhile. A basic block runs only
 * if all of it fits the budget, so that alarms fall between the same instructions as they do under rp2040js.
 */
export function compileRegion(entry: number, constant: Constant): object {
  const { reached, leaders } = explore(entry, constant);
  const used = new Set<number>();
  const written = new Set<number>();
  const loopHeads = new Set<number>();
  const read = (word: number): Code => (used.add(word), get(word));
  const write = (word: number, value: Code): Code => (used.add(word), written.add(word), set(word, value));
  const spend = (cycles: number): Code => (cycles ? write(BUDGET, sub(read(BUDGET), int(cycles))) : []);

  const compileBlock = (leader: number, index: number): Code => {
    // Each later block's label encloses this code, then the loop, then the way out.
    const loopDepth = leaders.length - 1 - index;
    const leave = (address: number, reason: number, depth: number): Code => [
      [write(PC, int(address)), set(STOP_REASON, int(reason))],
      branch(loopDepth + 1 + depth),
    ];
    const goTo = (address: number, depth: number): Code => {
      const target = leaders.indexOf(address);
      if (target < 0) return leave(address, STOP.untranslated, depth);
      if (target > index) return branch(target - index - 1 + depth);
      loopHeads.add(target);
      return [set(NEXT_BLOCK, int(target)), branch(loopDepth + depth)];
    };
    const code: Code[] = [];
    let cycles = 0;
    for (let address = leader; ;) {
      const giveUp = (depth: number): Code => [spend(cycles), leave(address, STOP.interpretNext, depth)];
      const instruction = translate({ address, constant, read, write, giveUp });
      if (!instruction) {
        code.push(giveUp(0));
        break;
      }
      code.push(instruction.code);
      cycles += instruction.cycles;
      address += instruction.wide ? 4 : 2;
      const { jump, leaves } = instruction;
      if (!jump && !leaves && reached.has(address) && !leaders.includes(address)) continue;
      code.push(spend(cycles));
      if (jump?.condition) code.push(when(jump.condition, spend(1), goTo(jump.to, 1)));
      code.push(leaves ? branch(loopDepth + 1) : goTo(jump && !jump.condition ? jump.to : address, 0));
      break;
    }
    return [when(lessSigned(read(BUDGET), int(cycles)), leave(leader, STOP.outOfBudget, 1)), code];
  };

  const blocks = leaders.map(compileBlock);
  const depths = leaders.map((_, index) => (loopHeads.has(index) ? index : 0));
  const start = depths.some(Boolean) ? branchTable(get(NEXT_BLOCK), depths) : [];
  const body = [
    [...used].map((word) => set(word, load(LOAD.word, int(0), STATE_AT + 4 * word))),
    block(loop(blocks.reduce<Code>((before, code) => [block(before), code], start))),
    [...written].map((word) => store(STORE.word, int(0), get(word), STATE_AT + 4 * word)),
    get(STOP_REASON),
  ];
  return compile(body, { locals: STOP_REASON + 1 });
}
