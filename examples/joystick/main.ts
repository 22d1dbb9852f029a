// Drives from a two-axis potentiometer joystick, in RC mode, without encoders. It starts by itself at power-on, so
// nothing moves until the enable button is held with the stick at its centre.
import { robot } from 'roboclaw-bridge/robot';

const THROTTLE = D26;
const STEERING = D27;
const ENABLE = D9;
const DEAD_BAND = 0.08;
const TOP_SPEED_MPS = 1;
const TOP_TURN_RAD_PER_S = 2;

/** From -1 to 1, and exactly 0 near the centre. */
function axis(pin: Pin): number {
  const offset = 2 * analogRead(pin) - 1;
  return (offset - E.clip(offset, -DEAD_BAND, DEAD_BAND)) / (1 - DEAD_BAND);
}

pinMode(ENABLE, 'input_pullup');

for (;;) {
  await robot.waitFor(() => !ENABLE.read() && !axis(THROTTLE) && !axis(STEERING));
  robot.log('enabled');
  const letGo = robot.onTick(() => robot.twist(axis(THROTTLE) * TOP_SPEED_MPS, -axis(STEERING) * TOP_TURN_RAD_PER_S));
  await robot.waitFor(() => ENABLE.read());
  letGo();
  await robot.stop();
}
