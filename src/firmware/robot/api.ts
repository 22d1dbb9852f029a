// The members of `robot`.
export { duty, speed, stop, twist } from './commands.js';
export { on, onTick, when } from './events.js';
export { home } from './homing.js';
export { log } from './log.js';
export { hasFeedback } from './motors.js';
export { arc, forward, moveBy, moveTo, turn } from './moves.js';
export { queue } from './queue.js';
export { batteryV, counts, currentA, pose, setPose, speedCps, temperatureC, timeMs, velocity } from './readings.js';
export { send } from './requests.js';
export { finish } from './run.js';
export { hold, sleep, waitFor } from './waits.js';
