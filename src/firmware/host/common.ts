// The requests that every host protocol has, so that there is always a way to stop, to recover and to reflash.
import { startProgram, stopProgram } from '../robot/hooks.js';
import { HAS_PROGRAM, INFO_JSON } from '../settings.js';
import { shutDown } from '../shutdown.js';
import { clearFault, raiseFault } from '../supervisor.js';
import { isStopWaiting, stale } from './inbox.js';
import { flushOutbox } from './outbox.js';
import { conclude, reply } from './reply.js';
import { sendStatus } from './status.js';

/** Returns false for a line that is none of them. */
export function handleCommon(line: string): boolean {
  if (line === 'estop') {
    raiseFault('estop');
    conclude();
  } else if (line === 'clear') {
    // A stop further back in the queue has acted already, and must not be undone by an older request.
    conclude(isStopWaiting() ? 'estop-pending' : clearFault());
  } else if (line === 'status') sendStatus();
  else if (line === 'info') reply('ok ' + INFO_JSON);
  else if (line === 'start' || line === 'stop') {
    if (!HAS_PROGRAM) conclude('no-program');
    else if (line === 'stop') stopProgram(conclude);
    else if (stale) conclude('stale');
    else startProgram(conclude);
  } else if (line === 'console') {
    shutDown();
    conclude();
    flushOutbox();
  } else return false;
  return true;
}
