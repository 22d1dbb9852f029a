// roboclaw-bridge: the Node client.
export { BridgeError } from './errors.js';
export { explain, type Explanation } from './faults.js';
export { connect, type Bridge } from './host/client/bridge.js';
export { DisconnectedError, RefusedError, TimeoutError } from './host/client/errors.js';
export type * from './host/client/types.js';
export type { Clock, Port } from './host/port.js';
