import { robot } from 'roboclaw-bridge/robot';

robot.duty(0.5, 0.5);
await robot.hold(500);
while (getTime() > 0);
