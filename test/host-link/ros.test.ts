import assert from 'node:assert/strict';
import type { RobotConfig } from '../../src/config/types.js';
import { Simulation, type SimulationOptions } from '../../src/sim/simulation.js';
import { assertNear } from '../firmware/robot.js';
import { isPowered, watchPower } from '../flash/support.js';
import { configFor } from '../support/configs.js';
import { onBothEngines } from '../support/engines.js';
import { ROS_HOST, ROS_PACKET } from './support.js';

const AUTO_STOP_MS = 2000;

/** A host like diffdrive_arduino: it ends a line with CR and reads up to LF. Text that it did not ask for is an error. */
async function rosHost(config: RobotConfig, options?: SimulationOptions) {
  const sim = await Simulation.create(config, options);
  let unread = '';
  sim.hostPort().onData((bytes) => (unread += Buffer.from(bytes).toString('latin1')));
  const ask = (line: string, limitMs = 1000) => {
    assert.equal(unread, '', `sent unasked before "${line}"`);
    sim.host.write(`${line}\r`);
    sim.runUntil(() => unread.includes('\n'), limitMs, `a reply to "${line}"`);
    assert.match(unread, /^[^\r\n]+\r\n$/);
    const reply = unread.trimEnd();
    unread = '';
    return reply;
  };
  const counts = () => ask('e').split(' ').map(Number);
  /** The control loop at 10 Hz. Returns the last reply. */
  const cycle = (line: string, forMs: number) => {
    let reply = '';
    for (const endMs = sim.nowMs + forMs; sim.nowMs < endMs; sim.run(100)) {
      counts();
      reply = ask(line);
    }
    return reply;
  };
  sim.run(1000);
  return { sim, ask, counts, cycle, motors: sim.units.flatMap((unit) => unit.motors) };
}

onBothEngines('the ROS protocol', (engine) => {
  it('answers every line once, the empty one too', async () => {
    const { sim, ask } = await rosHost(ROS_PACKET, { engine });
    const poweredMs = watchPower(sim);
    const invalid = [
      '',
      'z',
      'M 1 1',
      'm',
      'm 5',
      'm 5 x',
      'm 5 5 5',
      'o 1e999 0',
      'u 1:2',
      'e 1',
      'p 3',
      's 0 90',
      'arm',
      'duty 1 1',
      'm'.repeat(400),
    ];
    for (const line of invalid) assert.deepEqual([line, ask(line)], [line, 'Invalid Command']);
    assert.deepEqual([ask('u 30:20:0:100'), ask('b'), ask('\ne'), ask('r')], ['OK', '57600', '0 0', 'OK']);
    assert.deepEqual([poweredMs, sim.stopLineHigh], [[], false]);
  });

  it('arms on a motion command, drives in counts a frame, and reads the encoders', async () => {
    const { sim, ask, counts, cycle, motors } = await rosHost(ROS_PACKET, { engine });
    assert.equal(cycle('m 50 -20', 1200), 'OK');
    motors.forEach(({ speedCps }, side) => assertNear(speedCps, [1500, -600][side], 30));
    cycle('m 0 0', 700);
    counts().forEach((count, side) => assertNear(count, motors[side].positionCounts, 3));
    assert.ok(motors[0].positionCounts > 1000);
    ask('r');
    counts().forEach((count) => assertNear(count, 0, 2));
    cycle('o -255 51', 800);
    motors.forEach(({ duty }, side) => assertNear(duty, [-1, 0.2][side], 0.001));
    assert.deepEqual(sim.engine.resets, []);
  });

  it('never arms out of a fault, until `clear`', async () => {
    const { sim, ask, cycle } = await rosHost(ROS_PACKET, { engine });
    cycle('m 50 50', 700);
    sim.setButton(true);
    sim.run(40);
    const poweredMs = watchPower(sim);
    assert.equal(ask('clear'), 'ERR button-pressed');
    sim.setButton(false);
    assert.equal(cycle('m 50 50', 700), 'ERR button');
    assert.equal(ask('clear'), 'OK');
    sim.run(300);
    assert.deepEqual([poweredMs, sim.stopLineHigh], [[], false]);
    cycle('m 50 50', 800);
    assert.ok(isPowered(sim));
  });
});

describe('the ROS protocol', () => {
  it('stops by itself, silently, 2 s after the last motion command, and does not latch', async () => {
    const { sim, ask, cycle, motors } = await rosHost(ROS_PACKET);
    cycle('o 128 128', 1000);
    ask('o 128 128');
    cycle('u 20:12:0:50', AUTO_STOP_MS - 150);
    assertNear(motors[0].duty, 0.5, 0.01);
    cycle('m 1 x', 500);
    assert.equal(isPowered(sim), false);
    cycle('o 128 128', 500);
    assertNear(motors[0].duty, 0.5, 0.01);
  });

  it('answers `e` at once from the last counts when the unit has gone', async () => {
    const { sim, ask, counts, cycle } = await rosHost(ROS_PACKET);
    cycle('m 50 50', 1000);
    sim.cut('signal');
    sim.run(1000);
    const last = counts();
    assert.ok(last[0] > 500);
    assert.equal(ask('e', 10), last.join(' '));
    assert.match(ask('m 50 50', 10), /^ERR /);
  });

  it("leaves the unit's gains alone", async () => {
    const { sim, ask } = await rosHost(ROS_PACKET);
    const before = structuredClone(sim.units[0].settings);
    ask('u 30:20:0:100');
    sim.run(200);
    assert.deepEqual(structuredClone(sim.units[0].settings), before);
  });

  it('follows `side` and `invert`, on two units', async () => {
    const motors = [{ side: 'right', invert: true }, { side: 'left' }, { side: 'none' }, { side: 'left' }];
    const outputs = { packet: { addresses: [128, 129] } };
    const host = await rosHost(configFor('pi-pico', 'packet', { host: ROS_HOST, motors, outputs }));
    host.cycle('m 50 20', 1500);
    host.motors.forEach(({ speedCps }, index) => assertNear(speedCps, [-600, 1500, 0, 1500][index], 30));
    const [left, right] = host.counts();
    assertNear(left, host.motors[1].positionCounts, 100);
    assertNear(right, -host.motors[0].positionCounts, 100);
  });

  it('drives without encoders, and on a UART', async () => {
    const host = { ...ROS_HOST, uart: { tx: 'D8', rx: 'D9', baud: 115200 } };
    const config = configFor('pi-pico', 'serial', { host });
    const { ask, cycle, motors } = await rosHost(config);
    cycle(`m ${Math.round(config.motors[0].maxSpeedCps / 60)} 99999`, 1000);
    motors.forEach(({ duty }, side) => assertNear(duty, [0.5, 1][side], 0.02));
    assert.deepEqual([ask('e'), ask('b')], ['0 0', '115200']);
  });

  it('drives an ESP32 despite its input delay, since the host waits for each reply', async () => {
    const { cycle, motors } = await rosHost(configFor('esp32', 'packet', { host: ROS_HOST }));
    assert.equal(cycle('m 50 -20', 6000), 'OK');
    motors.forEach(({ speedCps }, side) => assertNear(speedCps, [1500, -600][side], 30));
  });

  it('works the free pins, and never one that the firmware owns', async () => {
    const { sim, ask } = await rosHost(ROS_PACKET);
    assert.deepEqual([ask('c 6 1'), ask('w 6 1'), sim.pin('D6').high], ['OK', 'OK', true]);
    assert.deepEqual([ask('x 4 51'), sim.pin('D4').drive.kind], ['OK', 'pwm']);
    assert.deepEqual([ask('w 4 0'), sim.pin('D4').drive], ['OK', { kind: 'level', high: false }]);
    sim.pin('D7').set(true);
    sim.pin('D26').set(1.65);
    assert.deepEqual([ask('c 7 0'), ask('d 7')], ['OK', '1']);
    assertNear(Number(ask('a 26')), 512, 3);

    const owned = ['D0', 'D1', 'D10', 'D11'];
    const before = owned.map((pin) => sim.pin(pin).drive);
    for (const pin of [0, 1, 10, 11, 24, 99, -1, 10.5, 266, 4294967306]) {
      for (const line of [`w ${pin} 1`, `c ${pin} 1`, `x ${pin} 255`, `d ${pin}`, `a ${pin}`]) {
        assert.deepEqual([line, ask(line)], [line, 'ERR pin']);
      }
    }
    assert.deepEqual([owned.map((pin) => sim.pin(pin).drive), sim.stopLineHigh], [before, false]);
  });

  it("refuses PWM on a pin that shares a timer with the firmware's", async () => {
    const { ask } = await rosHost(configFor('pi-pico', 'rc', { host: ROS_HOST }));
    assert.deepEqual([ask('x 18 100'), ask('x 4 100')], ['ERR pin', 'OK']);
  });
});
