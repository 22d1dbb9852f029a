// Homes a linear actuator against the switch at its retracted end, then visits three positions.
import { robot } from 'roboclaw-bridge/robot';

const ACTUATOR = 1;
const COUNTS_PER_MM = 100;
// Normally closed to ground, so a cut wire reads as pressed and the search never runs into the end stop.
const HOME_SWITCH = D7;

pinMode(HOME_SWITCH, 'input_pullup');

await robot.home(ACTUATOR, { pressed: () => HOME_SWITCH.read(), speedCps: -2000 });
robot.log('homed');

for (const positionMm of [150, 50, 100]) {
  await robot.moveTo(ACTUATOR, positionMm * COUNTS_PER_MM, { speedCps: 6000 });
  robot.log(`at ${(robot.counts(ACTUATOR) / COUNTS_PER_MM).toFixed(1)} mm`);
  await robot.sleep(500);
}
