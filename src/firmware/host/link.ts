// Serves the host port without holding up the loop.
import { later, now } from '../builtins.js';
import { dueS } from '../loop-timing.js';
import { HOST_BAUD, HOST_IS_ROS, HOST_ON_USB, HOST_PINS, HOST_PORT, REQUIRE_CHECKSUM } from '../settings.js';
import { reportException } from '../supervisor.js';
import { backlog, partial, receive, takeLine } from './inbox.js';
import { handleLine } from './native.js';
import { isCrowded } from './outbox.js';
import { driveFromPlainLine } from './plain-line.js';
import { conclude, expectReply, unanswered } from './reply.js';
import { handleRosLine } from './ros.js';
import { telemetryTick } from './telemetry.js';

/** A line that comes this close to a tick is served after it. */
const LINE_S = 0.004;
/** Under a flood, taking text in comes first, since a stop may be in it. */
const BREATH_MS = 2;

let scheduled: boolean = false;

function serveLater(): void {
  if (scheduled) return;
  scheduled = true;
  later(() => {
    scheduled = false;
    if (now() < dueS - LINE_S) serve();
  }, BREATH_MS);
}

function serve(): void {
  if (!backlog || unanswered || isCrowded()) return;
  let line = takeLine();
  // The empty line between CR and LF is no request.
  if (!HOST_IS_ROS && line === '' && backlog) line = takeLine();
  if (HOST_IS_ROS || line !== '') {
    expectReply();
    try {
      if (HOST_IS_ROS) handleRosLine(line);
      else handleLine(line);
    } catch (error) {
      reportException(error);
      if (unanswered) conclude('fault');
    }
  }
  if (backlog) serveLater();
}

function onText(chunk: string): void {
  const wasIdle = !backlog;
  receive(chunk);
  if (wasIdle && now() < dueS - LINE_S) serve();
  else serveLater();
}

/** @hot */
function onData(chunk: string): void {
  if (HOST_IS_ROS || REQUIRE_CHECKSUM || backlog || partial || unanswered || !driveFromPlainLine(chunk)) onText(chunk);
}

/**
 * One line each tick, however busy the loop, so that the host is never shut out.
 * @inline
 */
export function hostTick(): void {
  if (backlog) serve();
  if (!HOST_IS_ROS) telemetryTick();
}

export function startHost(): void {
  if (HOST_ON_USB) {
    // With echo on, Espruino would tell the host where its console has gone.
    echo(false);
    E.setConsole(null, { force: true });
  } else HOST_PORT.setup(HOST_BAUD, HOST_PINS);
  HOST_PORT.on('data', onData);
}
