import assert from 'node:assert/strict';
import { crc32 } from 'node:zlib';
import { assertNear, Robot } from '../firmware/robot.js';
import { configFor, rigConfig } from '../support/configs.js';
import { onBothEngines } from '../support/engines.js';
import { DRIVE, PACKET, repliesTo, SERIAL, TIMEOUT_MS } from './support.js';

const sign = (line: string) => `${line}*${crc32(line).toString(16).padStart(8, '0')}`;
const speeds = (robot: Robot) => robot.motors.map(({ speedCps }) => speedCps);

onBothEngines('host requests', (engine) => {
  it('walk through the states, each announced once', async () => {
    const robot = await Robot.booted(SERIAL, { engine });
    const steps = [
      ['duty 0.5 0.5', 'err disarmed'],
      ['renew', 'err disarmed'],
      ['arm', 'ok', 'state armed'],
      ['arm', 'ok'],
      ['disarm', 'ok', 'state disarmed'],
      ['disarm', 'ok'],
      ['estop', 'ok', 'fault estop', 'state fault'],
      ['estop', 'ok'],
      ['arm', 'err fault'],
      ['duty 0.5 0.5', 'err fault'],
      ['clear', 'ok', 'state disarmed'],
      ['clear', 'ok'],
      ['duty 0.5 0.5', 'err disarmed'],
    ];
    for (const [line, ...expected] of steps) {
      robot.events.length = 0;
      assert.deepEqual([line, robot.ask(line), ...robot.events], [line, ...expected]);
    }
    robot.assertStillSince(0);
  });

  it('drive by duty, speed and twist', async () => {
    const robot = await Robot.driving(PACKET, 'duty 0.25 -0.5', { engine });
    robot.assertDuties([0.25, -0.5], 0.001);
    robot.drive('speed -1000 2000', 1200);
    speeds(robot).forEach((cps, motor) => assertNear(cps, [-1000, 2000][motor], 30));
    robot.drive('twist 0.3 1');
    const countsPerM = DRIVE.countsPerRev / (Math.PI * DRIVE.wheelDiameterM);
    speeds(robot).forEach((cps, motor) => assertNear(cps, [0.15, 0.45][motor] * countsPerM, 30));
    assert.deepEqual(new Set(robot.streamReplies), new Set(['ok']));
  });

  it('are answered in order, however they are ended and cut up', async () => {
    const { sim } = await Robot.booted(SERIAL, { engine });
    const text = 'arm\rduty 0 0\r\n\n\n   duty  0   0 \nnope\n\rdisarm\nduty 0 0\n';
    const expected = ['ok', 'ok', 'ok', 'err unknown', 'ok', 'err disarmed'];
    assert.deepEqual(repliesTo(sim, text, 500), expected);
    const byCharacter = [...text].flatMap((character) => repliesTo(sim, character, 10));
    assert.deepEqual([...byCharacter, ...repliesTo(sim, '', 400)], expected);
  });

  it('stream telemetry at the rate asked for, with true readings', async () => {
    const robot = await Robot.driving(PACKET, 'speed 1200 -600', { engine });
    const telemetry = (forMs: number) => {
      robot.events.length = 0;
      robot.sim.run(forMs);
      return robot.events.filter((event) => event.startsWith('t '));
    };
    robot.must('telemetry 10');
    const lines = telemetry(1000);
    assertNear(lines.length, 10, 1, 'the number of lines');
    const [, , , , kind, ...groups] = lines.at(-1)!.split(' ');
    const [commanded, counts, cps, [ageMs], , [decivolts], , pose] = groups.map((group) =>
      group.split(',').map(Number),
    );
    assert.deepEqual([kind, commanded, pose.length], ['s', [1200, -600], 3]);
    robot.motors.forEach((motor, index) => {
      assertNear(counts[index], motor.positionCounts, 200, 'the count');
      assertNear(cps[index], motor.speedCps, 120, 'the speed');
    });
    assertNear(ageMs, 30, 30, 'the age');
    assertNear(decivolts / 10, robot.sim.units[0].battery.volts, 0.3, 'the battery');
    robot.must('telemetry 0');
    assert.deepEqual(telemetry(300), []);
  });

  it('pass packet commands through, under the supervisor and the command timeout', async () => {
    const robot = await Robot.booted(PACKET, { engine });
    robot.must('arm', 'disarm');
    assertNear(Number(robot.ask('packet 128 24').slice(3)) / 10, robot.sim.units[0].battery.volts, 0.2);
    assert.equal(robot.ask('packet 128 34 16384 -8192'), 'err disarmed');
    robot.assertStillSince(0);

    robot.must('arm', 'packet 128 34 16384 -8192');
    robot.drive('renew', 3 * TIMEOUT_MS);
    robot.assertDuties([0.5, -0.25], 0.001);
    robot.silence();
    robot.sim.run(20);
    robot.awaitEvent('timeout', TIMEOUT_MS + 40);
    robot.sim.runUntil(() => robot.still, 1000);

    robot.must('packet 128 34 16384 -8192', 'estop');
    assert.equal(robot.ask('packet 128 34 16384 -8192'), 'err fault');
    robot.sim.run(30);
    robot.assertFault('estop');
  });

  it('carry checksums both ways when the config requires them', async () => {
    const robot = await Robot.create(configFor('pi-pico', 'serial', { host: { requireChecksum: true } }), { engine });
    robot.sim.run(400);
    assert.equal(robot.ask('arm'), 'err checksum');
    assert.equal(robot.ask(sign('arm')), sign('ok'));
    assert.ok(robot.sim.host.lines.includes(sign('!state armed')));
    for (const line of [
      'duty 0.5 0.5',
      sign('duty 0.1 0.5').replace('0.1', '0.9'),
      'duty 1 1*',
      `${sign('duty 1 1')}0`,
    ]) {
      assert.match(robot.ask(line), /^err checksum/);
    }
    robot.assertStillSince(0);
    robot.drive(`  ${sign('duty 0.5 0.5')}`, 400);
    robot.assertDuties([0.5, 0.5], 0.02);
    robot.must('estop');
    robot.sim.run(30);
    assert.ok(robot.still);
  });

  it('are served on a UART, which leaves the console on USB', async () => {
    const config = configFor('pi-pico', 'serial', { host: { uart: { tx: 'D8', rx: 'D9' } } });
    const robot = await Robot.driving(config, 'duty 0.5 -0.5', { engine });
    robot.assertDuties([0.5, -0.5], 0.02);
    assert.equal(robot.status().state, 'armed');
    assert.deepEqual(new Set(robot.streamReplies), new Set(['ok']));
    let printed = '';
    const usb = robot.sim.usbPort();
    usb.onData((bytes) => (printed += Buffer.from(bytes)));
    usb.write(Buffer.from('6*7\r'));
    robot.sim.run(50);
    assert.match(printed, /=42/);
    robot.sim.cut('host');
    robot.sim.runUntil(() => robot.still, TIMEOUT_MS + 400);
  });

  it('give the console back, with the motors stopped', async () => {
    const robot = await Robot.driving(SERIAL, 'duty 0.5 0.5', { engine });
    robot.silence();
    robot.must('console');
    robot.sim.run(500);
    assert.deepEqual([robot.still, robot.sim.stopLineHigh, robot.sim.engine.resets], [true, false, []]);
    assert.ok(repliesTo(robot.sim, '6*7\r').includes('=42'));
  });
});

describe('host requests', () => {
  it('describe the firmware and its state', async () => {
    const robot = await Robot.armed(PACKET);
    const { config, ...info } = JSON.parse(robot.ask('info').slice(3));
    assert.match(config, /^[\da-f]{8}$/);
    assert.deepEqual([info.board, info.modes, info.motors, info.loopHz], ['pi-pico', ['packet'], 2, 50]);
    const before = robot.status();
    robot.sim.run(1000);
    const { state, mode, fault, loop, link, units, counts } = robot.status();
    assert.deepEqual([state, mode, fault, loop.missed, link.up, counts], ['armed', 'packet', null, 0, true, [0, 0]]);
    assertNear(loop.ticks - before.loop.ticks, 50, 2, 'the number of ticks');
    assert.deepEqual([units[0].address, units[0].firmware], [128, robot.sim.units[0].firmware]);
  });

  it('switch mode only while disarmed', async () => {
    const robot = await Robot.armed(rigConfig('pi-pico'));
    assert.equal(robot.ask('mode serial'), 'err armed');
    robot.must('disarm', 'mode serial');
    assert.equal(robot.status().mode, 'serial');
    assert.equal(robot.ask('mode constructor'), 'err unknown-mode');
    assert.equal(robot.ask('mode'), 'err bad-argument');
  });

  it('refuse what the mode or the config cannot do', async () => {
    const robot = await Robot.armed(SERIAL);
    for (const [line, code] of [
      ['speed 100 100', 'no-feedback'],
      ['packet 128 24', 'no-feedback'],
      ['flip 1', 'unsupported'],
      ['mode rc', 'unknown-mode'],
      ['telemetry 51', 'out-of-range'],
      ['telemetry -1', 'out-of-range'],
      ['start', 'no-program'],
      ['hang', 'unknown'],
    ]) {
      assert.deepEqual([line, robot.ask(line)], [line, `err ${code}`]);
    }
    assert.match(robot.ask('twist 0.1 0'), /^err /);
    robot.assertStillSince(0);
  });

  it('set the flip input only at rest', async () => {
    const robot = await Robot.armed(configFor('pi-pico', 'rc', { outputs: { rc: { flip: 'D6' } } }));
    const before = robot.sim.pin('D6').high;
    robot.must('flip 1');
    assert.notEqual(robot.sim.pin('D6').high, before);
    robot.drive('duty 0.5 0.5');
    assert.equal(robot.ask('flip 0'), 'err moving');
  });

  it('address further units with further pairs', async () => {
    const config = configFor('pi-pico', 'packet', { outputs: { packet: { addresses: [128, 129] } } });
    const robot = await Robot.driving(config, 'duty 0.1 0.2 -0.3 -0.4');
    robot.assertDuties([0.1, 0.2, -0.3, -0.4], 0.001);
    assert.equal(robot.ask('duty 0.1 0.2 0.3'), 'err bad-argument');
    robot.drive('duty 0.1 0.2');
    robot.assertDuties([0.1, 0.2, 0, 0], 0.001);
  });

  it('refuse packet commands that are malformed, or unsafe while armed', async () => {
    const robot = await Robot.armed(PACKET);
    for (const fields of [
      '129 24',
      '128 254',
      '128 24 1',
      '128 34 1',
      '128 34 40000 0',
      '128 34 0.5 0',
      '128',
      '128 80',
    ]) {
      assert.match(robot.ask(`packet ${fields}`), /^err /, fields);
    }
    assert.ok(!robot.packets.some(({ command }) => command === 80));
    robot.assertStillSince(0);
  });

  it('do not let a packet read renew the command timeout', async () => {
    const robot = await Robot.driving(PACKET, 'duty 0.5 0.5');
    robot.stream('packet 128 24');
    robot.awaitEvent('timeout', TIMEOUT_MS + 20);
  });

  it('take a checksum where none is required, and sign that reply', async () => {
    const robot = await Robot.booted(SERIAL);
    assert.equal(robot.ask(sign('arm').toUpperCase().replace('ARM', 'arm')), sign('ok'));
    assert.equal(robot.ask('duty 1 1*00000000'), sign('err checksum'));
    assert.equal(robot.ask('duty 0 0'), 'ok');
    robot.assertStillSince(0);
  });

  it('announce the loss and the return of a unit', async () => {
    const robot = await Robot.armed(PACKET);
    robot.sim.cut('signal');
    robot.awaitEvent('link lost', 2000);
    assert.equal(robot.ask('packet 128 24'), 'err no-link');
    robot.sim.mend('signal');
    robot.awaitEvent('link up 128', 5000);
  });
});
