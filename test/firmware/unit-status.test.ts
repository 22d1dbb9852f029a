import assert from 'node:assert/strict';
import { explain } from '../../src/faults.js';
import { configFor } from '../support/configs.js';
import { busConfig, DRIVE } from './bus.js';
import { assertNear, Robot } from './robot.js';

const one = busConfig('pi-pico', 1);
const two = busConfig('pi-pico', 2);
/** A 16-bit status word and a 32-bit one. */
const units = [{ firmware: '4.1.16' }, { firmware: '4.3.6' }];
const BOTH = 'duty 0.5 0.5 0.5 0.5';

describe("the units' status, with two generations on one bus", () => {
  const troubles = {
    'unit-estop': (unit) => unit.setLevel('S3', false),
    'over-temperature': (unit) => (unit.temperatureC = 101),
    'driver-fault': (unit) => unit.raiseFault('m1-driver-fault'),
    'logic-battery': (unit) => (unit.logicVolts = 40),
    'over-voltage': (unit) => (unit.battery.volts = 42),
  };
  for (const [fault, cause] of Object.entries(troubles)) {
    it(`latches \`${fault}\` from either, names the unit, and stops the other`, async () => {
      for (const index of [0, 1]) {
        const robot = await Robot.driving(two, BOTH, { units });
        cause(robot.sim.units[index]);
        robot.sim.run(400);
        robot.assertFault(fault);
        assert.equal(robot.status().detail, String(128 + index));
      }
    });
  }

  it('gives each its own version, volts and degrees, and an e-stop in the same bit', async () => {
    const robot = await Robot.armed(two, {
      units: [
        { ...units[0], battery: { volts: 11.3 } },
        { ...units[1], battery: { volts: 24.6 } },
      ],
    });
    robot.sim.units[0].temperatureC = 31.5;
    robot.sim.units[1].temperatureC = 47.2;
    robot.must('disarm');
    robot.sim.run(600);
    assert.deepEqual(
      robot
        .status()
        .units.map((unit) => [unit.firmware, unit.serialTimeout, unit.batteryV, unit.temperatureC, unit.status]),
      [
        ['4.1.16', false, 11.3, 31.5, 1],
        ['4.3.6', true, 24.6, 47.2, 1],
      ],
    );
  });

  it('refuses a command that a unit lacks, without disturbing the drive', async () => {
    const robot = await Robot.driving(two, BOTH, { units });
    robot.changes.length = 0;
    assert.deepEqual(
      ['packet 128 73', 'packet 129 0 64'].map((line) => robot.ask(line)),
      ['err unsupported', 'err unsupported'],
    );
    robot.sim.run(300);
    const { state, link } = robot.status();
    assert.deepEqual([state, link.timeouts, link.crcErrors, robot.changes], ['armed', 0, 0, []]);
  });
});

describe('the test of the stop line at arming', () => {
  const cases = {
    'the stop wire is missing': ['stop-line-open', { defects: { missingStopWire: true } }],
    'one unit of two ignores S3': ['stop-line-open', { units: [{}, { defects: { ignoresS3: true } }] }],
    'a unit has booted with its e-stop latched, as shipped': [
      'unit-estop-latched',
      { units: [{}, { stopInput: 'factory' }] },
    ],
    'an old unit has': ['unit-estop-latched', { units: [{ stopInput: 'factory', firmware: '4.1.16' }] }],
  };
  for (const [situation, [name, options]] of Object.entries<any>(cases)) {
    it(`refuses with \`${name}\` when ${situation}`, async () => {
      const robot = await Robot.booted(two, options);
      assert.equal(robot.ask('arm'), `err ${name}`);
      assert.match(explain(name).remedy, /`setup`/);
      robot.drive(BOTH);
      const status = robot.status();
      assert.deepEqual([status.state, robot.sim.pin('D10').high], ['disarmed', false]);
      assert.deepEqual(
        status.units.flatMap(({ problem }) => problem ?? []),
        [name],
      );
      robot.assertStillSince(0);
    });
  }

  it('refuses while the line is cut, passes once it is mended, and faults if it is cut again', async () => {
    const robot = await Robot.booted(one);
    robot.sim.cut('stop-line');
    assert.equal(robot.ask('arm'), 'err unit-estop-latched');
    robot.sim.mend('stop-line');
    robot.must('arm');
    robot.drive(DRIVE);
    robot.sim.cut('stop-line');
    const cutMs = robot.sim.nowMs;
    robot.sim.run(200);
    robot.sim.mend('stop-line');
    robot.sim.run(200);
    robot.assertFault('unit-estop');
    robot.assertStillSince(cutMs);
  });
});

describe('stopping in packet mode', () => {
  it('reports a unit that ignores S3 and runs on after a stop, and not one that obeyed the zero', async () => {
    for (const hearsZero of [true, false]) {
      const robot = await Robot.driving(one, 'duty 0.5 0.5');
      const { sim } = robot;
      sim.units[0].defects.ignoresS3 = true;
      // The unit's own USB port sets it going again, over the board's zeros.
      const usb = sim.units[0];
      const frame = Uint8Array.of(0x80, 32, 0x40, 0x00, 0x56, 0x32);
      robot.must('estop');
      if (!hearsZero) sim.every(1, () => usb.receiveUsb(frame));
      sim.run(2500);
      assert.equal(robot.motors[0].speedCps > 1000, !hearsZero);
      assert.equal(robot.events.includes('warning still-moving 128'), !hearsZero);
      assert.equal(robot.status().units[0].moving, hearsZero ? undefined : true);
    }
  });

  it('stops a unit that has no serial timeout by the stop line when the link is cut', async () => {
    const robot = await Robot.driving(one, 'duty 1 1', { units: [{ firmware: '4.1.16' }] });
    robot.sim.cut('signal');
    robot.sim.runUntil(() => robot.still, one.outputs.packet.linkTimeoutMs + 40);
    robot.assertFault('link-lost');
  });

  it('ramps a passed-through move down when the host falls silent, and drops those queued behind it', async () => {
    const robot = await Robot.armed(one);
    robot.must('packet 128 41 20000 900000 1', 'packet 128 41 -20000 900000 0');
    robot.drive('renew');
    const [duty] = robot.duties;
    robot.silence();
    robot.awaitEvent('timeout', 300);
    robot.sim.run(120);
    assertNear(robot.duties[0], duty - 0.22, 0.06, 'after 0.12 s, the duty');
    robot.sim.run(500);
    const stoppedMs = robot.sim.nowMs;
    robot.drive('renew', 1500);
    robot.assertStillSince(stoppedMs);
  });

  it('spares a bench supply by ramping, and names the over-voltage of a hard stop', async () => {
    const supply = {
      battery: { volts: 24, acceptsCharge: false },
      motors: Array(2).fill({ timeConstantMs: 250, frictionA: 1 }),
    };
    const robot = await Robot.armed(configFor('pi-pico', 'packet', { motors: Array(2).fill({ dutyRampPerS: 0.2 }) }), {
      units: [supply],
    });
    const named = () => robot.events.filter((event) => event.includes('over-voltage'));
    robot.drive('duty 1 1', 5500);
    robot.silence();
    robot.sim.run(6500);
    assert.deepEqual([named(), robot.still], [[], true]);
    robot.drive('duty 1 1', 5500);
    robot.silence();
    robot.must('packet 128 34 12000 12000');
    robot.sim.run(400);
    assert.notDeepEqual(named(), []);
  });
});
