// Drives a 1 m square, anticlockwise, and ends where it began.
import { robot } from 'roboclaw-bridge/robot';

for (let side = 1; side <= 4; side++) {
  await robot.forward(1);
  await robot.turn(Math.PI / 2);
  const { xM, yM } = robot.pose();
  robot.log(`corner ${side}: x ${Math.round(xM * 1000)} mm, y ${Math.round(yM * 1000)} mm`);
}
