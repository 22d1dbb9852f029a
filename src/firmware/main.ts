import { inSafeMode } from './safe-start.js';
import { startHost } from './host/link.js';
import { startLoop } from './loop.js';
import { findOutput } from './outputs/index.js';
import type { Output } from './outputs/output.js';
import { resetByWatchdog } from './reset-cause.js';
import { programError, setUpProgram } from './robot/hooks.js';
import {
  ANALOG_SWITCH,
  BUTTON,
  HAS_ANALOG_SWITCH,
  HAS_BUTTON,
  HAS_HEARTBEAT,
  HAS_HOST,
  HAS_PROGRAM,
  HEARTBEAT,
  START_MODE,
} from './settings.js';
import { shutDown } from './shutdown.js';
import { raiseFault, reportException, startOutput } from './supervisor.js';

function onErrorFlag(): void {
  const flags = ',' + E.getErrorFlags().join();
  // LOW_MEMORY only says that a collection was needed.
  if (flags.indexOf(',MEMORY') >= 0) raiseFault('out-of-memory');
  else if (flags.indexOf('FIFO_FULL') >= 0) raiseFault('event-overflow');
  else if (flags.indexOf('CALLBACK') >= 0) raiseFault('exception', 'a callback was interrupted');
}

function start(): void {
  if (HAS_HEARTBEAT) HEARTBEAT.reset();
  if (HAS_ANALOG_SWITCH) ANALOG_SWITCH.reset();
  startOutput(findOutput(START_MODE) as Output);
  E.getErrorFlags();
  E.on('kill', shutDown);
  E.on('errorFlag', onErrorFlag);
  process.on('uncaughtException', HAS_PROGRAM ? programError : reportException);
  if (HAS_HOST) startHost();
  if (HAS_BUTTON) {
    pinMode(BUTTON, 'input_pullup');
    setWatch(() => raiseFault('button'), BUTTON, { repeat: true, edge: 'rising' });
  }
  if (resetByWatchdog) raiseFault('watchdog');
  startLoop();
  if (HAS_PROGRAM) setUpProgram();
}

if (!inSafeMode) start();
