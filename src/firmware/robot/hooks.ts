// What the rest of the firmware calls when there is a program.
export { programError, programRunning, programState, programStopped, programTick, stopProgram } from './run.js';
export { setUpProgram, startProgram } from './triggers.js';
