import assert from 'node:assert/strict';
import { assertAtMost, assertNear, Robot } from '../firmware/robot.js';
import { configFor } from '../support/configs.js';
import { onBothEngines } from '../support/engines.js';
import { PACKET, repliesTo, SERIAL, TIMEOUT_MS } from './support.js';

const BAD_NUMBERS = [
  ...'NaN Infinity -Infinity 1e999 1e999999999 0,5 0x1 0b1 0o1 1e e1 . - + --1 -+1 1- 0.5.5 0..5 1.. .e1 1e1.5 1e--1'.split(
    ' ',
  ),
  ...[
    '1_0',
    '½',
    '0.5f',
    '1/2',
    '(1)',
    '0.5;',
    '0.5\0',
    '0.5\0x',
    '\x000.5',
    '0.5\xff',
    '0.\x085',
    '0'.repeat(70) + 'x',
  ],
];
const BAD_LINES = [
  ...BAD_NUMBERS.flatMap((word) => [`duty ${word} 0.5`, `duty 0.5 ${word}`]),
  ...['duty', 'duty 0.5', 'duty 0.5 0.5 0.5', 'duty 0.5 0.5 0.5 0.5', 'duty 1.001 0', 'duty 0 -2', 'duty 010 0'],
  ...['duty0.5 0.5', 'DUTY 0.5 0.5', 'duty\t0.5\t0.5', 'duty\0 0.5 0.5', 'xduty 0.5 0.5', '\0', '\x03', '\x10\x01'],
  ...[
    'speed 100',
    'speed 1e9 0',
    'speed NaN NaN',
    'speed 100 100x',
    'speed 1.2.3 0',
    'speed 44000.5 0',
    'speed 4294967396 0',
    'twist 1',
    'twist 1e39 0',
    'twist 0.1.1 0',
  ],
  ...[
    'renew 1',
    'renew\0',
    'arm now',
    'constructor 1',
    '__proto__',
    'toString',
    'D2.set()',
    'duty D2.set() 0',
    'reset()',
  ],
  `duty 0.5 0.5${' '.repeat(300)}1`,
  `duty 0.5 0.${'5'.repeat(400)}`,
  `${'x'.repeat(700)}duty 0.5 0.5`,
];

onBothEngines('a host that misbehaves', (engine) => {
  it('gets one err for each bad line, which moves nothing and does not renew the command timeout', async () => {
    const robot = await Robot.armed(PACKET, { engine });
    const accepted = BAD_LINES.filter((line) => !robot.ask(line).startsWith('err '));
    assert.deepEqual(accepted, []);
    assert.deepEqual(repliesTo(robot.sim, '', TIMEOUT_MS + 50), []);
    // Only a command that had renewed the timeout could have let it run out.
    assert.ok(!robot.events.includes('timeout'));
    robot.assertStillSince(0);
    assert.deepEqual([robot.status().state, robot.sim.pin('D2').high], ['armed', false]);
  });

  it('cannot keep the motors running with refused lines', async () => {
    const robot = await Robot.driving(SERIAL, 'duty 0.5 0.5', { engine });
    let count = 0;
    robot.stream(() => ['duty 2 2', 'duty NaN 0', 'duty 0.5', 'info', 'arm'][count++ % 5]);
    robot.awaitEvent('timeout', TIMEOUT_MS + 30);
    robot.sim.runUntil(() => robot.still, 400);
  });

  it('has every decimal spelling read alike', async () => {
    const robot = await Robot.armed(PACKET, { engine });
    for (const word of ['0.05', '.05', '+0.05', '00.050', '5e-2', '5E-02', '0.005e+1', '0.05000000000000000277']) {
      robot.must('duty 0 0');
      robot.sim.run(100);
      robot.must(`duty ${word} -0.05`);
      robot.sim.run(100);
      assertNear(robot.duties[0], 0.05, 0.001, word);
    }
    robot.stream('speed 01000 1e3', 100);
    robot.sim.run(800);
    robot.motors.forEach(({ speedCps }) => assertNear(speedCps, 1000, 30, 'the speed'));
  });

  it('is not obeyed when it finishes a line long after it began', async () => {
    const robot = await Robot.armed(SERIAL, { engine });
    assert.deepEqual(repliesTo(robot.sim, 'duty 0.5 0.', 2 * TIMEOUT_MS), []);
    assert.deepEqual(repliesTo(robot.sim, '5\n'), ['err stale']);
    robot.assertStillSince(0);
  });

  it('has its estop obeyed ahead of the lines before it, which then move nothing', async () => {
    const robot = await Robot.driving(PACKET, 'duty 0.5 0.5', { engine });
    const { sim } = robot;
    robot.silence();
    sim.run(10);
    const sentMs = sim.nowMs;
    sim.host.write(`${'status\n'.repeat(5)}clear\narm\n${'duty 1 1\n'.repeat(10)}estop\n`);
    // The 15 ms of a lone estop, and the documented 3 ms for each 64 bytes ahead of it.
    sim.runUntil(() => !sim.stopLineHigh, 15 + 2 * 3);
    const replies = repliesTo(sim, '', 1200);
    assert.deepEqual([replies.length, replies[5], replies.at(-1)], [18, 'err estop-pending', 'ok']);
    assertAtMost(robot.stoppedAfterMs(sentMs), 30, 'the time to stop');
    robot.assertFault('estop');
  });

  for (const [title, text] of Object.entries({ commands: 'duty 0.5 0.5\n', requests: 'status\n', junk: '\xfe\0{"' })) {
    it(`cannot starve the loop or keep the motors running with a flood of ${title}`, async () => {
      const robot = await Robot.driving(SERIAL, 'duty 0.5 0.5', { engine });
      const { sim } = robot;
      const before = robot.status().loop;
      robot.silence();
      const startMs = sim.nowMs;
      // As much as a 115200 baud line carries.
      const stopFlood = sim.every(10, () => sim.host.write(text.repeat(Math.floor(115 / text.length))));
      sim.run(1000);
      sim.host.write('estop\n');
      sim.runUntil(() => !sim.stopLineHigh, 30);
      stopFlood();
      sim.host.write('\n');
      for (let quiet = false; !quiet;) quiet = repliesTo(sim, '', 600).length === 0;
      const { loop, fault } = robot.status();
      assert.ok(['estop', 'host-flood'].includes(fault), fault);
      assertAtMost(0.95 * ((sim.nowMs - startMs) / 20) - 3, loop.ticks - before.ticks, 'the ticks that were due');
      assert.deepEqual([robot.still, sim.engine.resets], [true, []]);
    });
  }

  it('is kept up with at 100 lines a second', async () => {
    const robot = await Robot.armed(PACKET, { engine });
    robot.stream('speed 2000 -2000', 9.97);
    robot.sim.run(2000);
    assert.deepEqual([...new Set(robot.streamReplies)], ['ok']);
    assertNear(robot.streamReplies.length, 200, 2, 'the number of replies');
  });

  it('cannot hide a stop behind a queue of single lines that USB holds back', async () => {
    const robot = await Robot.driving(PACKET, 'speed 2000 -2000', { engine });
    robot.stream('speed 2000 -2000', 1);
    robot.sim.run(100);
    robot.send('estop');
    robot.sim.runUntil(() => !robot.sim.stopLineHigh, 60);
    robot.sim.run(100);
    assert.match(robot.events.join(), /fault (estop|host-flood)/);
    assert.ok(robot.still);
  });

  it('cannot leave the motors running by no longer reading', async () => {
    const robot = await Robot.driving(PACKET, 'duty 0.5 0.5', { engine });
    const { sim } = robot;
    robot.must('telemetry 20');
    sim.host.setReading(false);
    sim.run(300);
    robot.silence();
    sim.runUntil(() => robot.still, TIMEOUT_MS + 400);
    const stoppedMs = sim.nowMs + 1;
    sim.run(1000);
    sim.host.setReading(true);
    sim.run(500);
    robot.assertStillSince(stoppedMs);
  });

  it('is stopped by the watchdog when it commands on and never reads', async () => {
    const robot = await Robot.driving(SERIAL, 'duty 0.5 0.5', { engine });
    robot.must('telemetry 50');
    robot.sim.host.setReading(false);
    robot.sim.runUntil(() => robot.still && !robot.sim.stopLineHigh, 3000);
    robot.sim.host.setReading(true);
    robot.awaitBoot();
    robot.assertFault('watchdog');
  });
});

describe('a host that misbehaves, on the other modelled boards', () => {
  for (const board of ['esp32', 'espruino-pico'] as const) {
    it(`cannot leave the motors running by no longer reading: ${board}`, async () => {
      const config = configFor(board, 'serial');
      const robot = await Robot.driving(config, 'duty 0.5 0.5');
      robot.must('telemetry 20');
      robot.sim.host.setReading(false);
      robot.sim.run(500);
      robot.silence();
      robot.sim.runUntil(() => robot.still, config.safety.commandTimeoutMs + 500);
    });
  }

  for (const esp32Input of ['2v29', 'later'] as const) {
    it(`drives an ESP32 (${esp32Input}) evenly with padded lines, and stops it within 150 ms`, async () => {
      const robot = await Robot.driving(configFor('esp32', 'serial'), 'duty 0.5 0.5', { esp32Input });
      const from = robot.changes.length;
      robot.sim.run(3000);
      assert.deepEqual([robot.changes.slice(from), new Set(robot.streamReplies)], [[], new Set(['ok'])]);
      robot.silence();
      robot.sim.host.write('estop\n');
      robot.sim.runUntil(() => robot.still && !robot.sim.stopLineHigh, 150);
    });
  }
});
