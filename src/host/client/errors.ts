import { BridgeError } from '../../errors.js';
import { explain } from '../../faults.js';

/** The request was turned down, by the board or before it was sent. `code` is the board's name for the reason. */
export class RefusedError extends BridgeError {
  constructor(
    readonly request: string,
    code: string,
    { cause, remedy } = explain(code),
  ) {
    super(code, `\`${request}\` was refused (${code}). ${cause}`, remedy);
  }
}

/** No reply came. The board may or may not have acted. */
export class TimeoutError extends BridgeError {
  constructor(
    readonly request: string,
    portName: string,
  ) {
    super(
      'timeout',
      `The board on ${portName} did not answer \`${request}\` in time.`,
      'Check its power and the cable. It may have acted, so read `status` before you go on.',
    );
  }
}

/** The port has gone or was closed. The board stops the motors by its own command timeout. */
export class DisconnectedError extends BridgeError {
  constructor(portName: string, expected: boolean) {
    super(
      'disconnected',
      expected ? `The connection to ${portName} has been closed.` : `${portName} was disconnected.`,
      expected ? 'Call connect() again.' : 'Check the cable and the power, then connect again.',
    );
  }
}
