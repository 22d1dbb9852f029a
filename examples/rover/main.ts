// Roams a room. It slows down for what its range sensor sees, and backs away from what its bumpers touch.
// The start button starts it, and stops it again.
import { robot } from 'roboclaw-bridge/robot';

const LEFT_BUMPER = D6;
const RIGHT_BUMPER = D7;
const RANGE_SENSOR = D26;
const FULL_RANGE_M = 2;

pinMode(LEFT_BUMPER, 'input_pullup');
pinMode(RIGHT_BUMPER, 'input_pullup');

const bumped = (): boolean => !LEFT_BUMPER.read() || !RIGHT_BUMPER.read();
const wallIsNear = (): boolean => analogRead(RANGE_SENSOR) * FULL_RANGE_M < 0.3;

for (;;) {
  await robot.forward(10, { speedMps: 0.2, until: () => bumped() || wallIsNear() });
  await robot.forward(0.5, { speedMps: 0.1, until: bumped });
  if (!bumped()) continue;

  const onTheLeft = !LEFT_BUMPER.read();
  robot.log('bump on the', onTheLeft ? 'left' : 'right');
  await robot.forward(-0.15);
  await robot.turn(onTheLeft ? -2 : 2);
}
