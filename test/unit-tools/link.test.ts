import assert from 'node:assert/strict';
import fc from 'fast-check';
import { connectUnit } from '../../src/host/unit/connect.js';
import { BAUD_RATES } from '../../src/protocol/config-word.js';
import * as api from '../../src/protocol/index.js';
import { Bench } from './bench.js';

const outcomeOf = (promise: Promise<unknown>) =>
  promise.then(
    () => 'ok',
    (error) => error.code as string,
  );
const MOVE = { speedCps: 100, distanceCounts: 10, now: false };

async function connected(options: ConstructorParameters<typeof Bench>[0] = {}) {
  const bench = new Bench(options);
  const port = bench.adapter();
  const unit = await bench.drive(connectUnit(port, { baud: 115200 }));
  return { bench, port, unit, simulated: bench.units[0] };
}

describe('the link from a computer', () => {
  it('reads with replies 0 to 120 ms late, at every baud, without a retry', async () => {
    for (const [index, baud] of BAUD_RATES.entries()) {
      const bench = new Bench({ option: index + 1 });
      const unit = await bench.drive(connectUnit(bench.adapter(), { baud }));
      for (const lateMs of [0, 9, 11, 60, 120]) {
        bench.lateMs = () => lateMs;
        await bench.drive(unit.send(api.setM1Encoder, { counts: lateMs }));
        assert.equal((await bench.drive(unit.send(api.readEncoders))).m1Counts, lateMs);
      }
      assert.deepEqual(unit.link.counters, { timeouts: 0, badReplies: 0, retries: 0 }, `${baud} baud`);
    }
  });

  it('never lets a late ack confirm a later command', async () => {
    for (let lateMs = 160; lateMs < 1500; lateMs += 35) {
      const { bench, unit } = await connected();
      bench.lateMs = () => lateMs;
      assert.notEqual(await outcomeOf(bench.drive(unit.send(api.moveM1Distance, MOVE))), 'ok');
      bench.toUnits = () => [];
      assert.notEqual(await outcomeOf(bench.drive(unit.send(api.driveM1Duty, { duty: 0 }))), 'ok', `${lateMs} ms late`);
    }
  });

  it('never gives a late reply to a later read of the same value', async () => {
    for (let lateMs = 500; lateMs < 1200; lateMs += 50) {
      const { bench, unit, simulated } = await connected();
      bench.lateMs = () => lateMs;
      await outcomeOf(bench.drive(unit.send(api.readTemperature)));
      bench.lateMs = () => 0;
      simulated.temperatureC = 60;
      let read;
      for (let tries = 0; tries < 5 && !read; tries++)
        read = await bench.drive(unit.send(api.readTemperature)).catch(() => undefined);
      assert.deepEqual(read, { celsius: 60 });
    }
  });

  it('decodes a 16-bit and a 32-bit status on one bus', async () => {
    const shared = { multiUnit: true, stopInput: 'S3' } as const;
    const bench = new Bench({ ...shared, firmware: '4.1.16' }, { ...shared, firmware: '4.3.6', mode: 8 });
    const first = await bench.drive(connectUnit(bench.adapter()));
    const second = await bench.drive(first.neighbour(129));
    const both = () =>
      bench.drive(Promise.all([first, second].map(async (unit) => (await unit.send(api.readStatus)).status)));
    assert.deepEqual(await both(), [[], []]);
    bench.units.forEach((unit) => unit.setLevel('S3', false));
    assert.deepEqual(await both(), [['estop'], ['estop']]);
  });

  it('retries a lost reply, but never a queued move', async () => {
    const { bench, unit, simulated } = await connected();
    const obeyed: number[] = [];
    simulated.onCommand = ({ command }) => obeyed.push(command);
    let toDrop = 1;
    bench.fromUnits = (byte) => (toDrop-- > 0 ? [] : [byte]);
    assert.equal(await outcomeOf(bench.drive(unit.send(api.driveM1Duty, { duty: 0 }))), 'ok');
    await bench.drive(unit.send(api.readCurrents));
    toDrop = 1;
    assert.equal(await outcomeOf(bench.drive(unit.send(api.moveM1Distance, MOVE))), 'no-ack');
    assert.deepEqual(
      obeyed.filter((command) => command === 32 || command === 41),
      [32, 32, 41],
    );
  });

  it('names a unit that answers reads but acknowledges no write', async () => {
    const { bench, unit } = await connected({ defects: { noAck: true } });
    await assert.rejects(bench.drive(unit.send(api.resetEncoders)), { code: 'no-ack', remedy: /answers reads/ });
  });

  it('still sends a stop when the return wire is cut, reports it, and recovers after 10 s', async () => {
    const { bench, unit, simulated } = await connected();
    await bench.drive(unit.send(api.driveM1Duty, { duty: 1 }));
    simulated.defects.silent = true;
    await assert.rejects(bench.drive(unit.send(api.readEncoders)), { code: 'no-reply', remedy: /RX to S2/ });
    assert.equal(simulated.motors[0].duty, 1);
    await assert.rejects(bench.drive(unit.send(api.driveDuties, { m1Duty: 0, m2Duty: 0 })), { code: 'no-reply' });
    assert.equal(simulated.motors[0].duty, 0);
    for (const endMs = bench.nowMs + 10_000; bench.nowMs < endMs;) {
      await assert.rejects(bench.drive(unit.send(api.readEncoders)), { code: 'no-reply' });
    }
    simulated.defects.silent = false;
    await bench.drive(unit.send(api.resetEncoders));
  });

  it('fails at once when the port closes, and within bounds when the line never falls silent', async () => {
    const bench = new Bench({});
    const port = bench.usbPort();
    const unit = await bench.drive(connectUnit(port));
    const stopNoise = bench.clock.every(5000, () => port.deliver(Uint8Array.of(0xff)));
    bench.run(10);
    bench.units[0].powerCycle(Infinity);
    await assert.rejects(bench.drive(unit.send(api.resetEncoders), 10_000), { code: 'bad-reply' });
    stopNoise();
    const pending = Promise.all([outcomeOf(unit.send(api.readEncoders)), outcomeOf(unit.send(api.readStatus))]);
    bench.clock.schedule(50_000, port.unplug);
    assert.deepEqual(await bench.drive(pending, 100), ['port-closed', 'port-closed']);
  });

  it('stays truthful over 100,000 commands while bytes are dropped, flipped, repeated and delayed', async () => {
    const { bench, unit, simulated } = await connected();
    const dice = fc.sample(fc.noBias(fc.nat(99_999)), { seed: 7, numRuns: 50_021 });
    let rolls = 0;
    const roll = () => dice[rolls++ % dice.length];
    const noise = (byte: number) => {
      const chance = roll();
      return chance < 200 ? [] : chance < 400 ? [byte ^ (1 << (chance % 8))] : chance < 600 ? [byte, byte] : [byte];
    };
    Object.assign(bench, { toUnits: noise, fromUnits: noise, lateMs: () => (roll() < 200 ? roll() % 600 : 0) });
    const moves: number[] = [];
    let word = 0;
    simulated.onCommand = ({ command, fields }) => {
      if (command === 41) moves.push(fields[1]);
      if (command === 253) word = fields[1];
    };

    let successes = 0;
    const rounds = 34_000;
    const exercise = async () => {
      for (let round = 1; round <= rounds; round++) {
        const moved = await outcomeOf(unit.send(api.moveM1Distance, { speedCps: 0, distanceCounts: round, now: true }));
        if (moved === 'ok') assert.equal(moves.at(-1), round);
        const wrote = await outcomeOf(unit.send(api.writeUserWord, { slot: 0, value: round }));
        if (wrote === 'ok') assert.equal(word, round);
        const read = await unit.send(api.readUserWord, { slot: 0 }).catch(() => undefined);
        if (read) assert.equal(read.value, word);
        successes += [moved, wrote, read && 'ok'].filter((outcome) => outcome === 'ok').length;
      }
    };
    await bench.drive(exercise(), 36_000_000);
    assert.equal(new Set(moves).size, moves.length);
    assert.ok(
      unit.link.counters.timeouts > 100 && unit.link.counters.badReplies > 20,
      JSON.stringify(unit.link.counters),
    );
    assert.ok(successes > 0.95 * 3 * rounds, `${successes} succeeded`);
  });
});
