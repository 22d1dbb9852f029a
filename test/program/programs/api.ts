import { moveM1Distance, readMainBattery } from 'roboclaw-bridge/protocol';
import { robot } from 'roboclaw-bridge/robot';
import { attempt } from './attempt.js';

const SWITCH = D7;
const QUARTER = Math.PI / 2;

async function attemptAll(...works: (() => unknown)[]): Promise<void> {
  for (const work of works) {
    await attempt(work);
    await robot.sleep(40);
  }
}

function home(): Promise<void> {
  pinMode(SWITCH, 'input_pullup');
  return attempt(() => robot.home(3, { pressed: () => !SWITCH.read(), speedCps: -3000, atCounts: 100 }));
}

export const api = {
  async commands() {
    for (const command of [() => robot.duty(0.3, -0.2), () => robot.speed(2000, 1000), () => robot.twist(0.2, 1)]) {
      command();
      await robot.hold(1000);
    }
    await robot.stop();
    robot.log('at rest');
  },
  gentle: () => robot.forward(-1, { speedMps: 0.4, accelMps2: 0.25 }),
  tooFast: () => robot.arc(2, QUARTER, { speedMps: 50, accelMps2: 50 }),
  async smallSteps() {
    for (let step = 0; step < 20; step++) await robot.turn(0.01);
    await robot.forward(0);
  },
  async tour() {
    await robot.forward(0.5);
    await robot.turn(QUARTER);
    await robot.arc(0.5, -QUARTER);
    robot.log(robot.pose());
  },
  async cancel() {
    const move = robot.forward(5);
    await robot.sleep(1000);
    move.cancel();
    await attempt(() => move);
    void robot.forward(5);
    await attempt(() => robot.turn(1));
    await robot.stop();
    await attempt(() => robot.forward(5, { until: () => robot.pose().xM > 0.5 }));
    await robot.sleep(1000);
  },
  together: () => Promise.all([robot.moveTo(1, 3000), robot.moveBy(2, -1000, { speedCps: 400 })]),
  async driveAndLift() {
    const lift = robot.moveTo(3, 3000, { speedCps: 3000 });
    const stopDriving = robot.onTick(() => robot.twist(0.2, 0));
    await lift;
    stopDriving();
  },
  path: () =>
    attempt(() =>
      robot.queue([{ forwardM: 0.5 }, { forwardM: 0.5, turnRad: QUARTER }, { forwardM: 0.5 }, { turnRad: -QUARTER }]),
    ),
  async cancelPath() {
    await attempt(() => robot.queue([{ forwardM: 1 }, { forwardM: 1 }], { until: () => robot.pose().xM > 0.2 }));
    await robot.sleep(3000);
  },
  async readings() {
    robot.setPose({ xM: 1, yM: 2, headingRad: QUARTER });
    robot.twist(0.3, 0);
    await robot.hold(1000);
    robot.log(robot.pose());
    robot.twist(0.3, 0.5);
    await robot.hold(1000);
    robot.log(robot.velocity());
    robot.log([robot.counts(2), robot.speedCps(2), robot.currentA(2), robot.batteryV(), robot.temperatureC()]);
  },
  async packets() {
    robot.log(await robot.send(1, readMainBattery));
    await robot.send(1, moveM1Distance, { speedCps: 1000, distanceCounts: 100000, now: true });
    await robot.hold(1000);
    await robot.sleep(3000);
  },
  async callbacks() {
    pinMode(SWITCH, 'input_pullup');
    let totalS = 0;
    robot.onTick((dtS) => (totalS += dtS));
    robot.when(
      () => !SWITCH.read(),
      () => robot.log('pressed'),
    );
    setWatch(() => print('watched'), SWITCH, { repeat: false, edge: 'falling' });
    clearTimeout(setTimeout(() => robot.log('cleared'), 10));
    setTimeout(() => (robot.log(totalS.toFixed(1)), robot.finish()), 2010);
  },
  async logs() {
    robot.log('a\nok\r', 1.5, [1], { b: true }, null, undefined);
    for (let line = 0; line < 18; line++) robot.log('x'.repeat(150));
  },
  badArguments: () =>
    attemptAll(
      () => robot.duty(1.5, 0),
      () => robot.duty(0, 0, 0),
      () => robot.speed(1e6, 0),
      () => robot.twist(Infinity, 0),
      () => robot.forward(NaN),
      () => robot.turn(1, { speedMps: 0 }),
      () => robot.moveTo(0, 100),
      () => robot.moveTo(1.5, 100),
      () => robot.hold(Infinity),
      () => robot.batteryV(2),
      () => robot.home(1, { pressed: () => false, speedCps: 100 }),
      () => robot.queue([{ forwardM: 1 }, { turnRad: NaN }]),
    ),
  async askForFeedback() {
    robot.log(robot.hasFeedback());
    await attemptAll(
      () => robot.speed(100, 100),
      () => robot.queue([]),
      () => robot.moveTo(1, 100),
      () => robot.home(1, { pressed: () => false, speedCps: 100 }),
      () => robot.send(1, readMainBattery),
      robot.pose,
      robot.velocity,
      robot.batteryV,
      () => robot.currentA(1),
    );
    await robot.forward(1);
  },
  async openLoop() {
    robot.twist(0.5, 0);
    await robot.hold(1000);
  },
  home,
  async pastTheLimit() {
    robot.on('soft-limit', (motor) => robot.log('limit', motor));
    await attempt(() => robot.moveTo(3, 10001));
    robot.speed(0, 0, 12000);
    await robot.hold(4000);
  },
};
