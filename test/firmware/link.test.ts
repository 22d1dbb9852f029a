import assert from 'node:assert/strict';
import { stopTimes } from '../../src/config/stop-times.js';
import { explain } from '../../src/faults.js';
import { onBothEngines } from '../support/engines.js';
import { BAUDS, busConfig, DRIVE, dropReplyByte, timesOf } from './bus.js';
import { assertAtMost, assertNear, gaps, Robot } from './robot.js';

const one = busConfig('pi-pico', 1);
const two = busConfig('pi-pico', 2);
const counters = (robot: Robot) => {
  const { timeouts, crcErrors, retries } = robot.status().link;
  return { errors: timeouts + crcErrors, retries };
};

describe('late replies', () => {
  for (const baud of BAUDS) {
    it(`give the right value or a clean refusal at ${baud} baud, from 0 to 120 ms late`, async () => {
      const robot = await Robot.armed(busConfig('pi-pico', 8, baud));
      robot.must('disarm', 'packet 129 253 1 1111', 'packet 129 253 2 2222');
      for (const delayMs of [0, 7, 19, 31, 45, 80, 120, 0]) {
        robot.sim.filterBus((_, direction) => (direction === 'to-board' ? { delayMs } : undefined));
        if (!delayMs) robot.must('arm', 'disarm');
        for (const word of [1, 2]) {
          const reply = robot.ask(`packet 129 252 ${word}`);
          if (delayMs < 10 || !/^err no-(reply|link)$/.test(reply)) assert.equal(reply, `ok ${1111 * word}`);
        }
      }
    });
  }

  it('never let a late ack confirm a later command', async () => {
    const robot = await Robot.booted(one);
    const { sim } = robot;
    for (let delayMs = 0; delayMs <= 120; delayMs += 3) {
      sim.filterBus(undefined);
      robot.must('arm', 'disarm');
      // The first write's ack is held back, and no frame that carries 0xABCD gets through.
      let held = false;
      sim.filterBus((byte, direction) => {
        if (direction === 'to-unit') return byte === 0xab ? { bytes: [0] } : undefined;
        if (held || robot.packets.at(-1).command !== 253) return undefined;
        held = true;
        return { delayMs };
      });
      robot.ask('packet 128 253 1 1');
      assert.match(robot.ask(`packet 128 253 2 ${0xabcd}`), /^err no-(reply|link)$/, `${delayMs} ms late`);
    }
  });
});

onBothEngines('a damaged reply', (engine) => {
  it('costs one encoder sample: motion goes on, the count never reads 0, and the error is counted', async () => {
    const robot = await Robot.driving(one, DRIVE, { engine });
    robot.must('telemetry 10');
    robot.packets.length = 0;
    const from = robot.events.length;
    dropReplyByte(robot, 78, 3);
    robot.sim.run(600);
    const samples = robot.events.slice(from).map((line) => line.split(' ').map((group) => parseInt(group)));
    assertAtMost(5, samples.length, 'against the number of telemetry lines, 5');
    for (const step of gaps(samples.map((groups) => groups[6]))) assertNear(step, 400, 400, 'the step of the count');
    for (const groups of samples) assertNear(groups[7], 4000, 500, 'the speed');
    assertAtMost(Math.max(...gaps(timesOf(robot, 128, 37))), 45, 'the time between motion frames');
    robot.must('telemetry 0');
    assert.deepEqual(counters(robot), { errors: 1, retries: 0 });
    assert.equal(robot.status().state, 'armed');
  });

  it('is retried for a read, and never for a queued move', async () => {
    const robot = await Robot.armed(one, { engine });
    dropReplyByte(robot, 83);
    assert.equal(robot.ask('packet 128 83'), 'ok 250');
    assert.deepEqual(counters(robot), { errors: 1, retries: 1 });
    dropReplyByte(robot, 41);
    assert.equal(robot.ask('packet 128 41 1000 50 0'), 'err unconfirmed');
    robot.sim.run(200);
    assert.equal(timesOf(robot, 128, 41).length, 1);
    assert.deepEqual(counters(robot), { errors: 2, retries: 1 });
  });

  it("is not caused by a reply that is longer than the Pi Pico's 32-byte FIFO", async () => {
    for (const baud of [38400, 115200, 460800]) {
      const robot = await Robot.booted(busConfig('pi-pico', 1, baud), { engine, units: [{ firmware: '4.3.6' }] });
      robot.must('arm', 'packet 128 22 123456789');
      const fields = robot.ask('packet 128 73').split(' ');
      assert.deepEqual([fields.length, fields[11]], [21, '123456789'], `${fields} at ${baud} baud`);
      assert.deepEqual(counters(robot), { errors: 0, retries: 0 });
    }
  });

  it('is noticed when other code keeps the board busy while the FIFO overruns', async () => {
    const bootFiles = {
      '.boot1': 'setWatch(function(){while(D20.read());},D20,{repeat:true,edge:"rising",debounce:0});',
    };
    const robot = await Robot.booted(busConfig('pi-pico', 1, 38400), {
      engine,
      bootFiles,
      units: [{ firmware: '4.3.6' }],
    });
    const { sim } = robot;
    robot.must('arm', 'packet 128 23 987654321');
    const cancel = sim.every(0.25, () => {
      if (!timesOf(robot, 128, 73).length) return;
      cancel();
      sim.pin('D20').set(true);
      sim.clock.schedule(25_000, () => sim.pin('D20').set(false));
    });
    assert.equal(robot.ask('packet 128 73').split(' ')[12], '987654321');
    assert.deepEqual(counters(robot), { errors: 1, retries: 1 });
  });
});

describe('a link that fails', () => {
  it('marks a sample stale while replies are missing, and keeps its count', async () => {
    const robot = await Robot.driving(one, DRIVE);
    const before = robot.status();
    robot.sim.cut('S2');
    robot.sim.run(150);
    const during = robot.status();
    robot.sim.mend('S2');
    robot.sim.run(150);
    const after = robot.status();
    assert.deepEqual(
      [before, during, after].map(({ state, units }) => [state, units[0].stale]),
      [
        ['armed', false],
        ['armed', true],
        ['armed', false],
      ],
    );
    assertNear(during.counts[0], before.counts[0], 100, 'the stale count');
    assertNear(after.counts[0], robot.motors[0].positionCounts, 200, 'the fresh count');
  });

  it('gives up on a command after two retries, and driving goes on', async () => {
    const robot = await Robot.driving(one, 'duty 0.5 0.5');
    robot.sim.filterBus((byte, direction) => (direction === 'to-unit' && byte === 83 ? { bytes: [] } : undefined));
    assert.equal(robot.ask('packet 128 83'), 'err no-reply');
    assert.deepEqual(counters(robot), { errors: 3, retries: 2 });
    // The lines behind the request have waited for its answer, which can take longer than the command timeout.
    robot.sim.run(200);
    robot.assertDuties([0.5, 0.5], 0.001);
  });

  for (const board of ['pi-pico', 'espruino-pico', 'esp32']) {
    it(`is reported when the unit is silent for 10 s, and comes back disarmed, on ${board}`, async () => {
      const robot = await Robot.driving(busConfig(board, 1), DRIVE);
      const { sim } = robot;
      sim.units[0].defects.silent = true;
      const limitMs = sim.config.outputs.packet.linkTimeoutMs + (board === 'esp32' ? 125 : 25);
      sim.runUntil(() => robot.still, limitMs);
      const stoppedMs = sim.nowMs;
      sim.run(10_000);
      robot.assertFault('link-lost');
      const { link, units } = robot.status();
      assert.deepEqual([link.up, units[0].problem, units[0].stale], [false, 'no-reply', true]);
      sim.units[0].defects.silent = false;
      robot.awaitEvent('link up 128', 3000);
      robot.must('clear');
      sim.run(500);
      assert.equal(robot.status().state, 'disarmed');
      robot.assertStillSince(stoppedMs);
      assert.deepEqual(sim.engine.resets, []);
      robot.must('arm');
      sim.run(1000);
      assertNear(robot.motors[0].speedCps, 4000, 100);
    });
  }

  for (const [how, start, line] of [
    ['streamed', [], 'duty 0.5 0.5 0.5 0.5'],
    ['passed through', ['packet 128 34 9000 9000'], 'renew'],
  ] as const) {
    for (const count of [2, 3, 8]) {
      it(`stops every unit when one of ${count} is lost under ${how} motion, and names it`, async () => {
        const config = busConfig('pi-pico', count);
        const robot = await Robot.armed(config);
        robot.must(...start);
        robot.drive(line);
        assert.ok(!robot.still);
        robot.sim.units[1].powerCycle(Infinity);
        robot.awaitEvent('fault', stopTimes(config, 'packet')['cut-wire'].ms);
        assert.ok(robot.still);
        robot.silence();
        robot.sim.run(1000);
        robot.assertFault('link-lost');
        assert.deepEqual(
          robot.status().units.flatMap(({ address, problem }) => (problem ? [[address, problem]] : [])),
          [[129, 'no-reply']],
        );
      });
    }
  }

  it('is named `no-ack` when reads work and writes get no ack, while driving and at arming', async () => {
    for (const config of [one, two]) {
      const robot = await Robot.driving(config, DRIVE);
      robot.sim.units.at(-1).defects.noAck = true;
      robot.sim.run(600);
      robot.assertFault('no-ack');
      robot.must('clear');
      assert.equal(robot.ask('arm'), 'err no-ack');
    }
  });

  const refusals = {
    'the return wire is cut': { config: one, cut: true, error: /no-reply/, remedy: /return wire/ },
    'the baud is not that of the config': { config: one, unit: { option: 4 }, error: /no-reply/, remedy: /`scan`/ },
    'the address is not that of the config': { config: one, unit: { mode: 9 }, error: /no-reply/, remedy: /`scan`/ },
    'the unit has left packet mode': {
      config: one,
      unit: { mode: 1, option: 1 },
      error: /no-reply/,
      remedy: /USB.*buttons/,
    },
    'two units share RX outside multi-unit mode': {
      config: two,
      unit: { multiUnit: false },
      error: /garbled-reply|multi-unit-off/,
      remedy: /multi-unit.*pull-up/,
    },
  };
  for (const [situation, { config, cut, unit, error, remedy }] of Object.entries<any>(refusals)) {
    it(`refuses arming, with the likely causes, when ${situation}`, async () => {
      const robot = await Robot.create(config, { units: [unit, unit] });
      const line = robot.sim.stopLine.record();
      if (cut) robot.sim.cut('S2');
      robot.awaitBoot();
      const [word, name] = robot.ask('arm').split(' ');
      assert.equal(word, 'err');
      assert.match(name, error);
      assert.match(explain(name).remedy, remedy);
      robot.drive(DRIVE);
      assert.deepEqual(line.edges, []);
      robot.assertStillSince(0);
    });
  }
});

describe('a unit that restarts', () => {
  for (const firmware of ['4.1.16', '4.1.34', '4.3.6']) {
    for (const offMs of [5, 150, 1500]) {
      it(`is noticed and set up again, and needs arming: ${firmware}, off for ${offMs} ms`, async () => {
        const robot = await Robot.driving(one, DRIVE, { units: [{ firmware }] });
        const { sim, motors } = robot;
        sim.units[0].powerCycle(offMs);
        sim.run(offMs + 300);
        const stoppedMs = sim.nowMs;
        sim.run(1500);
        robot.assertFault(offMs > one.outputs.packet.linkTimeoutMs ? 'link-lost' : 'unit-restarted');
        robot.assertStillSince(stoppedMs);
        assert.equal(robot.events.filter((event) => event === 'link restarted 128').length, 1);
        assert.equal(sim.units[0].settings.serialTimeout, firmware === '4.1.16' ? 0 : 2);
        // What the wheel turned while the unit was off is lost, and no more.
        assertNear(
          robot.status().counts[0],
          motors[0].positionCounts,
          (4000 * Math.min(offMs + 100, 1200)) / 1000,
          'the count',
        );
        robot.must('clear', 'arm');
        sim.run(1000);
        assertNear(motors[0].speedCps, 4000, 100);
      });
    }
  }

  it('gets its serial timeout back while disarmed, with no fault', async () => {
    const robot = await Robot.booted(one);
    robot.must('arm', 'disarm');
    robot.sim.units[0].powerCycle(50);
    robot.awaitEvent('link up 128', 1500);
    assert.deepEqual([robot.sim.units[0].settings.serialTimeout, robot.status().fault], [2, null]);
  });
});
