import assert from 'node:assert/strict';
import * as commands from '../../src/protocol/commands/index.js';
import { DISRUPTS, MOTION } from '../../src/protocol/flags.js';
import { framesOf, type Frame } from '../../src/sim/unit/frames.js';
import { generationOf } from '../../src/sim/unit/generation.js';
import { onBothEngines } from '../support/engines.js';
import { busConfig } from './bus.js';
import { assertNear, Robot } from './robot.js';

const KEY = 0xe22eab7a;
const UNITS = [{ firmware: '4.1.34' }, { firmware: '4.3.6', mcpCommands: true }];
const FRAMES = UNITS.map(({ firmware, mcpCommands }) => framesOf(generationOf(firmware, undefined, mcpCommands)));
const FACTORY_RESET = 80;
const SAVE = 94;
/** Their layout before 4.2 is unconfirmed, so the table offers them only from then on. */
const HOMING_TIMEOUTS = [105, 106, 107];

/** Values that leave a unit fit to drive. Others count up from 1, negative where the field has a sign. */
const SAFE_FIELDS = { 3: [170], 27: [170], 57: [60, 340, 0], 58: [60, 340], 80: [KEY], 94: [KEY] };
/** These write back what the matching read gave. */
const READ_FOR = { 74: 75, 98: 99 };

function bytesOf(values: number[], types: string[]) {
  return values.flatMap((value, index) => {
    const bytes = Buffer.alloc(Number(types[index].slice(1)) / 8);
    bytes[types[index][0] === 's' ? 'writeIntBE' : 'writeUIntBE'](value, 0, bytes.length);
    return [...bytes];
  });
}

const flagsOf = (code: number) =>
  Object.values(commands).reduce((flags, command) => (command.code === code ? flags | command.flags : flags), 0);

/** The unit must have heard these very fields, and the host's reply must be what was on the wire. */
function run(robot: Robot, index: number, code: number, frame: Frame) {
  const ask = (...words: number[]) => robot.ask(`packet ${128 + index} ${words.join(' ')}`).split(' ');
  const given = code in READ_FOR ? ask(READ_FOR[code]).slice(1).map(Number) : SAFE_FIELDS[code];
  const fields = frame.request.map((type, at) => given?.[at] ?? (type[0] === 's' ? -1 : 1) * (at + 1));
  const wire = robot.sim.inputs[index].S2.record();
  robot.packets.length = 0;
  const [word, ...values] = ask(code, ...fields);
  wire.stop();
  const what = `command ${code} on ${UNITS[index].firmware}`;
  // An ack counts only with the poll behind it, and a unit that has been reset has left the bus by then.
  if (code === FACTORY_RESET) assert.deepEqual([word, values.pop()], ['err', 'unconfirmed'], what);
  else assert.equal(word, 'ok', `${what}: ${values}`);
  if (frame.reply === 'text') return assert.match(String.fromCharCode(...values.map(Number)), /^USB Roboclaw .*v4\./);
  const heard = robot.packets.findLast(({ address, command }) => address === 128 + index && command === code);
  assert.ok(
    robot.packets.some(
      (packet) => packet.address === 128 + index && packet.command === code && `${packet.fields}` === `${fields}`,
    ),
    `${what} was heard as ${heard?.fields}`,
  );
  assert.equal(values.length, frame.reply?.length ?? 0, what);
  const sent = Buffer.from(wire.bytes.map(({ byte }) => byte));
  assert.ok(sent.includes(Buffer.from(bytesOf(values.map(Number), frame.reply ?? []))), `${what} gave ${values}`);
}

function awaitLink(robot: Robot) {
  const up = () => robot.status().link.up;
  for (let tries = 0; !up(); tries++) {
    assert.ok(tries < 20, `the link stayed down: ${robot.events.slice(-3)}`);
    robot.sim.run(300);
  }
}

onBothEngines('two generations on one bus', (engine) => {
  const config = busConfig('pi-pico', 2);

  it('drive together, by duty and by speed', async () => {
    const robot = await Robot.armed(config, { engine, units: [{ firmware: '4.1.16' }, { firmware: '4.3.6' }] });
    robot.drive('duty 0.1 -0.2 0.3 -0.4', 400);
    robot.assertDuties([0.1, -0.2, 0.3, -0.4], 0.001);
    robot.drive('speed 4000 -7000 9000 -11000', 1000);
    [4000, -7000, 9000, -11000].forEach((speed, motor) => assertNear(robot.motors[motor].speedCps, speed, 200));
    robot.must('estop');
    robot.sim.run(500);
    const { counts, link } = robot.status();
    counts.forEach((count, motor) => assertNear(count, robot.motors[motor].positionCounts, 2, 'the count'));
    assert.deepEqual([link.timeouts, link.crcErrors], [0, 0]);
  });

  it('run every command, in every layout, through the `packet` request', async function () {
    this.timeout(600_000);
    const robot = await Robot.armed(config, { engine, units: UNITS });
    const jobs = FRAMES.flatMap((frames, index) =>
      [...frames]
        .filter(([code]) => index || !HOMING_TIMEOUTS.includes(code))
        .filter(([code, frame]) => !index || JSON.stringify(frame) !== JSON.stringify(FRAMES[0].get(code)))
        .map(([code, frame]) => ({ index, code, frame, flags: flagsOf(code) })),
    );
    assert.deepEqual(new Set(jobs.map(({ code }) => code)), new Set(Object.values(commands).map(({ code }) => code)));

    for (const { index, code, frame } of jobs.filter(({ flags }) => flags & MOTION)) run(robot, index, code, frame);
    robot.must('disarm');
    const late = ({ code, flags }) => (code === FACTORY_RESET ? 3 : code === SAVE ? 2 : flags & DISRUPTS ? 1 : 0);
    for (const job of jobs.filter(({ flags }) => !(flags & MOTION)).sort((a, b) => late(a) - late(b))) {
      const unit = robot.sim.units[job.index];
      if (job.code === FACTORY_RESET && job.index) break;
      run(robot, job.index, job.code, job.frame);
      if (job.code === SAVE) {
        robot.sim.runUntil(() => !unit.powered, 2000);
        robot.awaitEvent('link up 129', 3000);
      } else if (late(job) === 1) awaitLink(robot);
    }
    assert.deepEqual(robot.sim.engine.resets, []);
  });
});
