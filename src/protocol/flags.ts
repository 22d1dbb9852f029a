/** The command can turn a motor. */
export const MOTION = 1;
/** The command joins a motor's queue, so a second copy would run twice. It is never retried. */
export const BUFFERED = 2;
/** The encoder counts may jump. */
export const SETS_COUNTS = 4;
/** The command can restart the unit, cut the link, or change how the unit stops. */
export const DISRUPTS = 8;
