// Packet commands from the program. They ride in the stream, and motion among them passes the supervisor.
import type { Command } from '../../protocol/command.js';
import { MOTION } from '../../protocol/flags.js';
import { ACK } from '../../protocol/transport.js';
import { createUnit } from '../../protocol/unit.js';
import { transportFor } from '../packet/requests.js';
import { units, type Unit } from '../packet/units.js';
import { HAS_PACKET, UNITS } from '../settings.js';
import { cancelClaims, noteCommand } from './commands.js';
import { robotError } from './errors.js';
import { ALL_MOTORS, indexOf, requireFeedback } from './motors.js';
import { live } from './run.js';
import { rejectTask, resolveTask, startTask, type Pending, type Task } from './task.js';

export function bytesOf(words: number[]): number[] {
  const bytes: number[] = [];
  for (const word of words) bytes.push((word >> 24) & 255, (word >> 16) & 255, (word >> 8) & 255, word & 255);
  return bytes;
}

/** One exchange on behalf of a task, which rejects if it fails. A write is never repeated if it is motion. */
export function request(
  job: Pending,
  unit: Unit,
  [command, flags, replyBytes]: readonly number[],
  payload: number[],
  then: (data: number[]) => void,
): void {
  if (!HAS_PACKET) return;
  transportFor(unit, flags).request(command, payload, replyBytes || ACK, !(flags & MOTION), (error, data) => {
    if (job.ended || !live) return;
    if (error) rejectTask(job, robotError(error, 'command ' + command));
    else then(data);
  });
}

/**
 * Sends any command of `roboclaw-bridge/protocol` to a unit, numbered from 1 in the config's order. A motion command
 * cancels moves and lapses like `duty`; `invert`, `limit` and the runaway guard do not apply to it.
 */
export function send<Args, Result>(
  unit: number,
  command: Command<Args, Result>,
  ...args: Record<never, never> extends Args ? [args?: NoInfer<Args>] : [args: NoInfer<Args>]
): Task<Result> {
  requireFeedback();
  const state = units[indexOf(unit, UNITS, 'unit')];
  const job: Pending = {};
  if (HAS_PACKET && live) {
    if (command.flags & MOTION) {
      cancelClaims(ALL_MOTORS);
      noteCommand();
    }
    createUnit(transportFor(state, command.flags), state)
      .send(command, ...args)
      .then(
        (result) => resolveTask(job, result),
        (error: unknown) => rejectTask(job, error),
      );
  }
  return startTask(job);
}
