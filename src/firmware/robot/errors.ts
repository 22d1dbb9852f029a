/** What the robot throws, and what its promises reject with. */
export interface RobotError extends Error {
  /** The name of a fault or of a refusal, such as `stall`, `no-feedback` or `cancelled`. */
  code: string;
}

const NAME = 'RobotError';

export function robotError(code: string, detail?: string): RobotError {
  // `new Error` would read through the whole bundle to find a line number. Espruino prints `type`, and Node `name`.
  const fields = { code, message: detail ? code + ': ' + detail : code, name: NAME, type: NAME };
  return Object.assign(Object.create(Error.prototype) as Error, fields);
}

/**
 * Refuses anything but a number in the range. Espruino would pass NaN on to the motors.
 * @warm
 */
export function checkRange(value: number, min: number, max: number, name: string): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw robotError('out-of-range', name + ' is ' + value);
}

/**
 * An option that must be above zero.
 * @inline
 */
export function positive(value: number | undefined, byDefault: number, name: string): number {
  return value === undefined ? byDefault : checkRange(value, 1e-6, 1e9, name);
}
