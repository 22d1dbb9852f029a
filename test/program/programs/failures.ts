import { robot } from 'roboclaw-bridge/robot';
import { attempt } from './attempt.js';

/** Raised just before the misdeed, so that a test can time the stop. */
const MARK = D15;

/** An imported file keeps its state from one run to the next. */
let runs = 0;

async function getGoing(): Promise<void> {
  robot.duty(0.5, 0.5);
  await robot.hold(400);
}

function fail(): never {
  MARK.set();
  throw new Error('oops');
}

function spin(durationMs: number): void {
  const endMs = robot.timeMs() + durationMs;
  while (robot.timeMs() < endMs);
}

async function whileDriving(misbehave: () => unknown): Promise<void> {
  await getGoing();
  misbehave();
  await robot.hold(10000);
}

function leak(make: () => unknown): Promise<void> {
  const hoard: unknown[] = [];
  return whileDriving(() => (MARK.set(), robot.onTick(() => hoard.push(make()))));
}

export const failures = {
  cruise: () => whileDriving(() => MARK.set()),
  throwAtTopLevel: () => whileDriving(fail),
  throwInTick: () => whileDriving(() => robot.onTick(fail)),
  throwInTimer: () => whileDriving(() => setTimeout(fail, 30)),
  throwInCondition: () => whileDriving(() => robot.waitFor(fail)),
  throwInForgottenTask: () => whileDriving(() => robot.sleep(30).then(fail)),
  readUndefined: () => whileDriving(() => robot.onTick(() => (MARK.set(), ([] as number[][])[0][0].toFixed()))),
  passNaN: () => whileDriving(() => (MARK.set(), robot.duty(NaN, 0.5))),
  hang: () => whileDriving(() => (MARK.set(), spin(Infinity))),
  overrun: () => whileDriving(() => robot.onTick(() => (MARK.set(), spin(45)))),
  clearAllTimers: () => whileDriving(() => clearInterval()),
  async hangInAwaits() {
    await getGoing();
    MARK.set();
    for (;;) await 0;
  },
  leakBuffers: () => leak(() => new Uint8Array(2500)),
  leakNumbers() {
    const samples = new Array<number>(150).fill(1);
    return leak(() => samples.slice());
  },
  takeAllAtOnce: () => whileDriving(() => (MARK.set(), [1, 2, 3].map(() => new Uint8Array(60000)))),
  async stuck() {
    robot.on('timeout', () => robot.log('timeout'));
    // Signs of life elsewhere in the program must not keep the command going.
    setInterval(() => void robot.sleep(50), 100);
    await getGoing();
    MARK.set();
    await new Promise(() => {});
  },
  async stuckBesideAMove() {
    void robot.moveBy(3, 9000);
    robot.twist(0.3, 0);
    await robot.hold(600);
    MARK.set();
    await new Promise(() => {});
  },
  async retryForEver() {
    for (;;) await robot.forward(5).catch(() => robot.duty(1, 1));
  },
  async leaveThingsBehind() {
    robot.on('fault', (name) => robot.log('fault', name));
    robot.on('end', (outcome) => robot.log('end', outcome));
    if (runs++) return robot.sleep(2000);
    setInterval(() => robot.duty(0.5, 0.5), 50);
    void (async () => await robot.sleep(60000))();
    try {
      await robot.sleep(60000);
    } finally {
      MARK.set();
    }
  },
  async logFlood() {
    const line = 'x'.repeat(100);
    robot.onTick(() => console.log(line));
    await whileDriving(() => MARK.set());
  },
  longMove: () => attempt(() => robot.forward(5)),
  creep: () => attempt(() => robot.moveBy(1, 5000, { speedCps: 100 })),
  longQueue: () => attempt(() => robot.queue([{ forwardM: 5 }])),
  pushOn: () => (robot.duty(0.8, 0.8), attempt(() => robot.hold(20000))),
};
