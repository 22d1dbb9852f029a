import assert from 'node:assert/strict';
import { onPico } from '../support/engines.js';
import { BAUDS, busConfig, DRIVE, timesOf } from './bus.js';
import { assertAtMost, assertNear, gaps, Robot } from './robot.js';

const SIXTEEN = Array.from({ length: 16 }, (_, motor) => ((motor % 2 ? -1 : 1) * (motor + 4)) / 40);
const POLLS = { status: 90, currents: 49, battery: 24, temperature: 82 };

function assertFairSchedule(robot: Robot, ticks: number) {
  const { sim } = robot;
  const periodMs = 1000 / sim.config.loopHz;
  robot.stream(`duty ${SIXTEEN.join(' ')}`, 0.6 * sim.config.safety.commandTimeoutMs);
  sim.run(3 * periodMs + 400);
  robot.packets.length = 0;
  sim.run(ticks * periodMs);
  robot.assertDuties(SIXTEEN, 0.001);
  for (const address of sim.config.outputs.packet.addresses) {
    assertNear(timesOf(robot, address, 34).length, ticks, 1, `the number of motion frames to ${address}`);
    assertNear(timesOf(robot, address, 78).length, ticks / 8, 1, `the number of encoder reads of ${address}`);
    for (const [name, command] of Object.entries(POLLS)) {
      assert.ok(timesOf(robot, address, command).length, `the ${name} of ${address} was not read`);
    }
  }
  robot.silence();
}

describe('the bus schedule', () => {
  for (const baud of BAUDS) {
    it(`drives eight units on every tick at ${baud} baud, reads them in turn, and stops them first`, async () => {
      const robot = await Robot.armed(busConfig('pi-pico', 8, baud));
      const { sim } = robot;
      assertFairSchedule(robot, 56);
      const { link, loop } = robot.status();
      assert.deepEqual([link.timeouts, link.crcErrors, link.retries, loop.missed], [0, 0, 0, 0]);

      // Eight stops of eight bytes, each with its ack and turnaround, behind one frame and the button's callback.
      const limitMs = 1 + ((13 + 8 * 9) * 10_000) / baud + 9 * (baud <= 38400 ? 1.5 : 0.5);
      for (let phase = 0; phase < 1; phase += 0.15) {
        robot.drive(`duty ${SIXTEEN.join(' ')}`, 400 + (2000 + phase * 1000) / sim.config.loopHz);
        for (const unit of sim.units) unit.defects.ignoresS3 = true;
        const pressedMs = sim.nowMs;
        sim.setButton(true);
        sim.run(limitMs + 20);
        assertAtMost(robot.stoppedAfterMs(pressedMs), limitMs, 'on units that ignore S3, the time to stop');
        for (const unit of sim.units) unit.defects.ignoresS3 = false;
        sim.setButton(false);
        robot.silence();
        robot.must('clear', 'arm');
      }
    });
  }

  it('keeps a passed-through move running on each of eight units for as long as it is renewed', async () => {
    const robot = await Robot.armed(busConfig('pi-pico', 8));
    for (let address = 128; address < 136; address++) robot.must(`packet ${address} 34 16384 -16384`);
    robot.stream('renew');
    robot.changes.length = 0;
    robot.sim.run(3000);
    robot.assertDuties(
      SIXTEEN.map((duty) => Math.sign(duty) / 2),
      0.001,
    );
    assert.deepEqual(robot.changes, []);
  });

  it('does not go back to a duty that was polled long ago when eight units change from speed to duty', async () => {
    const robot = await Robot.armed(busConfig('pi-pico', 8));
    const toAll = (name: string, value: number) => `${name} ${SIXTEEN.map(() => value).join(' ')}`;
    robot.drive(toAll('speed', 10_000), 2500);
    robot.drive(toAll('speed', 0), 1300);
    robot.changes.length = 0;
    robot.drive(toAll('duty', 0), 400);
    assertAtMost(Math.max(0, ...robot.changes.map(({ duty }) => Math.abs(duty))), 0.03, 'the highest duty');
  });

  for (const [esp32Input, padded] of [
    ['2v29', false],
    ['2v29', true],
    ['master', true],
  ] as const) {
    const host = padded ? 'padded lines at 20 Hz' : 'few lines, so that replies come 100 ms late';
    it(`esp32 ${esp32Input}, with ${host}: motion on every tick, and each sample has its true age`, async () => {
      const robot = await Robot.armed(busConfig('esp32', 1), { esp32Input });
      const { sim, motors } = robot;
      const positions: number[] = [];
      sim.every(1, () => (positions[Math.round(sim.nowMs)] = motors[0].positionCounts));
      robot.stream(DRIVE, padded ? 50 : 350);
      sim.run(1000);
      robot.packets.length = 0;
      // A request would flush the port's input, so the samples are watched in telemetry.
      const samples: { count: number; ageMs: number; takenMs: number }[] = [];
      sim.host.onLine((line) => {
        if (!line.startsWith('!t ')) return;
        const groups = line.split(' ').map((group) => parseInt(group));
        const sentMs = sim.nowMs - ((line.length + 1) * 10_000) / 115200;
        samples.push({ count: groups[6], ageMs: groups[8], takenMs: Math.round(sentMs - groups[8]) });
      });
      robot.must('telemetry 7');
      sim.run(3500);
      robot.must('telemetry 0');
      assertAtMost(20, samples.length, 'against the number of samples, 20');
      for (const { count, ageMs, takenMs } of samples) {
        assertNear(count, positions[takenMs], 40, `the count that is ${ageMs} ms old`);
      }
      const oldestMs = Math.max(...samples.map(({ ageMs }) => ageMs));
      if (!padded) assertAtMost(80, oldestMs, 'against the oldest sample, 80 ms');
      const periodMs = 1000 / sim.config.loopHz;
      for (const gapMs of gaps(timesOf(robot, 128, 37))) assertNear(gapMs, periodMs, 3, 'the time between frames');
      const { state, link } = robot.status();
      assert.deepEqual([state, link.timeouts, link.crcErrors], ['armed', 0, 0]);
    });
  }
});

onPico('the bus schedule, on the pico engine', () => {
  it('carries eight units at the highest rate that check allows', async () => {
    const robot = await Robot.armed(busConfig('pi-pico', 8), { engine: 'pico' });
    assertFairSchedule(robot, 56);
  });
});
