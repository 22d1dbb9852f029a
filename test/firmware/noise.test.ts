import assert from 'node:assert/strict';
import type { BusFilter } from '../../src/sim/simulation.js';
import { busConfig } from './bus.js';
import { assertAtMost, Robot } from './robot.js';

const TRANSACTIONS = 100_000;
/** Chances for each byte, from a clean wire to one on which nothing gets through. */
const DAMAGE_RATES = [0, 0.0005, 0.001, 0.002, 0.002, 0.004, 0.008, 0.2];
const WORDS = 8;
const WRITE_WORD = 253;
const QUEUE_MOVE = 41;
const REFUSALS = /^err (no-reply|no-link|unconfirmed|cancelled|fault|disarmed)$/;

/** Park and Miller's generator. */
function randomFrom(seed: number) {
  return (below: number) => Math.floor(((seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff) * below);
}

async function survive(config, transactions: number, seed: number) {
  const robot = await Robot.armed(config);
  const { sim, motors, packets } = robot;
  const random = randomFrom(seed);
  const tally = {
    dropped: 0,
    flipped: 0,
    repeated: 0,
    delayed: 0,
    reads: 0,
    writes: 0,
    moves: 0,
    refusals: 0,
    faults: 0,
  };
  const damages: [keyof typeof tally, (byte: number) => ReturnType<BusFilter>][] = [
    ['dropped', () => ({ bytes: [] })],
    ['flipped', (byte) => ({ bytes: [byte ^ (1 << random(8))] })],
    ['repeated', (byte) => ({ bytes: [byte, byte] })],
    ['delayed', () => ({ delayMs: 1 + random(random(2) ? 15 : 120) })],
  ];
  const noiseAt =
    (rate: number): BusFilter =>
    (byte) => {
      if (random(1e6) >= rate * 1e6) return undefined;
      const [name, damage] = damages[random(damages.length)];
      tally[name]++;
      return damage(byte);
    };

  // What each unit truly holds and has done, from the packets that it accepted.
  const words = sim.units.map(() => Array(WORDS).fill(0xffff));
  const runs = new Map<number, number>();
  const sampled = motors.map(() => new Set([0]));
  sim.units.forEach((unit, index) => {
    unit.temperatureC = 30 + index;
    const note = unit.onCommand;
    unit.onCommand = (packet) => {
      const { command, fields } = packet;
      note(packet);
      if (command === WRITE_WORD) words[index][fields[0]] = fields[1];
      if (command === QUEUE_MOVE) runs.set(fields[1], (runs.get(fields[1]) ?? 0) + 1);
      if (command === 78)
        unit.motors.forEach((motor, side) => sampled[2 * index + side].add(Math.round(motor.positionCounts)));
    };
  });
  sim.run(1000);

  let serial = 0;
  const succeeded = (reply: string) => {
    if (reply.startsWith('ok')) return true;
    assert.match(reply, REFUSALS);
    tally.refusals++;
    return false;
  };
  const actions = [
    function read(index: number, word: number) {
      const reply = robot.ask(`packet ${128 + index} 252 ${word}`);
      if (succeeded(reply) && ++tally.reads) assert.equal(reply, `ok ${words[index][word]}`);
    },
    function write(index: number, word: number) {
      const reply = robot.ask(`packet ${128 + index} ${WRITE_WORD} ${word} ${++serial}`);
      if (succeeded(reply) && ++tally.writes) assert.equal(words[index][word], serial, 'a write was confirmed');
    },
    function move(index: number) {
      const reply = robot.ask(`packet ${128 + index} ${QUEUE_MOVE} 9000 ${++serial} 0`);
      if (succeeded(reply) && ++tally.moves) assert.equal(runs.get(serial), 1, 'a move was confirmed');
    },
    function drive() {
      succeeded(robot.ask(`duty ${motors.map(() => (random(800) - 300) / 1000).join(' ')}`));
      sim.run(150);
    },
  ];

  while (packets.length < transactions) {
    sim.filterBus(noiseAt(DAMAGE_RATES[random(DAMAGE_RATES.length)]));
    for (let step = 0; step < 12; step++) actions[random(actions.length)](random(sim.units.length), random(WORDS));

    const { state, fault, counts, units } = robot.status();
    const where = `after ${packets.length} transactions`;
    assert.ok(state === 'armed' || fault === 'link-lost' || fault === 'no-ack', `${state}, ${fault} ${where}`);
    counts.forEach((count, motor) => {
      assert.ok(
        [-1, 0, 1].some((off) => sampled[motor].has(count + off)),
        `motor ${motor + 1} was never read at ${count}, ${where}`,
      );
    });
    assert.deepEqual(
      units.map((unit) => unit.temperatureC),
      sim.units.map((unit) => unit.temperatureC),
      where,
    );

    // On a clean wire the link is always back within a second or two.
    sim.filterBus(undefined);
    if (fault) assert.ok(++tally.faults && robot.still, where);
    sim.run(300);
    robot.must('clear', 'arm');
    assert.equal(robot.ask('packet 128 252 0'), `ok ${words[0][0]}`, where);
  }

  assert.deepEqual(
    [...runs].filter(([, count]) => count > 1),
    [],
    'moves ran twice',
  );
  assert.deepEqual(
    robot.events.filter((event) => /^(link restarted|fault (?!link-lost|no-ack))/.test(event)),
    [],
  );
  assert.deepEqual(sim.engine.resets, []);
  for (const [name, count] of Object.entries(tally)) assertAtMost(5, count, `against the number of ${name}, 5`);
}

describe(`${TRANSACTIONS} transactions while bytes are dropped, flipped, repeated and delayed`, () => {
  const buses = [
    ['pi-pico', 1, 0.3],
    ['pi-pico', 3, 0.45],
    ['esp32', 2, 0.25],
  ] as const;
  buses.forEach(([board, units, share], index) => {
    it(`${share * TRANSACTIONS} with ${units} on ${board}: no false reply, no move twice, and a recovery or a named fault`, () =>
      survive(busConfig(board, units), share * TRANSACTIONS, 20260 + index));
  });
});
